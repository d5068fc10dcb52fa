using Fsw.Scheduler.Profiles;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Counts the search's work in a way that every processor agrees on. The unit is a visit: a look at one link or
/// window. The weights follow measured time, so that a step costs about the same on any plan.
/// </summary>
internal sealed class WorkMeter(WorkWeights weights)
{
    public const int VisitsPerStep = 128;

    private readonly int _perSlotWritten = weights.PerSlotWritten;
    private readonly int _perMoveDrawn = weights.PerMoveDrawn;
    private readonly int _perNodeRepriced = weights.PerNodeRepriced;

    public long Visits { get; private set; }

    public long Steps => Visits / VisitsPerStep;

    public void Visit(int count) => Visits += count;

    public void WriteSlots(int slots) => Visits += _perSlotWritten * slots;

    public void DrawMove() => Visits += _perMoveDrawn;

    public void Reprice(int nodes) => Visits += _perNodeRepriced * nodes;
}
