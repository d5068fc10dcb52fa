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

    /// <summary>Times in which a partner's terminal takes no new link.</summary>
    public IReadOnlyList<Outage> Refused { get; init; } = [];

    internal int AddsFromS(Node tx, Node rx)
    {
        if (tx.Id != Node && rx.Id != Node)
            return NeverS;

        long partner = tx.Id == Node ? rx.Id : tx.Id;
        return EarliestChangeS.GetValueOrDefault(partner, NeverS);
    }

    internal int CutsFromS(Node tx, Node rx)
    {
        int yieldsFromS = tx.Role == NodeRole.Source ? EarliestYieldS.GetValueOrDefault(rx.Id, NeverS) : NeverS;
        return Math.Min(AddsFromS(tx, rx), yieldsFromS);
    }
}
