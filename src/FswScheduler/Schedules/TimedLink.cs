using Fsw.Astro;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>
/// A link of a legal schedule, with the times that the retargeting model gives it. All are on the sender's clock.
/// </summary>
public sealed record TimedLink
{
    public required Link Link { get; init; }

    public required double RateMbps { get; init; }

    public required int RangeS { get; init; }

    /// <summary>
    /// How much later everything happens at the receiver: the range, or 0 if the plan has no light time.
    /// </summary>
    public required int ShiftS { get; init; }

    /// <summary>From sender to receiver in the window that the link starts in, or zero where it is unknown.</summary>
    public required Vector3D LineOfSight { get; init; }

    /// <summary>
    /// When both terminals have slewed and the search starts. It is before 0 for a link that starts locked.
    /// </summary>
    public required double SearchStartS { get; init; }

    /// <summary>When the search ends, which is after the end of a link that is too short.</summary>
    public required double AcquiredS { get; init; }

    internal int Window { get; init; }

    public double DataStartS => Math.Min(Math.Max(AcquiredS, Link.StartS), Link.EndS);

    public double EffectiveS => Link.EndS - DataStartS;

    /// <summary>How much later than the sender one of its two nodes holds it.</summary>
    public int ShiftAt(long node) => Link.Rx.Node == node ? ShiftS : 0;

    /// <summary>The line of sight from one of its terminals. Where it is unknown, both ends take +X.</summary>
    public Vector3D SightFrom(TerminalId terminal)
    {
        if (LineOfSight.IsZero)
            return Vector3D.UnitX;
        return terminal == Link.Tx ? LineOfSight : -LineOfSight;
    }
}
