using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Nodes that share their figures.</summary>
/// <param name="Template">The figures, with any id. Its rate is NaN where the contact plan is to give it.</param>
public sealed record NodeGroup(IdRange Ids, Node Template)
{
    /// <summary>What a table of windows calls each of them, or nothing.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>Where the file gives them.</summary>
    internal int Line { get; init; }
}

/// <summary>Which time the scheduler allows for a search.</summary>
public enum SearchTime
{
    /// <summary>The paper's formula, whose spiral falls short of the edge of the field.</summary>
    Paper,

    /// <summary>That of the spiral which is flown.</summary>
    Covering,
}

/// <summary>What a network file says: the nodes, their terminals and the operators' constraints.</summary>
/// <param name="Rules">A plan with the file's settings, pins and outages, and as yet no node or window.</param>
/// <param name="BudgetSteps">Null where the file leaves the work budget to its default.</param>
public sealed record Network(string Path, Plan Rules, IReadOnlyList<NodeGroup> Groups, long? BudgetSteps)
{
    /// <summary>
    /// Null where the file leaves it open: covering for a plan with ephemerides, and the paper's for any other.
    /// </summary>
    public SearchTime? Search { get; init; }

    /// <summary>Null if the file gives no node a site or an orbit.</summary>
    public NetworkSky? Sky { get; init; }

    /// <summary>Where two have the same pair, the later counts.</summary>
    internal IReadOnlyList<LinkRule> Links { get; init; } = [];

    /// <summary>Where the file gives each of the bursts of <see cref="Rules"/>.</summary>
    internal IReadOnlyList<int> BurstLines { get; init; } = [];

    internal TakeTable? Takes { get; init; }

    /// <summary>Null unless the file has dates. What has one is then missing until <see cref="During"/>.</summary>
    internal (TimedTables Tables, string RefusalWithoutStart)? Dated { get; init; }

    public IEnumerable<(string Name, long Id)> Names => NamesIn(Groups);

    /// <summary>The names that the file gives.</summary>
    public NodeNames NodeNames { get; init; } = new(NamesIn(Groups));

    /// <summary>Where groups overlap, the later counts, so that a file can make an exception for one node.</summary>
    public Node? FindNode(long id)
    {
        var found = GroupOf(id);
        return found is null ? null : found.Template with { Id = id };
    }

    internal NodeGroup? GroupOf(long id) => Groups.LastOrDefault(group => group.Ids.Contains(id));

    /// <summary>The node that has a name, after NFC and in any letter case, or null.</summary>
    internal long? IdNamed(string name) => NodeNames.IdNamed(name);

    /// <summary>The network for one plan, with what its file gives by date in seconds from that plan's start.</summary>
    /// <param name="period">Null for a plan that has no start.</param>
    /// <param name="note">It is told of what lies outside the plan.</param>
    internal Network During(PlanPeriod? period, Action<string> note)
    {
        if (Dated is not var (tables, refusal))
            return this;

        var spans = new SpanKeys(period ?? throw new InvalidDataException(refusal));
        var placed = tables.Into(this with { Dated = null }, spans);
        foreach (string each in spans.NotesOn(Path))
            note(each);
        return placed;
    }

    internal static IEnumerable<(string Name, long Id)> NamesIn(IEnumerable<NodeGroup> groups) =>
        groups.SelectMany(group => group.Names.Select((name, at) => (name, group.Ids.First + at)));
}
