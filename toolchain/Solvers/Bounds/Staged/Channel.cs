using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>A time, [start, end) on the sender's clock, with one rate.</summary>
internal readonly record struct Stretch(int StartS, int EndS, double RateMbps);

/// <summary>
/// The links that lead down to one receiver: from one sender, or from a pool of sources that have endless data.
/// </summary>
internal sealed class Channel
{
    // Sources are pooled only if they have this many times the terminals of their receivers.
    private const int PlentyFactor = 2;

    // Nor are they pooled while the budget allows pieces of this length without it.
    private const int FineStepS = 300;

    private Channel(PlanIndex index, IEnumerable<Window[]> runs, bool isPool)
    {
        Runs = [.. runs.OrderBy(run => run[0].StartS)];
        Window[] windows = [.. Runs.SelectMany(run => run)];
        Sender = index.SenderOf(windows[0]);
        Receiver = index.ReceiverOf(windows[0]);
        IsPool = isPool;
        AcquisitionS = index.AcquisitionS(Sender, Receiver);
        MinShiftS = windows.Min(index.Plan.ShiftS);
        MaxShiftS = windows.Max(index.Plan.ShiftS);
        MayStartLocked = Runs.Any(run => index.Plan.MayStartLocked(run[0]));
        Stretches = isPool
            ? Covering(Runs, windows.Max(index.ExpectedMbps))
            : [.. windows.Select(window => new Stretch(window.StartS, window.EndS, index.ExpectedMbps(window)))];
    }

    /// <summary>Of a pool, any one.</summary>
    public Node Sender { get; }

    public Node Receiver { get; }

    /// <summary>A pool has as many terminals as its receiver can take.</summary>
    public bool IsPool { get; }

    /// <summary>In order of start. Those of a pool overlap.</summary>
    public Window[][] Runs { get; }

    /// <summary>When it can have a link, in time order.</summary>
    public Stretch[] Stretches { get; }

    public double AcquisitionS { get; }

    public int MinShiftS { get; }

    public int MaxShiftS { get; }

    public bool MayStartLocked { get; }

    public int MaxLinks => IsPool ? Receiver.Terminals : Math.Min(Sender.Terminals, Receiver.Terminals);

    public static Channel[] AllOf(PlanIndex index, IEnumerable<Window> windows, int pieceBudget)
    {
        Window[][] runs = [.. windows.Where(index.LeadsDown).Runs()];
        var pooled = SourcesToPool(index, runs, pieceBudget);
        var ofPairs = runs.Where(run => !pooled.Contains(run[0].Tx))
            .GroupBy(run => (run[0].Tx, run[0].Rx))
            .Select(ofPair => new Channel(index, ofPair, isPool: false));
        var ofPools = runs.Where(run => pooled.Contains(run[0].Tx))
            .GroupBy(run => (index.SenderOf(run[0]).Body, run.Max(index.ExpectedMbps), run[0].Rx))
            .Select(alike => new Channel(index, alike, isPool: true));
        return [.. ofPairs, .. ofPools];
    }

    /// <summary>Where sources abound, it hardly matters that each has few terminals.</summary>
    private static HashSet<long> SourcesToPool(PlanIndex index, Window[][] runs, int pieceBudget)
    {
        long inViewS = runs.Sum(run => (long)run[^1].EndS - run[0].StartS);
        if (inViewS / FineStepS <= pieceBudget)
            return [];

        var plan = index.Plan;
        var withBursts = plan.Bursts.SelectMany(burst => burst.Parts).Select(part => part.Node).ToHashSet();
        Node[] plain =
        [
            .. plan.Nodes.Where(node =>
                plan.HasEndlessData(node) && node.Laser is null && !withBursts.Contains(node.Id)
            ),
        ];
        var plainIds = plain.Select(node => node.Id).ToHashSet();
        var receivers = runs.Where(run => plainIds.Contains(run[0].Tx)).Select(run => index.ReceiverOf(run[0]));
        int receivingTerminals = receivers.DistinctBy(node => node.Id).Sum(node => node.Terminals);
        return plain.Sum(node => node.Terminals) >= PlentyFactor * receivingTerminals ? plainIds : [];
    }

    private static Stretch[] Covering(Window[][] runs, double rateMbps)
    {
        var inView = Interval.Union(runs.Select(run => new Interval(run[0].StartS, run[^1].EndS)));
        return [.. inView.Select(time => new Stretch(time.StartS, time.EndS, rateMbps))];
    }
}
