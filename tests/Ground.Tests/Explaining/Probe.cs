using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>
/// Tries links for one pair around one second, by brute force. It asks only the rules of a schedule, and shares no code
/// with what it checks.
/// </summary>
internal sealed class Probe(Built built, Link[] links, long tx, long rx, int timeS)
{
    private const double RoundingS = 1e-6;

    private readonly PlanIndex _unlimited = new(
        built.Plan with
        {
            Nodes = [.. built.Plan.Nodes.Select(node => node with { Laser = null })],
        }
    );

    /// <summary>Whether some two terminals may hold the second beside the links, whatever the laser's limit.</summary>
    public bool IsLegal => Seconds().Any(second => Beside(links, second) is not null);

    /// <summary>The longest links that hold the second, each as the only link.</summary>
    public IEnumerable<TimedLink> Alone => Longest([]).Select(link => Beside([], link)!.Links[0]);

    /// <summary>
    /// For each two terminals, the longest link around the second that adds data and delays no other.
    /// </summary>
    public IEnumerable<Link> Harmless
    {
        get
        {
            foreach (var link in Longest(links))
            {
                int endS = link.EndS;
                while (endS > link.StartS && Delays(link with { EndS = endS }))
                    endS--;
                if (endS > link.StartS && AddsData(link with { EndS = endS }))
                {
                    yield return link with
                    {
                        EndS = endS,
                    };
                }
            }
        }
    }

    /// <summary>Whether no span of the laser's period would have too much, counted second by second.</summary>
    public bool LaserAllows(int startS, int endS)
    {
        var limit = built.Mission.Node(tx).Laser!.Value;
        int[] on = new int[2 * Mission.HorizonS];
        var own = links.Where(link => link.Tx.Node == tx).Select(link => (link.StartS, link.EndS));
        foreach (var (fromS, toS) in own.Append((startS, endS)))
        {
            for (int second = fromS; second < toS; second++)
                on[second]++;
        }

        int sum = 0;
        for (int second = 0; second < on.Length && sum <= limit.OnS; second++)
            sum += on[second] - (second >= limit.InS ? on[second - limit.InS] : 0);
        return sum <= limit.OnS;
    }

    public bool AddsData(Link link) =>
        Beside(links, link)?.Links.Sum(timed => timed.EffectiveS)
        > new Schedule(_unlimited, links).Links.Sum(timed => timed.EffectiveS) + RoundingS;

    public bool Delays(Link link)
    {
        var before = new Schedule(_unlimited, links).Links;
        var after = Beside(links, link)!.Links;
        return before.Any(old => after.Any(now => now.Link == old.Link && now.AcquiredS > old.AcquiredS + RoundingS));
    }

    private Schedule? Beside(Link[] others, Link link) => Amendments.TryMake(_unlimited, others.Append(link));

    private IEnumerable<Link> Seconds() =>
        from sender in Enumerable.Range(0, built.Mission.Node(tx).Terminals)
        from receiver in Enumerable.Range(0, built.Mission.Node(rx).Terminals)
        select new Link(new(tx, sender), new(rx, receiver), timeS, timeS + 1);

    private IEnumerable<Link> Longest(Link[] others)
    {
        foreach (var second in Seconds().Where(second => Beside(others, second) is not null))
        {
            var link = second;
            for (int stepS = 1 << 13; stepS > 0; stepS /= 2)
            {
                link = IfFree(link with { StartS = link.StartS - stepS }) ?? link;
                link = IfFree(link with { EndS = link.EndS + stepS }) ?? link;
            }

            yield return link;
        }

        // A pair is asked about only where it has no link, and where the schedule may still change.
        Link? IfFree(Link link)
        {
            bool isTwin = others.Any(other =>
                other.Tx.Node == tx && other.Rx.Node == rx && other.StartS < link.EndS && link.StartS < other.EndS
            );
            bool isFrozen = others.Length > 0 && link.StartS < built.Plan.FrozenUntilS;
            return link.StartS < 0 || isTwin || isFrozen || Beside(others, link) is null ? null : link;
        }
    }
}
