namespace Fsw.Scheduler.Search;

/// <summary>
/// Counts the search's work in a way that every processor agrees on. The weights follow measured time, so that a
/// step costs about the same on any plan.
/// </summary>
internal sealed class WorkMeter
{
    public const int VisitsPerStep = 128;

    public long Visits { get; private set; }

    public long Steps => Visits / VisitsPerStep;

    /// <summary>Looks at links or windows.</summary>
    public void Visit(int count) => Visits += count;

    /// <summary>Writes, times and scores slots.</summary>
    public void Write(int slots) => Visits += 8 * slots;

    /// <summary>Draws a move.</summary>
    public void Draw() => Visits += 16;
}
