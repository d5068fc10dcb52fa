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

    public required RoundTuning Rounds { get; init; }

    public required CoolingTuning Cooling { get; init; }

    public required PenaltyWeights Penalties { get; init; }

    public required WorkWeights Work { get; init; }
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
);

/// <summary>What work costs, in visits: looks at one link or window. They follow measured time.</summary>
/// <param name="PerSlotWritten">To write, time and score one link.</param>
/// <param name="PerMoveDrawn">To choose a move.</param>
/// <param name="PerNodeRepriced">To set one node's prices, at the start of a stage.</param>
internal sealed record WorkWeights(int PerSlotWritten, int PerMoveDrawn, int PerNodeRepriced);
