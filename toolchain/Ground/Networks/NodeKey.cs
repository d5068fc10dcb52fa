using System.Globalization;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads a TOML key that gives a node by its number or by its name.</summary>
internal static class NodeKey
{
    public static Node Read(TomlSection table, string key, Network network)
    {
        long id = ReadId(table, key, network.NodeNames, id => network.FindNode(id) is not null);
        return network.FindNode(id) ?? throw table.Error(key, $"{key} is {id}, which no [[nodes]] table has");
    }

    /// <param name="isNode">Digits that are a node's number mean that node, even if they are another's name.</param>
    public static long ReadId(TomlSection table, string key, NodeNames names, Func<long, bool> isNode)
    {
        string text = table.TextOrNull(key) ?? $"{table.Whole(key, 1, long.MaxValue)}";
        bool isNumberOfNode = long.TryParse(text, out long number) && isNode(number);
        if (!isNumberOfNode && names.IdNamed(text) is { } named)
            return named;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
            return table.Whole(key, 1, long.MaxValue);

        string found = $"{key} is {Spelling.Quote(text)}";
        throw table.Error(key, $"{found}, which no [[nodes]] table has in its names; {names.Hint(text)}");
    }
}
