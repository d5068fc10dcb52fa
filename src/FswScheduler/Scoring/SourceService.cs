using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;

namespace Fsw.Scheduler.Scoring;

/// <summary>How long one source sends over a schedule, and how long it waits.</summary>
public sealed class SourceService
{
    /// <param name="links">The source's links, in order of start.</param>
    /// <param name="store">Null under the paper's model, where a source fills its links.</param>
    internal SourceService(Node source, IEnumerable<TimedLink> links, int horizonS, Store? store)
    {
        Source = source;
        LostMbit = store?.LostMbit ?? 0;
        double fullMbit = 0;
        List<double> waitsS = [];
        double lastEndS = 0;
        foreach (var link in links.Where(link => link.EffectiveS > 0))
        {
            EffectiveS += link.EffectiveS;
            fullMbit += link.EffectiveS * link.RateMbps;
            waitsS.Add(link.DataStartS - lastEndS);
            lastEndS = link.Link.EndS;
        }

        waitsS.Add(horizonS - lastEndS);
        WaitsS = waitsS;
        SentMbit = store is null ? fullMbit : Math.Max(0, store.GainedMbit - store.HeldMbit);
    }

    public Node Source { get; }

    public double EffectiveS { get; }

    /// <summary>The data that leaves it, for a station or a relay.</summary>
    public double SentMbit { get; }

    /// <summary>The bulk data that does not fit in its store, under the traffic model.</summary>
    public double LostMbit { get; }

    /// <summary>The time before each link's data, and the time after the last.</summary>
    public IReadOnlyList<double> WaitsS { get; }
}
