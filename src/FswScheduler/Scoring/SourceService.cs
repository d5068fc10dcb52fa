using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring;

/// <summary>How long one source sends over a schedule, and how long it waits.</summary>
public sealed class SourceService
{
    /// <param name="links">The source's links, in order of start.</param>
    internal SourceService(Node source, IEnumerable<TimedLink> links, int horizonS, double lostMbit)
    {
        Source = source;
        LostMbit = lostMbit;
        List<double> waitsS = [];
        double lastEndS = 0;
        foreach (var link in links.Where(link => link.EffectiveS > 0))
        {
            EffectiveS += link.EffectiveS;
            waitsS.Add(link.DataStartS - lastEndS);
            lastEndS = link.Link.EndS;
        }

        waitsS.Add(horizonS - lastEndS);
        WaitsS = waitsS;
    }

    public Node Source { get; }

    public double EffectiveS { get; }

    /// <summary>The bulk data that does not fit in its store, under the traffic model.</summary>
    public double LostMbit { get; }

    /// <summary>The time before each link's data, and the time after the last.</summary>
    public IReadOnlyList<double> WaitsS { get; }
}
