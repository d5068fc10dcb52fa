namespace Fsw.Astro.Ephemerides;

/// <summary>A trajectory that the ground has fitted to its precise models, on the axes of the GCRF.</summary>
public abstract record FittedTrajectory : Trajectory
{
    private protected FittedTrajectory(FittedSky sky, string body)
        : base(sky.PlanetNamed(body)) => Sky = sky;

    public FittedSky Sky { get; }

    public sealed override Vector3D FromPlanetKm(Instant time) => StateAt(Sky.Clock.SecondsAt(time)).Km;

    /// <summary>From its planet, at a time on the sky's clock.</summary>
    internal abstract (Vector3D Km, Vector3D KmPerS) StateAt(double timeS);

    private protected string? PlanetFault() => Planet.IsPlaced ? null : $"the plan lacks the path of {Planet.Name}";
}
