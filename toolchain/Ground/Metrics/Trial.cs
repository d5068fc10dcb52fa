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
    public double MeanInterContactDelayS =>
        Score
            .Sources.Select(source => source.WaitsS.Where(waitS => waitS > 0).DefaultIfEmpty().Average())
            .DefaultIfEmpty()
            .Average();

    public double MeanLinkS =>
        schedule.Links.Select(timed => timed.Link.EndS - timed.Link.StartS).DefaultIfEmpty().Average();

    /// <summary>The capacity of the same links if each carried data from its first second.</summary>
    public double ZeroDelayCapacityTbit
    {
        get
        {
            Dictionary<long, (double InMbit, double OutMbit)> relays = Score.Relays.ToDictionary(
                load => load.Relay.Id,
                load => (load.ReceivedMbit, load.DownlinkCapacityMbit)
            );
            double RelayedMbit() => relays.Values.Sum(flow => Math.Min(flow.InMbit, flow.OutMbit));
            double directMbit = (Score.CapacityTbit * Plan.MbitPerTbit) - RelayedMbit();
            foreach (var timed in schedule.Links)
            {
                double lostMbit = (timed.DataStartS - timed.Link.StartS) * timed.RateMbps;
                if (relays.TryGetValue(timed.Link.Rx.Node, out var receiver))
                    relays[timed.Link.Rx.Node] = (receiver.InMbit + lostMbit, receiver.OutMbit);
                else if (relays.TryGetValue(timed.Link.Tx.Node, out var sender))
                    relays[timed.Link.Tx.Node] = (sender.InMbit, sender.OutMbit + lostMbit);
                else
                    directMbit += lostMbit;
            }

            return (directMbit + RelayedMbit()) / Plan.MbitPerTbit;
        }
    }
}
