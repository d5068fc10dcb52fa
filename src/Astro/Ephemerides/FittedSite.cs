namespace Fsw.Astro.Ephemerides;

/// <summary>A place on the Earth, which turns with the <see cref="EarthAxes"/> of its sky.</summary>
public sealed record FittedSite : FittedTrajectory
{
    private const double MaxFromSurfaceKm = 200;
    private const double QuaternionTolerance = 1e-9;

    public FittedSite(FittedSky sky, Vector3D fixedKm, Rotation localToFixed)
        : base(sky, Planet.Earth.Name)
    {
        FixedKm = fixedKm;
        LocalToFixed = localToFixed;
    }

    /// <summary>In the ITRF.</summary>
    public Vector3D FixedKm { get; }

    /// <summary>Turns a vector from east, north and up to the ITRF.</summary>
    public Rotation LocalToFixed { get; }

    public override string? Fault()
    {
        if (Sky.EarthAxes is null)
            return "it is a site, and the plan lacks the Earth's rotation";
        if (Math.Abs(FixedKm.Length - Planet.RadiusKm) is not <= MaxFromSurfaceKm)
            return $"the site is {FixedKm.Length:0} km from the Earth's centre";
        if (Math.Abs(LocalToFixed.Length - 1) is not <= QuaternionTolerance)
            return $"the length of the site's quaternion is {LocalToFixed.Length}, expected 1";
        return PlanetFault();
    }

    internal Rotation LocalToJ2000(double timeS) => Sky.EarthAxes!.At(timeS).FixedToJ2000 * LocalToFixed;

    internal override (Vector3D Km, Vector3D KmPerS) StateAt(double timeS)
    {
        var (fixedToJ2000, radPerS) = Sky.EarthAxes!.At(timeS);
        var km = fixedToJ2000.Apply(FixedKm);
        return (km, radPerS.Cross(km));
    }
}
