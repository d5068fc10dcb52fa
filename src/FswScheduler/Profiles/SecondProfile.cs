namespace Fsw.Scheduler.Profiles;

/// <summary>
/// Search profile 2, for format 2 plans of the paper's model. Beyond profile 1 it has moves that make up for shares and
/// that split links, more heat for slow downlinks, a last polish, and a tuning for tight limits.
/// </summary>
internal static class SecondProfile
{
    private static readonly (MoveKind, int)[] SharedOdds =
    [
        (MoveKind.ShiftEdge, 16),
        (MoveKind.Slide, 7),
        (MoveKind.ChangeSender, 10),
        (MoveKind.ChangeReceiver, 6),
        (MoveKind.SwapSenders, 14),
        (MoveKind.SwapOrder, 2),
        (MoveKind.ShareLink, 4),
        (MoveKind.Insert, 6),
        (MoveKind.Drop, 4),
        (MoveKind.FillGap, 2),
        (MoveKind.MoveDownlinkTime, 20),
        (MoveKind.AddDownlink, 11),
        (MoveKind.SendEarlier, 8),
        (MoveKind.InterruptDownlink, 5),
    ];

    public static SearchProfile From(SearchProfile first)
    {
        var usual = Usual(first);

        // A repair has no shares or waits to heed, and changes few links.
        return usual with
        {
            ForRepairs = first,
            ForTightLimits = Tight(usual, first),
        };
    }

    private static SearchProfile Usual(SearchProfile first) =>
        first with
        {
            Number = 2,
            MoveOdds = [.. SharedOdds, (MoveKind.InterruptSource, 1), (MoveKind.AddLoad, 1)],
            MakesUpForCuts = new(Roomy: 0.45, Crowded: 0.75, SlowFactor: 1.6),
            MakesUpForShares = true,
            Rounds = first.Rounds with
            {
                MinSteps = 60_000,
                Polish = new(Stages: 16, BudgetPart: 0.02, FirstProgress: 0.97),
            },
            Cooling = first.Cooling with
            {
                Temperature = new(
                    First: new(Roomy: 0.5, Crowded: 0.24, SlowFactor: 2),
                    Middle: new(Roomy: 0.05, Crowded: 0.05, SlowFactor: 1.5),
                    Last: 0.002
                ),
                MeltingUntil = new(Roomy: 0.1, Crowded: 0.1, SlowFactor: 3),
                FirstDownlinkHeat = new(Roomy: 1, Crowded: 11, SlowFactor: 5),
                LastDownlinkHeat = new(Roomy: 1, Crowded: 4.5, SlowFactor: 2),
                LatestFreeze = Tuned.Always(0.83),
                SlowRateRatio = 5,
            },
            Penalties = first.Penalties with
            {
                Deficit = new(
                    First: new(Roomy: 0.02, Crowded: 0.006),
                    Middle: new(Roomy: 0.12, Crowded: 0.04),
                    Last: 10
                ),
                FreesLoneSource = true,
            },
        };

    // It is cooler, since each link gains so little, and it gives more of its work to splitting links.
    private static SearchProfile Tight(SearchProfile usual, SearchProfile first) =>
        usual with
        {
            MoveOdds = [.. SharedOdds, (MoveKind.InterruptSource, 10), (MoveKind.AddLoad, 8)],
            MakesUpForCuts = Tuned.Always(0.2),
            Rounds = usual.Rounds with { MinSteps = 120_000, Polish = usual.Rounds.Polish with { BudgetPart = 0.1 } },
            Cooling = first.Cooling with
            {
                Temperature = new(First: new(Roomy: 0.15, Crowded: 0.04), Middle: Tuned.Always(0.02), Last: 0.0005),
            },
            Penalties = usual.Penalties with { TightWaitAcquisitions = 1000 },
        };
}
