using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Profiles;

/// <summary>
/// A numbered tuning of the search. A plan names its profile, and every node that has that profile computes the same
/// schedule. So a released profile never changes: better tuning, or a new move, is a new profile. That goes too for
/// the odds inside each move and for each constraint's price, which stand beside the code that uses them.
/// </summary>
internal sealed record SearchProfile
{
    public required int Number { get; init; }

    public PlanModel Model { get; init; }

    /// <summary>Each move is drawn in proportion to its odds. Their order is part of the profile.</summary>
    public required IReadOnlyList<(MoveKind Move, int Odds)> MoveOdds { get; init; }

    /// <summary>The chance that a move which has cut a downlink goes on to make up for it.</summary>
    public required Tuned MakesUpForCuts { get; init; }

    /// <summary>Whether a move that has left a source short of its share goes on to make up for it.</summary>
    public bool MakesUpForShares { get; init; }

    public required RoundTuning Rounds { get; init; }

    public required CoolingTuning Cooling { get; init; }

    public required PenaltyWeights Penalties { get; init; }

    public required WorkWeights Work { get; init; }

    /// <summary>The tuning that repairs use, if it is not this one.</summary>
    public SearchProfile? ForRepairs { get; init; }

    /// <summary>The tuning for a plan with <see cref="TightLimits"/>, if it is not this one.</summary>
    public SearchProfile? ForTightLimits { get; init; }

    public SearchProfile TunedFor(PlanIndex index, bool isRepair)
    {
        if (isRepair)
            return ForRepairs ?? this;
        return ForTightLimits is not null && TightLimits.AreIn(index) ? ForTightLimits : this;
    }
}

internal enum MoveKind : byte
{
    ShiftEdge,
    Slide,
    ChangeSender,
    ChangeReceiver,
    SwapSenders,
    SwapOrder,
    ShareLink,
    Insert,
    Drop,
    FillGap,
    MoveDownlinkTime,
    AddDownlink,
    InterruptSource,
    InterruptDownlink,
    AddLoad,
    SendEarlier,
}

/// <summary>How the budget is split. A round is one cooling, from progress 0, hot, to 1, frozen.</summary>
/// <param name="Stages">The steps by which a round's temperature falls.</param>
/// <param name="StepsPerLink">
/// A round takes this many steps times the links to the power 1.5, since each link has more places in a larger plan.
/// </param>
/// <param name="RefiningProgress">
/// The later half of the rounds warm the best schedule again, to this progress, and do not melt it.
/// </param>
/// <param name="StartedProgress">Heat would melt a schedule that the search was given, so that one starts here.</param>
internal sealed record RoundTuning(
    int Stages,
    int StepsPerLink,
    int MaxRounds,
    double RefiningProgress,
    double StartedProgress
)
{
    /// <summary>The least that a round takes. The construction may make far fewer links than limits call for.</summary>
    public int MinSteps { get; init; }

    public PolishTuning Polish { get; init; }
}

/// <summary>A last, cold round on the best schedule. With no stages there is none.</summary>
internal readonly record struct PolishTuning(int Stages, double BudgetPart, double FirstProgress);

/// <summary>What work costs, in visits: looks at one link or window. They follow measured time.</summary>
/// <param name="PerSlotWritten">To write, time and score one link.</param>
/// <param name="PerMoveDrawn">To choose a move.</param>
/// <param name="PerNodeRepriced">To set one node's prices, at the start of a stage.</param>
internal sealed record WorkWeights(int PerSlotWritten, int PerMoveDrawn, int PerNodeRepriced);
