using Fsw.Ground.Explaining;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>Checks the causes of a burst that is not on time, by changing the input or by forcing its path.</summary>
internal sealed class BurstCheck(Built built, Link[] links, Explainer explainer, int number)
{
    private readonly Explanation _answer = explainer.OfBurst(number);
    private readonly Burst _burst = built.Mission.Bursts[number - 1];

    private Mission Mission => built.Mission;

    public Explanation Answer => _answer;

    /// <summary>Gives the kinds that it has checked.</summary>
    public IEnumerable<CauseKind> Run()
    {
        var kinds = _answer.Causes.Select(cause => cause.Kind).ToHashSet();
        Assert.NotEmpty(kinds);
        Assert.False(IsOnTime(built, links));
        if (kinds.Contains(CauseKind.Deadline))
            return NoPath(kinds);
        if (kinds.Contains(CauseKind.NoWindow))
        {
            Assert.All(_answer.Causes, cause =>
                Assert.DoesNotContain(built.Contacts.Contacts, each => each.Tx == cause.Node || each.Rx == cause.Node)
            );
            return kinds;
        }

        Link[] forced = [.. explainer.Force(_answer.Pins).InPlace.PlainLinks()];
        if (kinds.Contains(CauseKind.Overtaken))
        {
            var alone = (Mission with { Bursts = [_burst] }).Build();
            Assert.True(IsOnTime(alone, links) || IsOnTime(alone, forced));
            return [CauseKind.Overtaken];
        }

        // Its pins bring it on time by themselves, and they do in the whole schedule unless that is said to fail.
        Assert.True(
            IsOnTime((Mission with { Bursts = [_burst] }).Build(), Link.Arrange(_answer.Pins.Concat(built.Plan.Pins)))
        );
        Assert.Equal(!kinds.Contains(CauseKind.NoWayOnward), IsOnTime(built, forced));
        foreach (var rival in _answer.Causes.Where(cause => cause.Kind == CauseKind.Rival))
            Assert.Contains(rival.Link!.Value, links);
        return kinds;
    }

    private static Mission Eased(Mission mission, CauseKind kind) =>
        kind switch
        {
            CauseKind.Outage => mission with { Outages = [] },
            CauseKind.Cloud => mission with { Rows = [.. mission.Rows!.Select(row => row with { Confidence = 1 })] },
            CauseKind.Laser => mission.WithAll(node => node with { Laser = null }),
            CauseKind.RelayFull => mission.WithAll(node => node with { BufferTbit = null }),
            CauseKind.MinLink => mission with { MinLinkS = 0 },
            CauseKind.Rival => mission with { Pins = [] },
            CauseKind.Frozen => mission with { Inherit = plan => plan },
            CauseKind.Sun or CauseKind.Gimbal => mission.WithAll(node =>
                node with
                {
                    SunKeepOutDeg = 0,
                    MaxAzimuthDeg = 720,
                    MaxElevationDeg = 90,
                    SlewDegPerS = 100,
                }
            ),
            _ => mission,
        };

    private bool IsOnTime(Built plan, IEnumerable<Link> flown) =>
        new Score(new Schedule(plan.Index, flown)).Traffic!.Bursts.Any(fate => fate.IsOnTime && IsThis(fate.Burst));

    private bool IsThis(Burst other) =>
        other with { Parts = _burst.Parts, Weight = _burst.Weight } == _burst
        && other.Parts.SequenceEqual(_burst.Parts);

    /// <summary>Whether a search with a large budget brings it on time, when nothing else is of any weight.</summary>
    private bool CanBeOnTime(Mission mission)
    {
        var plan = (mission with { Bursts = [_burst with { Weight = 1e4 }] }).Build();
        return IsOnTime(
            plan,
            Mission.Solve(plan.Plan with { BudgetSteps = 60_000, Seed = 7 }).Links.Select(timed => timed.Link)
        );
    }

    private HashSet<CauseKind> NoPath(HashSet<CauseKind> kinds)
    {
        Assert.False(CanBeOnTime(Mission));
        if (_answer.Notes.Count == 0)
            return [CauseKind.Deadline];

        // The note says that the limits which are named are all that stands in its way.
        var eased = kinds.Aggregate(Mission, Eased) with { Bursts = [_burst] };
        var plan = eased.Build();
        var explained = plan.Explain(plan.Plan.Pins);
        var again = explained.OfBurst(1);
        Assert.DoesNotContain(again.Causes, cause => cause.Kind == CauseKind.Deadline);
        Assert.True(IsOnTime(plan, Link.Arrange(again.Pins.Concat(plan.Plan.Pins))));
        return kinds;
    }
}
