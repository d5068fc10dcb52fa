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

    /// <summary>Along the local vertical at a place near the ellipsoid.</summary>
    public static Vector3D UpAt(Vector3D fromPlanetKm) =>
        fromPlanetKm with
        {
            Z = fromPlanetKm.Z / (1 - EccentricitySquared),
        };

    public override Vector3D FromPlanetKm(Instant time)
    {
        // The Earth rotation angle, and the leading terms of the pole's place: IERS Conventions 2010, 5.15 and 5.16.
        double turns = 0.7790572732640 + (1.00273781191135448 * time.SinceJ2000S / 86400),
            centuries = time.SinceJ2000S / (36525.0 * 86400);
        var pole =
            new Vector3D((2004.191898 - (0.4297829 * centuries)) * centuries, -22.4072747 * centuries * centuries, 0)
            * (PortableMath.RadPerDeg / 3600);
        double angleRad = (Math.Tau * (turns - Math.Floor(turns))) + (EastLongitudeDeg * PortableMath.RadPerDeg);
        var up = Vector3D.FromAngles(angleRad, LatitudeDeg * PortableMath.RadPerDeg);
        double normalKm = Planet.RadiusKm / Math.Sqrt(1 - (EccentricitySquared * up.Z * up.Z));
        var ofDateKm = (up * (normalKm + AltitudeKm)) - (Vector3D.UnitZ * (normalKm * EccentricitySquared * up.Z));
        return new Rotation(1, Vector3D.UnitZ.Cross(pole) * 0.5).Unit().Apply(ofDateKm);
    }

    public override string? Fault() =>
        this switch
        {
            { LatitudeDeg: not (>= -90 and <= 90) } => $"latitude is {LatitudeDeg}°, expected -90 to 90",
            { EastLongitudeDeg: not (>= -180 and <= 360) } => $"longitude is {EastLongitudeDeg}°, expected -180 to 360",
            { AltitudeKm: not (>= -1 and <= 50) } => $"altitude is {AltitudeKm} km, expected -1 to 50",
            _ => null,
        };
}
