using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Profiles;

/// <summary>The profiles that this program has.</summary>
internal static class SearchProfiles
{
    /// <summary>
    /// The search of every format 1 plan. It is released: any change to it strands the plans that use it.
    /// </summary>
    public static SearchProfile First { get; } =
        new()
        {
            Number = 1,
            MoveOdds =
            [
                (MoveKind.ShiftEdge, 16),
                (MoveKind.Slide, 14),
                (MoveKind.ChangeSender, 10),
                (MoveKind.ChangeReceiver, 8),
                (MoveKind.SwapSenders, 16),
                (MoveKind.SwapOrder, 5),
                (MoveKind.ShareLink, 6),
                (MoveKind.Insert, 6),
                (MoveKind.Drop, 4),
                (MoveKind.FillGap, 4),
                (MoveKind.MoveDownlinkTime, 22),
                (MoveKind.AddDownlink, 4),
            ],
            MakesUpForCuts = Tuned.Always(1.0 / 3),
            Rounds = new(Stages: 256, StepsPerLink: 300, MaxRounds: 64, RefiningProgress: 0.5, StartedProgress: 0.6),
            Cooling = new()
            {
                Temperature = new(
                    First: new(Roomy: 0.5, Crowded: 0.14),
                    Middle: new(Roomy: 0.06, Crowded: 0.05),
                    Last: 0.002
                ),
                MeltingHeat = new(Roomy: 16, Crowded: 1.6),
                MeltingUntil = Tuned.Always(0.1),
                FirstDownlinkHeat = new(Roomy: 1, Crowded: 11),
                LastDownlinkHeat = new(Roomy: 1, Crowded: 4.5),
                LatestFreeze = new(Roomy: 0.88, Crowded: 0.83),
                EarliestFreeze = 0.5,
                FreezingStepsPerNode = 220,
                RoomyLoad = 0.3,
                CrowdedLoad = 0.6,
                TunedRateRatio = 24,
            },
            Penalties = new()
            {
                Deficit = new(
                    First: new(Roomy: 0.02, Crowded: 0.006),
                    Middle: new(Roomy: 0.07, Crowded: 0.04),
                    Last: 10
                ),
                Delay = 1000,
                Change = 0.75,
                Deferral = 0.1,
                SpareDownlink = new(Roomy: 0.2, Crowded: 3.7),
                SpareDownlinkUntil = new(Roomy: 0.8, Crowded: 0.56),
            },
            Work = new(PerSlotWritten: 8, PerMoveDrawn: 16, PerNodeRepriced: 8),
        };

    public static SearchProfile Second { get; } = SecondProfile.From(First);

    /// <summary>
    /// The search of the traffic model. Its moves and temperatures are in <c>TrafficMoves</c>, and it takes only the
    /// rounds, the constraints' prices and the count of work from here.
    /// </summary>
    public static SearchProfile Traffic { get; } =
        First with
        {
            Number = 3,
            Model = PlanModel.Traffic,
            MoveOdds = [],
            Rounds = First.Rounds with { RefiningProgress = 0.25, StartedProgress = 0.3 },
        };

    private static readonly SearchProfile[] All = [First, Second, Traffic];

    /// <summary>What a plan of the newest format is packed for.</summary>
    public static SearchProfile NewestFor(PlanModel model) => All.Last(profile => profile.Model == model);

    /// <summary>
    /// Null if this program does not have it. A traffic plan that names no profile of its own has that model's first.
    /// </summary>
    /// <exception cref="InvalidDataException">The profile is one of another model.</exception>
    public static SearchProfile? Of(Plan plan)
    {
        if (plan.SearchProfile == First.Number)
            return All.First(profile => profile.Model == plan.Model);

        var found = Array.Find(All, profile => profile.Number == plan.SearchProfile);
        if (found is not null && found.Model != plan.Model)
            throw new InvalidDataException($"search profile {found.Number} is not one of the plan's model");
        return found;
    }
}
