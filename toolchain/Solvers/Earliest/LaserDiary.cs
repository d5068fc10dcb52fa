using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Earliest;

/// <summary>When one node's lasers are on, to tell how long another link may be.</summary>
internal sealed class LaserDiary(LaserLimit limit)
{
    private readonly List<Interval> _onTimes = [];

    public void Add(Link link) => _onTimes.Add(new(link.StartS, link.EndS));

    /// <summary>The latest end, up to a wanted one, that keeps the limit. It is the start if there is none.</summary>
    public int LatestEndS(int startS, int wantedEndS)
    {
        var reach = new Interval(startS - limit.InS, wantedEndS + limit.InS);
        Interval[] near = [.. _onTimes.Where(time => !time.Within(reach).IsEmpty)];
        int goodS = startS;
        int badS = wantedEndS + 1;
        int endS = wantedEndS;
        while (endS > goodS)
        {
            if (Allows(new(startS, endS), near))
                goodS = endS;
            else
                badS = endS;
            endS = goodS + ((badS - goodS) / 2);
        }

        return goodS;
    }

    /// <summary>The time on is greatest in a span that starts or ends with a link.</summary>
    private bool Allows(Interval added, Interval[] near)
    {
        Interval[] times = [added, .. near];
        var startsS = times.SelectMany(time => new[] { time.StartS, time.EndS - limit.InS });

        // Carried links may have passed the limit by themselves, so only spans that reach the plan's time count.
        int earliestS = times.Where(time => time.StartS >= 0).Min(time => time.StartS);
        var spans = startsS
            .Select(startS => Math.Max(startS, earliestS + 1 - limit.InS))
            .Select(startS => new Interval(startS, startS + limit.InS));
        return spans.All(span => times.Sum(time => (long)time.Within(span).LengthS) <= limit.OnS);
    }
}
