namespace Fsw.Scheduler.Plans;

/// <summary>One of a node's terminals, counted from 0.</summary>
public readonly record struct TerminalId(long Node, int Index)
{
    public override string ToString() => $"{Node}/{Index}";
}

/// <summary>Two terminals reserved for each other over [start, end), on the sender's clock.</summary>
public readonly record struct Link(TerminalId Tx, TerminalId Rx, int StartS, int EndS)
{
    private (long, int, long, int) Terminals => (Tx.Node, Tx.Index, Rx.Node, Rx.Index);

    /// <summary>Puts links in time order, and joins those that run back to back between the same terminals.</summary>
    public static Link[] Arrange(IEnumerable<Link> links)
    {
        Link[] sorted = [.. links];
        Array.Sort(sorted, (a, b) => (a.Terminals, a.StartS).CompareTo((b.Terminals, b.StartS)));
        List<Link> joined = [];
        foreach (var link in sorted)
        {
            if (joined.Count > 0 && joined[^1].RunsInto(link))
                joined[^1] = joined[^1] with { EndS = link.EndS };
            else
                joined.Add(link);
        }

        joined.Sort((a, b) => (a.StartS, a.Terminals).CompareTo((b.StartS, b.Terminals)));
        return [.. joined];
    }

    /// <summary>Whether <paramref name="next"/> is this link going on, with no new acquisition.</summary>
    public bool RunsInto(Link next) => Tx == next.Tx && Rx == next.Rx && EndS == next.StartS;

    public bool Covers(Link other) => Tx == other.Tx && Rx == other.Rx && StartS <= other.StartS && other.EndS <= EndS;

    /// <summary>Whether the same two terminals hold both at some time.</summary>
    public bool Overlaps(Link other) => Tx == other.Tx && Rx == other.Rx && StartS < other.EndS && other.StartS < EndS;

    public bool Has(long node) => Tx.Node == node || Rx.Node == node;

    /// <summary>The terminal of one of its two nodes.</summary>
    public TerminalId EndOf(long node) => Tx.Node == node ? Tx : Rx;

    public TerminalId PartnerOf(long node) => Tx.Node == node ? Rx : Tx;

    /// <summary>The time between it and another. It is negative if their times overlap.</summary>
    public int GapS(Link other) => Math.Max(StartS - other.EndS, other.StartS - EndS);

    public override string ToString() => $"link {Tx} -> {Rx} [{StartS}, {EndS})";

    internal bool Holds(TerminalId terminal) => Tx == terminal || Rx == terminal;

    /// <summary>Its part within [from, to). Where there is none, that does not start before it ends.</summary>
    internal Link ClippedTo(int fromS, int toS) =>
        this with
        {
            StartS = Math.Max(StartS, fromS),
            EndS = Math.Min(EndS, toS),
        };
}
