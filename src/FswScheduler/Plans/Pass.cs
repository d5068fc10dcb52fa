using Fsw.Astro.Ephemerides;

namespace Fsw.Scheduler.Plans;

/// <summary>
/// A time, [start, end) on its own clock, in which a terminal can follow a partner without a break: within its travel
/// and its rates, and clear of the Sun. Where a plan has ephemerides, every link lies in a pass at both ends.
/// </summary>
/// <param name="Partner">A node, or <see cref="FarPlanet"/>.</param>
/// <param name="CentreAzimuthDeg">The gimbal stays within half a turn of this, which fixes its cable wrap.</param>
public readonly record struct Pass(TerminalId Terminal, long Partner, int StartS, int EndS, int CentreAzimuthDeg)
{
    /// <summary>Stands for every node at the other planet, because all lie in one direction.</summary>
    /// <remarks>
    /// Fitted orbits do not use it: they may be at more than two bodies, or at one as near as the Moon.
    /// </remarks>
    public const long FarPlanet = 0;

    public static long PartnerKey(Node node, Node partner) =>
        node.Body == partner.Body || node.Trajectory is FittedTrajectory ? partner.Id : FarPlanet;

    public override string ToString() => $"pass of terminal {Terminal} [{StartS}, {EndS})";
}
