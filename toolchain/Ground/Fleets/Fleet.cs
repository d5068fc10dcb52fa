using Fsw.Ground.Networks;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets;

/// <summary>What a fleet file says: the nodes that the ground commands, and how it reaches each.</summary>
/// <param name="Nodes">In the order of the file.</param>
/// <param name="Names">The fleet file's, and for other nodes the network file's.</param>
/// <param name="StateFolder">Where the ground keeps copies of the plans, and the console its journal.</param>
public sealed record Fleet(string Path, IReadOnlyList<FleetNode> Nodes, NodeNames Names, string StateFolder)
{
    /// <summary>Null if the file names no network file.</summary>
    public Network? Network { get; init; }

    /// <summary>A packed plan that the fleet may be flying, or null.</summary>
    public string? PlanPath { get; init; }

    /// <summary>Reads the keys and the network file too.</summary>
    public static Fleet Read(string path) => FleetReader.Read(path);

    public FleetNode? NodeOf(long id) => Nodes.FirstOrDefault(node => node.Id == id);

    /// <summary>The node that a name or a number means.</summary>
    /// <exception cref="InvalidDataException">The fleet has none.</exception>
    public FleetNode Find(string text)
    {
        if (Names.Find(text) is { } id && NodeOf(id) is { } node)
            return node;

        var own = new NodeNames(Nodes.Select(each => (each.Name, each.Id)));
        throw new InvalidDataException($"{Path} has no node {Spelling.Quote(text)}; {own.Hint(text)}");
    }
}
