using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Search;

/// <summary>
/// A relay with one terminal must take turns between its sources and the station. Every link runs at 1000 Mbit/s, and a
/// change of partner takes 110 s: a half turn of 90 s and a search of 20 s.
/// </summary>
public class SecondProfileTests
{
    private const int Profile = 2;
    private const int RetargetS = 110;
    private const double TbitPerS = 1e-3;

    public static TheoryData<ulong> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Downlinks_get_in_between_the_links_that_keep_a_source_s_wait_short(ulong seed)
    {
        // A wait holds two changes of partner and 180 s of downlink, which take 180 s to send up: 580 s in all.
        const int DownlinkS = 400 - (2 * RetargetS);
        const int Cycles = 20;

        var score = Scored(TakingTurns(sources: 1, horizonS: Cycles * 580) with { MaxWaitS = 400, Seed = seed });

        Assert.Empty(score.Shortfalls);
        Assert.InRange(score.DeliveredTbit, 0.95 * Cycles * DownlinkS * TbitPerS, double.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void So_they_do_where_two_sources_share_the_relay_fairly(ulong seed)
    {
        // Each source sends for 100 s and the relay for 200 s, so each waits 630 s of a cycle of 730 s.
        const int Cycles = 10;
        var plan = TakingTurns(sources: 2, horizonS: Cycles * 730) with { MaxWaitS = 630, Fairness = 0.95 };

        var score = Scored(plan with { Seed = seed });

        Assert.Empty(score.Shortfalls);
        Assert.InRange(score.DeliveredTbit, 0.9 * Cycles * 200 * TbitPerS, double.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_small_buffer_is_filled_and_emptied_again_and_again(ulong seed)
    {
        // To fill it, to empty it and to change partner twice takes 620 s.
        const double BufferTbit = 0.2;
        const int Cycles = 15;

        var score = Scored(TakingTurns(sources: 1, horizonS: Cycles * 620, BufferTbit) with { Seed = seed });

        Assert.Empty(score.Shortfalls);
        Assert.InRange(score.DeliveredTbit, 0.9 * Cycles * BufferTbit, double.MaxValue);
    }

    private static Plan TakingTurns(int sources, int horizonS, double bufferTbit = double.PositiveInfinity)
    {
        Node[] senders =
        [
            .. Enumerable.Range(1, sources).Select(id => Source(id) with { Body = "earth", RateMbps = 1000 }),
        ];
        var relay = Relay(5, terminals: 1) with { BufferTbit = bufferTbit };
        Window[] windows = [.. senders.Select(source => Window(source.Id, 5, 0, horizonS)), Window(5, 9, 0, horizonS)];

        // With no line of sight, every slew is a half turn.
        return Of(
            [.. senders, relay, Station(9)],
            [.. windows.Select(window => window with { LineOfSight = default })]
        );
    }

    private static Score Scored(Plan plan)
    {
        long budgetSteps = LinkScheduler.DefaultBudgetSteps(plan.Windows.Count);
        return new(LinkScheduler.Solve(new(plan with { SearchProfile = Profile, BudgetSteps = budgetSteps })));
    }
}
