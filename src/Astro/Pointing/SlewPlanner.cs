using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>The sky in a mount's frame, over the seconds since a slew's start.</summary>
public interface ISlewScene
{
    GimbalAngles TargetAt(double sinceS);

    /// <summary>A unit vector.</summary>
    Vector3D SunAt(double sinceS);
}

/// <param name="ReadyS">
/// When the gimbal follows the target and a search can start, in seconds since the slew's start.
/// </param>
public readonly record struct Slew(SlewPath Path, double ReadyS);

/// <summary>
/// Plans slews that keep clear of the Sun. The scheduler and the PAT controller both use it, so their times agree.
/// The scheduler counts each look at the scene as work, so one look more or fewer would change its schedules.
/// </summary>
public static class SlewPlanner
{
    // The fastest that the Sun crosses the frame of a spacecraft that faces the planet from a low orbit.
    private const double SunRadPerS = 0.08 * PortableMath.RadPerDeg;

    // The finest step at which a path is checked against the Sun.
    private const double MinStepRad = 0.25 * PortableMath.RadPerDeg;

    // A target that is not caught in this many rounds is given up. Each round allows a little more time than the last
    // one needed.
    private const int MaxInterceptRounds = 16;
    private const double InterceptSlackS = 0.25;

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
        var direct = Intercept(gimbal, from, scene, notBeforeS, detour: null);
        if (gimbal.SunKeepOutDeg == 0)
            return direct;

        // A gimbal that is already too near may leave, but not come nearer.
        double keepOutRad = (gimbal.SunKeepOutDeg + marginDeg) * PortableMath.RadPerDeg;
        var sunAtStart = scene.SunAt(0);
        double minSunAngleRad = Math.Min(keepOutRad, from.Direction.AngleToRad(sunAtStart) - MinStepRad);
        if (direct is not { } straight)
            return null;
        if (IsClear(straight, scene, minSunAngleRad))
            return direct;

        var sun = SunAtHalfway(straight.Path, scene);
        Slew? best = null;
        for (int number = 0; number < SunDetour.Count; number++)
        {
            var found = Intercept(gimbal, from, scene, notBeforeS, new SunDetour(number, sun, keepOutRad));
            if (found is not { } slew)
                continue;

            // Only a slew that would be the best is checked against the Sun.
            bool isQuickest = best is null || slew.ReadyS < best.Value.ReadyS;
            if (!isQuickest)
                continue;
            if (IsClear(slew, scene, minSunAngleRad))
                best = slew;
        }

        return best;
    }

    /// <summary>Aims at where the target will be, later and later, until the gimbal can get there in time.</summary>
    /// <param name="detour">Null to go straight there.</param>
    private static Slew? Intercept<TScene>(
        GimbalSpec gimbal,
        GimbalAngles from,
        in TScene scene,
        double notBeforeS,
        SunDetour? detour
    )
        where TScene : struct, ISlewScene, allows ref struct
    {
        double readyS = Math.Max(notBeforeS, GimbalSpec.SettleS);
        for (int round = 0; round < MaxInterceptRounds; round++)
        {
            var target = scene.TargetAt(readyS - GimbalSpec.SettleS);
            var to = gimbal.Clamp(target);
            var (via, thenVia) = detour?.Waypoints(from, to) ?? (to, to);
            var path = new SlewPath(gimbal, from, gimbal.Clamp(via), gimbal.Clamp(thenVia), to);
            double neededS = path.DurationS + GimbalSpec.SettleS;
            if (neededS <= readyS)
                return new(path, readyS);
            readyS = neededS + InterceptSlackS;
        }

        return null;
    }

    /// <summary>The Sun's angles when a path is half flown, on the wrap that the gimbal is then on.</summary>
    private static GimbalAngles SunAtHalfway<TScene>(in SlewPath path, in TScene scene)
        where TScene : struct, ISlewScene, allows ref struct
    {
        double halfwayS = path.DurationS / 2;
        var sun = scene.SunAt(halfwayS);
        return GimbalAngles.Toward(sun, path.At(halfwayS).Angles.AzimuthRad);
    }

    // Each step is as long as the gimbal and the Sun together need to close the gap, so no crossing is missed.
    private static bool IsClear<TScene>(in Slew slew, in TScene scene, double minSunAngleRad)
        where TScene : struct, ISlewScene, allows ref struct
    {
        double peakRadPerS = slew.Path.PeakRadPerS;
        double sinceS = 0;
        while (sinceS < slew.ReadyS)
        {
            var lineOfSight = slew.Path.At(sinceS).Angles.Direction;
            var sun = scene.SunAt(sinceS);
            double gapRad = lineOfSight.AngleToRad(sun) - minSunAngleRad;
            if (gapRad < 0)
                return false;

            double gimbalRadPerS = sinceS < slew.Path.DurationS ? peakRadPerS : 0;
            sinceS += Math.Max(gapRad, MinStepRad) / (SunRadPerS + gimbalRadPerS);
        }

        return true;
    }
}
