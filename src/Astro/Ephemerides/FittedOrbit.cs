namespace Fsw.Astro.Ephemerides;

/// <summary>A fitted path about a body. A node that is the body itself has a path of zeros.</summary>
public sealed record FittedOrbit : FittedTrajectory
{
    /// <param name="body">One of <see cref="FittedSky.BodyNames"/>.</param>
    public FittedOrbit(FittedSky sky, string body, FittedCurve path)
        : base(sky, body) => Path = path;

    public FittedCurve Path { get; }

    public override string? Fault() => PlanetFault() ?? Path.Fault();

    internal override (Vector3D Km, Vector3D KmPerS) StateAt(double timeS)
    {
        double nearestS = Path.NearestS(timeS);
        var (km, kmPerS) = Path.At(nearestS);
        if (nearestS == timeS || km.Length < Planet.RadiusKm)
            return (km, kmPerS);
        return Coast.From(km, kmPerS, Planet, timeS - nearestS);
    }
}
