using Fsw.Astro;
using Fsw.Astro.Pointing;

namespace Fsw.Scheduler.Plans;

/// <summary>
/// A link from before the plan's start, so its times are not positive. It tells where its terminals point and what
/// light is still on its way. One that ends at 0 is in progress, and the schedule goes on with it where it can.
/// </summary>
/// <param name="AcquiredS">When its acquisition ends, which is after 0 if the search is still under way.</param>
public readonly record struct CarriedLink(Link Link, double AcquiredS, int RangeS, Vector3D LineOfSight)
{
    /// <summary>Where the sender's gimbal stands when the link ends, in a plan with ephemerides.</summary>
    public GimbalAngles TxAngles { get; init; }

    /// <summary>Where the receiver's gimbal stands when the link ends there.</summary>
    public GimbalAngles RxAngles { get; init; }
}
