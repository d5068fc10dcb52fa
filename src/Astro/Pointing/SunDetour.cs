using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>One of the ways for a slew to go round the Sun.</summary>
/// <param name="number">From 0 to below <see cref="Count"/>. Each of its four bits makes one choice.</param>
/// <param name="sun">Where the Sun stands in the gimbal's angles.</param>
internal readonly struct SunDetour(int number, GimbalAngles sun, double keepOutRad)
{
    public const int Count = 16;

    // How far beyond the keep-out the waypoints lie.
    private const double NarrowClearanceRad = 0.1;
    private const double WideClearanceRad = 0.45;

    // Near the zenith a step in azimuth covers little sky. This bounds how much longer the step is made for that.
    private const double MinElevationCosine = 0.3;

    private bool IsOnNegativeSide => (number & 1) != 0;

    private bool StepsAsideInAzimuth => (number & 2) != 0;

    /// <summary>A V goes through one point beside the Sun. A U steps aside, runs past the Sun and steps back.</summary>
    private bool IsV => (number & 4) == 0;

    private bool IsWide => (number & 8) != 0;

    public (GimbalAngles Via, GimbalAngles ThenVia) Waypoints(GimbalAngles from, GimbalAngles to)
    {
        var beside = BesideSun();
        if (IsV)
            return (beside, beside);
        if (StepsAsideInAzimuth)
            return (new(beside.AzimuthRad, from.ElevationRad), new(beside.AzimuthRad, to.ElevationRad));
        return (new(from.AzimuthRad, beside.ElevationRad), new(to.AzimuthRad, beside.ElevationRad));
    }

    private GimbalAngles BesideSun()
    {
        double clearanceRad = IsWide ? WideClearanceRad : NarrowClearanceRad;
        double side = IsOnNegativeSide ? -1 : 1;
        double asideRad = (keepOutRad + clearanceRad) * side;
        if (!StepsAsideInAzimuth)
            return new(sun.AzimuthRad, sun.ElevationRad + asideRad);

        double skyPerAzimuth = Math.Max(MinElevationCosine, PortableMath.Cos(sun.ElevationRad));
        return new(sun.AzimuthRad + (asideRad / skyPerAzimuth), sun.ElevationRad);
    }
}
