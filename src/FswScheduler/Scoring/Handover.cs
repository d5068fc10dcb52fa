using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;
using Fsw.Scheduler.Scoring.Upward;

namespace Fsw.Scheduler.Scoring;

/// <summary>A rate of bulk data that reaches a relay over [from, to), in seconds from a cut.</summary>
public readonly record struct LightInFlight(long Relay, double FromS, double ToS, double RateMbps);

/// <summary>
/// Where a schedule has left its data at a cut, for a traffic plan that starts there. Times count from the cut. Data
/// that has left for its destination belongs to the old plan, unless it is the head of an upward part.
/// </summary>
public sealed class Handover
{
    // A reading from after the cut is taken for one from this long before it.
    private const double LastReadingS = 1e-3;

    private readonly Dictionary<long, double> _heldMbit = [];
    private readonly List<LightInFlight> _inFlight = [];

    /// <param name="cutS">It may be after the plan's end. Nodes then go on making data until the cut.</param>
    public Handover(Schedule schedule, int cutS)
        : this(schedule, cutS, []) { }

    /// <param name="measured">What nodes really held. The schedule goes on from there to the cut.</param>
    public Handover(Schedule schedule, int cutS, IEnumerable<StoreReading> measured)
    {
        var readings = StoreReading
            .Followed(schedule, measured)
            .Select(reading => reading with { AtS = Math.Min(reading.AtS, cutS - LastReadingS) });
        if (schedule.Plan.Model == PlanModel.Traffic)
            Bursts = TakeTraffic(schedule, cutS, readings);
        else
            TakePaper(schedule, cutS, readings);
    }

    /// <summary>For each of the old plan's bursts, in order, what is left of it. Null for one that is done.</summary>
    public IReadOnlyList<Burst?> Bursts { get; } = [];

    public IReadOnlyList<LightInFlight> InFlight => _inFlight;

    /// <summary>The bulk data that a node holds.</summary>
    public double HeldTbit(long node) => _heldMbit.GetValueOrDefault(node) / Plan.MbitPerTbit;

    private static StoreVisit CorrectionBy(StoreReading reading) =>
        new(reading.Node, reading.AtS, store => store.Correct(reading.HeldTbit * Plan.MbitPerTbit));

    private Burst?[] TakeTraffic(Schedule schedule, int cutS, IEnumerable<StoreReading> readings)
    {
        BurstTally[] tallies = [.. schedule.Plan.Bursts.Select(burst => new BurstTally(burst))];
        var remains = tallies.ToDictionary(tally => tally, tally => new BurstRemains(tally, cutS));
        var downward = BurstTally.Ranked(tallies, upward: false);
        var flow = new DownwardFlow(schedule, downward, cutS, readings.Select(CorrectionBy));
        foreach (var tally in downward)
            remains[tally].AddPartsStillToAppear();

        foreach (var store in flow.Stores)
        {
            foreach (var (rank, mbit) in store.HeldByRank)
            {
                if (rank == Current.Bulk)
                    _heldMbit[store.Node.Id] = mbit;
                else
                    remains[downward[rank]].Add(store.Node.Id, cutS, mbit);
            }
        }

        foreach (var inflow in flow.InFlight)
        {
            var (rank, mbps) = inflow.Current;
            if (rank == Current.Bulk)
                _inFlight.Add(new(inflow.Relay, inflow.FromS - cutS, inflow.ToS - cutS, mbps));
            else
                remains[downward[rank]].Add(inflow);
        }

        var router = new UpwardRouter(schedule);
        foreach (var tally in BurstTally.Ranked(tallies, upward: true))
        {
            foreach (var part in tally.Burst.Parts)
                remains[tally].Add(part, router.Send(part, tally.Burst.To!.Value));
        }

        return [.. tallies.Select(tally => remains[tally].ToBurst())];
    }

    private void TakePaper(Schedule schedule, int cutS, IEnumerable<StoreReading> readings)
    {
        foreach (var load in new Score(schedule).Relays)
            _heldMbit[load.Relay.Id] = load.HeldMbitAt(cutS);

        foreach (var (node, atS, heldTbit) in readings)
        {
            var relay = schedule.Index.FindNode(node)! with { HeldTbit = heldTbit };
            var links = schedule.CarriedLinks.Concat(schedule.Links).Where(timed => timed.Link.Has(node));
            _heldMbit[node] = new RelayLoad(relay, links, atS).HeldMbitAt(cutS);
        }

        foreach (var timed in schedule.CarriedLinks.Concat(schedule.Links))
        {
            long receiver = timed.Link.Rx.Node;
            double fromS = Math.Max(0, timed.DataStartS + timed.ShiftS - cutS);
            double toS = Math.Min(timed.Link.EndS, cutS) + timed.ShiftS - cutS;
            if (fromS < toS && _heldMbit.ContainsKey(receiver))
                _inFlight.Add(new(receiver, fromS, toS, timed.RateMbps));
        }
    }
}
