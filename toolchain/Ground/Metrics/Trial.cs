using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Metrics;

/// <summary>One algorithm's schedule for one plan, with the metrics that the paper has and the score lacks.</summary>
public sealed class Trial(string algorithm, Schedule schedule, double runTimeS)
{
    public string Algorithm => algorithm;

    public Schedule Schedule => schedule;

    public double RunTimeS => runTimeS;

    public Score Score { get; } = new(schedule);

    /// <summary>Null for an algorithm that proves no bound.</summary>
    public double? GapPercent { get; init; }

    public double CapacityPerSourceTbit => Score.Sources.Count > 0 ? Score.CapacityTbit / Score.Sources.Count : 0;

    /// <summary>
    /// Each source's mean time without sending, averaged over the sources. The plan's two ends count, or a source
    /// with one link would seem never to wait.
    /// </summary>
    public double MeanInterContactDelayS => MeanOrZero(Score.Sources.Select(MeanWaitS));

    public double MeanLinkS => MeanOrZero(schedule.Links.Select(LengthS));

    /// <summary>The capacity of the same links if each carried data from its first second.</summary>
    public double ZeroDelayCapacityTbit
    {
        get
        {
            var relays = Score.Relays.ToDictionary(load => load.Relay.Id, load => new RelayFlow(load));
            double directMbit = (Score.CapacityTbit * Plan.MbitPerTbit) - RelayedMbit(relays.Values);
            foreach (var timed in schedule.Links)
            {
                double lostMbit = (timed.DataStartS - timed.Link.StartS) * timed.RateMbps;
                if (relays.TryGetValue(timed.Link.Rx.Node, out var receiver))
                    receiver.InMbit += lostMbit;
                else if (relays.TryGetValue(timed.Link.Tx.Node, out var sender))
                    sender.OutMbit += lostMbit;
                else
                    directMbit += lostMbit;
            }

            return (directMbit + RelayedMbit(relays.Values)) / Plan.MbitPerTbit;
        }
    }

    private static double MeanOrZero(IEnumerable<double> values) => values.DefaultIfEmpty().Average();

    private static double MeanWaitS(SourceService source) => MeanOrZero(source.WaitsS.Where(waitS => waitS > 0));

    private static double LengthS(TimedLink timed) => timed.Link.EndS - timed.Link.StartS;

    private static double RelayedMbit(IEnumerable<RelayFlow> relays) =>
        relays.Sum(flow => Math.Min(flow.InMbit, flow.OutMbit));

    /// <summary>What a relay's links could bring in, and what they could take out.</summary>
    private sealed class RelayFlow(RelayLoad load)
    {
        public double InMbit { get; set; } = load.ReceivedMbit;

        public double OutMbit { get; set; } = load.DownlinkCapacityMbit;
    }
}
