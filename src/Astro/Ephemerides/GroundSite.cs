using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Ephemerides;

/// <summary>
/// A place on the WGS 84 ellipsoid, turned by the Earth's rotation and precession. Nutation, polar motion and
/// UT1 - UTC are left out, which moves the site by less than a kilometre.
/// </summary>
public sealed record GroundSite(double LatitudeDeg, double EastLongitudeDeg, double AltitudeKm)
    : Trajectory(Planet.Earth)
{
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);
    private const double MinAltitudeKm = -1;
    private const double MaxAltitudeKm = 50;

    // The Earth rotation angle: IERS Conventions 2010, 5.15.
    private const double TurnsAtJ2000 = 0.7790572732640;
    private const double TurnsPerDay = 1.00273781191135448;

    private const double RadPerArcsecond = PortableMath.RadPerDeg / 3600;

    /// <summary>Along the local vertical at a place near the ellipsoid.</summary>
    public static Vector3D UpAt(Vector3D fromPlanetKm) =>
        fromPlanetKm with
        {
            Z = fromPlanetKm.Z / (1 - EccentricitySquared),
        };

    public override Vector3D FromPlanetKm(Instant time)
    {
        double angleRad = EarthRotationRad(time) + (EastLongitudeDeg * PortableMath.RadPerDeg);
        var up = Vector3D.FromAngles(angleRad, LatitudeDeg * PortableMath.RadPerDeg);

        // The vertical meets the Earth's axis this far from the ellipsoid, and not at the centre.
        double normalKm = Planet.RadiusKm / Math.Sqrt(1 - (EccentricitySquared * up.Z * up.Z));
        double belowCentreKm = normalKm * EccentricitySquared * up.Z;
        var ofDateKm = (up * (normalKm + AltitudeKm)) - (Vector3D.UnitZ * belowCentreKm);
        return OfDateToJ2000(time).Apply(ofDateKm);
    }

    public override string? Fault()
    {
        if (LatitudeDeg is not (>= -90 and <= 90))
            return $"latitude is {LatitudeDeg}°, expected -90 to 90";
        if (EastLongitudeDeg is not (>= -180 and <= 360))
            return $"longitude is {EastLongitudeDeg}°, expected -180 to 360";
        if (AltitudeKm is not (>= MinAltitudeKm and <= MaxAltitudeKm))
            return $"altitude is {AltitudeKm} km, expected {MinAltitudeKm} to {MaxAltitudeKm}";
        return null;
    }

    private static double EarthRotationRad(Instant time)
    {
        double turns = TurnsAtJ2000 + (TurnsPerDay * time.SinceJ2000S / Instant.DayS);
        return Math.Tau * (turns - Math.Floor(turns));
    }

    /// <summary>The small rotation that takes +Z to where precession has moved the pole.</summary>
    private static Rotation OfDateToJ2000(Instant time)
    {
        // The leading terms of the pole's place: IERS Conventions 2010, 5.16.
        double centuries = time.SinceJ2000S / Instant.JulianCenturyS;
        double xArcseconds = (2004.191898 - (0.4297829 * centuries)) * centuries;
        double yArcseconds = -22.4072747 * centuries * centuries;
        var poleRad = new Vector3D(xArcseconds, yArcseconds, 0) * RadPerArcsecond;
        return new Rotation(1, Vector3D.UnitZ.Cross(poleRad) * 0.5).Unit();
    }
}
