namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>What a table calls a node.</summary>
/// <param name="Name">The node's own name or number, such as "Imager".</param>
/// <param name="Written">What stands in the file, which may be a path or the name of a sensor on the node.</param>
internal readonly record struct NodeText(string Name, string Written, bool IsStation = false)
{
    public static NodeText Plain(string name) => new(name, name);
}

/// <summary>The two nodes of a window.</summary>
/// <param name="HasNoDirection">Whether the file says only that they see each other.</param>
internal sealed record WindowEnds(NodeText From, NodeText To, bool HasNoDirection);
