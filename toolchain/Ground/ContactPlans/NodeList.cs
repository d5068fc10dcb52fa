using Fsw.BundleAgent.Bundles;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <param name="Label">What the tables of contacts call it.</param>
/// <param name="Description">Such as "Ground Station 1". It may be empty.</param>
internal sealed record ListedNode(long Id, string Label, string Description);

/// <summary>Reads a CCSDS scenario's nodes.json.</summary>
internal static class NodeList
{
    public const string FileName = "nodes.json";

    // RFC 9758 keeps this number for "the node that I am".
    private const long LocalNode = uint.MaxValue;

    /// <summary>The list in the same folder as a file, or null if there is none.</summary>
    public static string? Beside(string path)
    {
        string listPath = Path.Combine(Path.GetDirectoryName(path) ?? "", FileName);
        return File.Exists(listPath) ? listPath : null;
    }

    public static List<ListedNode> Read(string path) => Parse(InputFile.ReadText(path), path);

    public static List<ListedNode> Parse(string text, string path)
    {
        List<ListedNode> nodes = [];
        Dictionary<string, int> linesOfLabels = new(NameText.Comparer);
        Dictionary<long, int> linesOfIds = [];
        foreach (var item in ItemsOf(text, path, "nodes"))
        {
            var node = ReadNode(item);
            if (!linesOfLabels.TryAdd(node.Label, item.Line))
                throw item.Error($"the label {Spelling.Quote(node.Label)} is also on line {linesOfLabels[node.Label]}");
            if (!linesOfIds.TryAdd(node.Id, item.Line))
                throw item.Error($"node {node.Id} is also on line {linesOfIds[node.Id]}");
            nodes.Add(node);
        }

        return nodes;
    }

    /// <summary>The items of a scenario's file, which is a list, or an object that has the list under a key.</summary>
    public static IReadOnlyList<JsonItem> ItemsOf(string text, string path, string key)
    {
        var root = JsonItem.Parse(text, path, $"a list of {key}");
        var list = root.Member(key) ?? root;
        if (list.Items is not { } items)
            throw list.Wrong($"a list of {key}");
        if (items.Count == 0)
            throw list.Error($"the list is empty, expected {key}");
        return items;
    }

    /// <summary>An ipn endpoint of a node that bundles can be routed to, or null.</summary>
    public static Endpoint? ParseEndpoint(string? text)
    {
        var endpoint = Endpoint.Parse(text?.Trim().ToLowerInvariant() ?? "");
        return endpoint is { Name: null, Node: > 0 and not LocalNode, Service: >= 0 } ? endpoint : null;
    }

    private static ListedNode ReadNode(JsonItem item)
    {
        var label = item.Required("node_label");
        if (label.IsBlank || label.Text is not { } labelText)
            throw label.Wrong("a name");

        var id = item.Required("node_id");
        if ((ParseEndpoint(id.Text) ?? ParseEndpoint($"ipn:{id.Text}.0")) is not { } endpoint)
            throw id.Wrong("a node's ID, such as ipn:10.0");
        return new(endpoint.Node, labelText.Trim(), item.Member("node_name")?.Text?.Trim() ?? "");
    }
}
