using System.Globalization;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>What people call the nodes that have a name. Names match after NFC and in any letter case.</summary>
public sealed class NodeNames
{
    private const int MaxNamesListed = 12;

    private readonly Dictionary<string, long> _ids = new(NameText.Comparer);
    private readonly Dictionary<long, string> _names = [];

    /// <summary>A name that is given twice means the later node. A node is shown by the last of its names.</summary>
    public NodeNames(IEnumerable<(string Name, long Id)> names)
    {
        var tidied = names.Select(node => (Name: NameText.Normal(node.Name.Trim()), node.Id));
        All = [.. tidied.Where(node => node.Name.Length > 0)];
        foreach (var (name, id) in All)
            _ids[name] = id;
        foreach (var (name, id) in All.Where(node => _ids[node.Name] == node.Id))
            _names[id] = name;
    }

    public static NodeNames None { get; } = new([]);

    /// <summary>In NFC, and in the order given.</summary>
    public IReadOnlyList<(string Name, long Id)> All { get; }

    /// <summary>The name by which each named node is shown.</summary>
    public IReadOnlyDictionary<long, string> ById => _names;

    /// <summary>These names and some more, which count where the two differ.</summary>
    public NodeNames With(IEnumerable<(string Name, long Id)> more) => new(All.Concat(more));

    /// <summary>These names, spelt as here, and any others by which a contact plan calls its nodes.</summary>
    public NodeNames With(ContactPlan contacts)
    {
        var others = contacts.Names.Where(node => IdNamed(node.Value) != node.Key);
        return With(others.Select(node => (node.Value, node.Key)));
    }

    /// <summary>Null for a node that has no name. It may hold any character, so escape it for where it goes.</summary>
    public string? NameOf(long id) => _names.GetValueOrDefault(id);

    /// <summary>For a table's cell: "Hilltop", or "9" for a node that has no name.</summary>
    public string NameOrNumber(long id) => NameOf(id) is { } name ? NameText.Printable(name) : $"{id}";

    /// <summary>For a message: "9 (Hilltop)", or "9" for a node that has no name.</summary>
    public string Label(long id) => NameOf(id) is { } name ? $"{id} ({NameText.Printable(name)})" : $"{id}";

    /// <summary>The node that has a name, or null.</summary>
    public long? IdNamed(string name) => _ids.TryGetValue(name.Trim(), out long id) ? id : null;

    /// <summary>
    /// The node that a name or a number means, or null. Digits, such as a catalogue number, can be a name, but never
    /// hide the named node that has them for its number.
    /// </summary>
    public long? Find(string text)
    {
        if (!long.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            return IdNamed(text);
        return _names.ContainsKey(number) ? number : IdNamed(text) ?? number;
    }

    /// <summary>The end of a refusal of a text that means no node: the closest name, or else what there is.</summary>
    public string Hint(string text)
    {
        if (_ids.Count == 0)
            return "expected a node's number, since no node has a name";

        string[] names = [.. _ids.Keys];
        string[] capitals = Array.ConvertAll(names, name => name.ToUpperInvariant());
        if (Spelling.Closest(NameText.Normal(text.Trim()).ToUpperInvariant(), capitals) is { } closest)
            return $"did you mean {Spelling.Quote(names[Array.IndexOf(capitals, closest)])}?";

        string listed = string.Join(", ", names.Take(MaxNamesListed).Select(Spelling.Quote));
        string others = names.Length > MaxNamesListed ? $" and {names.Length - MaxNamesListed} more" : "";
        return $"expected a node's number, or one of {listed}{others}";
    }
}
