using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Ephemerides;

/// <summary>
/// A two-body orbit. Its elements hold at <paramref name="Epoch"/> and refer to the planet's equator.
/// </summary>
public sealed record KeplerOrbit(Planet Planet, Instant Epoch, OrbitalElements Elements) : Trajectory(Planet)
{
    public override Vector3D FromPlanetKm(Instant time)
    {
        double axisKm = Elements.SemiMajorAxisKm;
        double meanMotionRadPerS = Math.Sqrt(Planet.GmKm3PerS2 / (axisKm * axisKm * axisKm));
        double sweptRad = meanMotionRadPerS * time.SecondsSince(Epoch);
        var now = Elements with { MeanAnomalyDeg = Elements.MeanAnomalyDeg + (sweptRad * PortableMath.DegPerRad) };
        return Planet.EquatorToJ2000.Apply(now.PositionKm());
    }

    public override string? Fault()
    {
        var (axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg) = Elements;
        if (!double.IsFinite(axisKm + inclinationDeg + nodeDeg + periapsisDeg + anomalyDeg))
            return "an element is not a number";
        if (eccentricity is not (>= 0 and < 1))
            return $"eccentricity is {eccentricity}, expected 0 up to 1";
        double periapsisKm = axisKm * (1 - eccentricity);
        if (periapsisKm > Planet.RadiusKm)
            return null;
        return $"periapsis is {periapsisKm:0} km from the centre, "
            + $"inside {Planet.Name}'s radius of {Planet.RadiusKm:0} km";
    }
}
