using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;
using Fsw.Scheduler.Scoring.Upward;

namespace Fsw.Scheduler.Scoring;

/// <summary>Some data that leaves one end of a link at one rate, on that end's clock.</summary>
/// <param name="Burst">Null for bulk data.</param>
public sealed record Sending(Link Link, double StartS, double EndS, double Mbit, Burst? Burst);

/// <summary>Where a schedule's data goes: what each link carries, and what each spacecraft holds.</summary>
public sealed class FlowTrace
{
    private readonly List<Sending> _sendings = [];
    private readonly Dictionary<long, IReadOnlyList<(double TimeS, double HeldMbit)>> _curves = [];

    public FlowTrace(Schedule schedule)
    {
        if (schedule.Plan.Model == PlanModel.Traffic)
            TraceTraffic(schedule);
        else
            TracePaper(schedule);
    }

    public IReadOnlyList<Sending> Sendings => _sendings;

    /// <summary>
    /// The corners of the line that a node's held volume follows. It is level after the last. A station has none, nor
    /// has a source with endless data.
    /// </summary>
    public IReadOnlyList<(double TimeS, double HeldMbit)> CurveOf(long node) => _curves.GetValueOrDefault(node, []);

    /// <summary>What the links that have lock at a time carry, by the clock of a node that they all have.</summary>
    private static double RateAtMbps(IEnumerable<TimedLink> links, long node, double timeS) =>
        links
            .Where(timed => timed.DataStartS + timed.ShiftAt(node) <= timeS)
            .Where(timed => timeS < timed.Link.EndS + timed.ShiftAt(node))
            .Sum(timed => timed.RateMbps);

    private void TraceTraffic(Schedule schedule)
    {
        BurstTally[] tallies = [.. schedule.Plan.Bursts.Select(burst => new BurstTally(burst))];
        var downward = BurstTally.Ranked(tallies, upward: false);
        var flow = new DownwardFlow(schedule, downward, schedule.Plan.HorizonS, watcher: Watch);
        foreach (var store in flow.Stores)
        {
            if (store.Node is not { Role: NodeRole.Source, Production: null })
                _curves[store.Node.Id] = store.Curve!.Corners;
        }

        var router = new UpwardRouter(schedule);
        foreach (var burst in BurstTally.Ranked(tallies, upward: true).Select(tally => tally.Burst))
        {
            var hops = burst.Parts.SelectMany(part => router.Send(part, burst.To!.Value) ?? []);
            foreach (var (channel, time) in hops.SelectMany(hop => hop.Bookings))
                _sendings.Add(new(channel.Link, time.StartS, time.EndS, time.ExpectedMbit, burst));
        }

        void Watch(TimedLink timed, Current[] mix, double fromS, double toS)
        {
            foreach (var (rank, mbps) in toS > fromS ? mix : [])
            {
                var burst = rank == Current.Bulk ? null : downward[rank].Burst;
                _sendings.Add(new(timed.Link, fromS, toS, mbps * (toS - fromS), burst));
            }
        }
    }

    private void TracePaper(Schedule schedule)
    {
        var linksOfSender = schedule.Links.ToLookup(timed => timed.Link.Tx.Node);
        var linksOfReceiver = schedule.CarriedLinks.Concat(schedule.Links).ToLookup(timed => timed.Link.Rx.Node);
        var score = new Score(schedule);
        foreach (var timed in score.Sources.SelectMany(service => linksOfSender[service.Source.Id]))
            _sendings.Add(new(timed.Link, timed.DataStartS, timed.Link.EndS, timed.EffectiveS * timed.RateMbps, null));
        foreach (var load in score.Relays)
        {
            _curves[load.Relay.Id] = load.Curve;
            TraceDownlinks(load, linksOfReceiver[load.Relay.Id], linksOfSender[load.Relay.Id]);
        }
    }

    /// <summary>An empty relay passes on what comes, and its downlinks share that by their rates.</summary>
    private void TraceDownlinks(RelayLoad load, IEnumerable<TimedLink> incoming, IEnumerable<TimedLink> downlinks)
    {
        long relay = load.Relay.Id;
        foreach (var (from, to) in load.Curve.Zip(load.Curve.Skip(1)))
        {
            double middleS = (from.TimeS + to.TimeS) / 2;
            double roomMbps = RateAtMbps(downlinks, relay, middleS);
            if (from.TimeS >= to.TimeS || roomMbps == 0)
                continue;

            double gainedMbit = RateAtMbps(incoming, relay, middleS) * (to.TimeS - from.TimeS);
            double sentMbit = Math.Max(0, from.HeldMbit + gainedMbit - to.HeldMbit);
            foreach (var timed in downlinks.Where(timed => timed.DataStartS <= middleS && middleS < timed.Link.EndS))
                _sendings.Add(new(timed.Link, from.TimeS, to.TimeS, sentMbit * timed.RateMbps / roomMbps, null));
        }
    }
}
