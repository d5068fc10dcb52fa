using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>The sky in a mount's frame, over the seconds since a slew's start.</summary>
public interface ISlewScene
{
    GimbalAngles TargetAt(double sinceS);

    /// <summary>A unit vector.</summary>
    Vector3D SunAt(double sinceS);
}

/// <param name="ReadyS">When the gimbal follows the target and a search can start, in seconds since the slew's start.</param>
public readonly record struct Slew(SlewPath Path, double ReadyS);

/// <summary>Plans slews that keep clear of the Sun. The scheduler and the PAT controller both use it, so their times agree.</summary>
public static class SlewPlanner
{
    // The fastest that the Sun crosses the frame of a spacecraft that faces the planet from a low orbit.
    private const double SunRadPerS = 0.08 * PortableMath.RadPerDeg;
    private const double LeastStepRad = 0.25 * PortableMath.RadPerDeg;
    private const int Detours = 16;

    /// <summary>The quickest clear slew to a moving target, or null if none is found.</summary>
    /// <param name="notBeforeS">The gimbal waits where the target will be at this time, if it is early.</param>
    /// <param name="marginDeg">Added to the keep-out.</param>
    public static Slew? Plan<TScene>(
        GimbalSpec gimbal,
        GimbalAngles from,
        in TScene scene,
        double notBeforeS,
        double marginDeg
    )
        where TScene : struct, ISlewScene, allows ref struct
    {
        var direct = Meet(gimbal, from, scene, notBeforeS, detour: -1, default);
        if (gimbal.SunKeepOutDeg == 0)
            return direct;

        // A gimbal that is already too near may leave, but not come nearer.
        double keepOutRad = (gimbal.SunKeepOutDeg + marginDeg) * PortableMath.RadPerDeg;
        double leastRad = Math.Min(keepOutRad, from.Direction.AngleToRad(scene.SunAt(0)) - LeastStepRad);
        if (direct is not { } straight || IsClear(straight, scene, leastRad))
            return direct;

        var halfway = straight.Path.At(straight.Path.DurationS / 2).Angles;
        var sun = (GimbalAngles.Toward(scene.SunAt(straight.Path.DurationS / 2), halfway.AzimuthRad), keepOutRad);
        Slew? best = null;
        for (int detour = 0; detour < Detours; detour++)
        {
            if (
                Meet(gimbal, from, scene, notBeforeS, detour, sun) is { } slew
                && !(slew.ReadyS >= best?.ReadyS)
                && IsClear(slew, scene, leastRad)
            )
            {
                best = slew;
            }
        }

        return best;
    }

    private static Slew? Meet<TScene>(
        GimbalSpec gimbal,
        GimbalAngles from,
        in TScene scene,
        double notBeforeS,
        int detour,
        (GimbalAngles At, double KeepOutRad) sun
    )
        where TScene : struct, ISlewScene, allows ref struct
    {
        double readyS = Math.Max(notBeforeS, GimbalSpec.SettleS);
        for (int round = 0; round < 16; round++)
        {
            var to = gimbal.Clamp(scene.TargetAt(readyS - GimbalSpec.SettleS));
            var (via, thenVia) = detour < 0 ? (to, to) : Waypoints(from, to, detour, sun.At, sun.KeepOutRad);
            var path = new SlewPath(gimbal, from, gimbal.Clamp(via), gimbal.Clamp(thenVia), to);
            if (path.DurationS + GimbalSpec.SettleS <= readyS)
                return new(path, readyS);
            readyS = path.DurationS + GimbalSpec.SettleS + 0.25;
        }

        return null;
    }

    // A detour's four bits choose the side, the axis to step aside on, a V or a U, and how wide to go.
    private static (GimbalAngles, GimbalAngles) Waypoints(
        GimbalAngles from,
        GimbalAngles to,
        int detour,
        GimbalAngles sun,
        double keepOutRad
    )
    {
        double asideRad = (keepOutRad + ((detour & 8) == 0 ? 0.1 : 0.45)) * ((detour & 1) == 0 ? 1 : -1);
        bool isV = (detour & 4) == 0;
        if ((detour & 2) == 0)
        {
            var past = sun with { ElevationRad = sun.ElevationRad + asideRad };
            return isV
                ? (past, past)
                : (past with { AzimuthRad = from.AzimuthRad }, past with { AzimuthRad = to.AzimuthRad });
        }

        var beside = sun with
        {
            AzimuthRad = sun.AzimuthRad + (asideRad / Math.Max(0.3, PortableMath.Cos(sun.ElevationRad))),
        };
        return isV
            ? (beside, beside)
            : (beside with { ElevationRad = from.ElevationRad }, beside with { ElevationRad = to.ElevationRad });
    }

    // Each step is as long as the gimbal and the Sun together need to close the gap, so no crossing is missed.
    private static bool IsClear<TScene>(in Slew slew, in TScene scene, double keepOutRad)
        where TScene : struct, ISlewScene, allows ref struct
    {
        double peakRadPerS = slew.Path.PeakRadPerS;
        for (double sinceS = 0; sinceS < slew.ReadyS; )
        {
            double gapRad = slew.Path.At(sinceS).Angles.Direction.AngleToRad(scene.SunAt(sinceS)) - keepOutRad;
            if (gapRad < 0)
                return false;
            sinceS += Math.Max(gapRad, LeastStepRad) / (SunRadPerS + (sinceS < slew.Path.DurationS ? peakRadPerS : 0));
        }

        return true;
    }
}
