using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Repair;

/// <summary>
/// What one node may change of a schedule that is being flown. Times are on each link's sender's clock.
/// </summary>
/// <param name="EarliestChangeS">
/// By partner, when a link with it may first differ. Links with any other node stay as they are.
/// </param>
/// <param name="EarliestYieldS">By station, when it may first be asked to give up time with a source.</param>
public sealed record RepairScope(
    long Node,
    int NowS,
    IReadOnlyDictionary<long, int> EarliestChangeS,
    IReadOnlyDictionary<long, int> EarliestYieldS
)
{
    /// <summary>Later than any link ends.</summary>
    internal const int NeverS = 4 * PlanLimits.HorizonS;

    /// <summary>What the node, a relay, really holds now. If null, the schedule's own forecast stands.</summary>
    public double? HeldMbit { get; init; }

    /// <summary>Links that must stay, beside the plan's pins.</summary>
    public IReadOnlyList<Link> Kept { get; init; } = [];

    /// <summary>Times in which a partner's terminal takes no new link.</summary>
    public IReadOnlyList<Outage> Refused { get; init; } = [];

    /// <summary>
    /// By partner, when new time on a link from it may first start, where that is later than any other change. The
    /// node's beacon has to reach that partner first.
    /// </summary>
    public IReadOnlyDictionary<long, int> EarliestReceptionS { get; init; } = new Dictionary<long, int>();

    internal int AddsFromS(Node tx, Node rx) =>
        Math.Max(ChangesFromS(tx, rx), EarliestReceptionS.GetValueOrDefault(tx.Id));

    internal int CutsFromS(Node tx, Node rx)
    {
        int yieldsFromS = tx.Role == NodeRole.Source ? EarliestYieldS.GetValueOrDefault(rx.Id, NeverS) : NeverS;
        return Math.Min(ChangesFromS(tx, rx), yieldsFromS);
    }

    private int ChangesFromS(Node tx, Node rx)
    {
        if (tx.Id != Node && rx.Id != Node)
            return NeverS;

        long partner = tx.Id == Node ? rx.Id : tx.Id;
        return EarliestChangeS.GetValueOrDefault(partner, NeverS);
    }
}
