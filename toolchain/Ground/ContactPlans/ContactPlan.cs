using Fsw.Astro;

namespace Fsw.Ground.ContactPlans;

/// <summary>The contacts in an operator's file, in any direction, whatever the file's format.</summary>
/// <param name="Epoch">When second 0 is, or null if the file has only relative times.</param>
public sealed record ContactPlan(string Path, Instant? Epoch, IReadOnlyList<Contact> Contacts)
{
    /// <summary>What was left out, rounded or assumed in reading it, for the operator to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The nodes that the file calls by name.</summary>
    public IReadOnlyDictionary<long, string> Names { get; init; } = new Dictionary<long, string>();

    /// <summary>What a list of nodes says that they are, such as "Ground Station 1".</summary>
    internal IReadOnlyDictionary<long, string> Descriptions { get; init; } = new Dictionary<long, string>();

    /// <summary>The nodes that the file itself calls stations, as STK does a facility and GMAT an observer.</summary>
    internal IReadOnlySet<long> Stations { get; init; } = new HashSet<long>();

    public static ContactPlan Read(string path) => Read(path, new());

    public static ContactPlan Read(string path, PlanSettings settings) => PlanFiles.Read([path], settings);

    /// <summary>Several files as one plan. Their formats may differ, and a name is one node in all of them.</summary>
    public static ContactPlan ReadAll(IReadOnlyList<string> paths, PlanSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Count);
        return PlanFiles.Read(paths, settings);
    }

    public static ContactPlan Parse(string text, string path) => Parse(text, path, new());

    public static ContactPlan Parse(string text, string path, PlanSettings settings) =>
        PlanFiles.Parse(text, path, settings);

    /// <summary>
    /// Without the contacts from a node to itself, which ION needs for loopback and no terminal flies.
    /// </summary>
    public Contact[] BetweenNodes()
    {
        Contact[] between = [.. Contacts.Where(contact => contact.Tx != contact.Rx)];
        if (between.Length == 0)
        {
            throw new InvalidDataException(
                $"{Path}: every contact is from a node to itself, expected one between two nodes"
            );
        }

        return between;
    }

    /// <summary>The part before a time.</summary>
    public ContactPlan Until(int endS)
    {
        Contact[] begun = [.. Contacts.Where(contact => contact.StartS < endS)];
        if (begun.Length == 0)
        {
            int firstStartS = Contacts.Min(contact => contact.StartS);
            throw new InvalidDataException(
                $"{Path}: no contact starts before second {endS}; the first starts at {firstStartS}"
            );
        }

        var cut = begun.Select(contact => contact with { EndS = Math.Min(contact.EndS, endS) });
        return this with { Contacts = [.. cut] };
    }
}
