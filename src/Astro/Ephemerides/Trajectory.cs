namespace Fsw.Astro.Ephemerides;

/// <summary>Where a node is over time, on J2000 axes.</summary>
public abstract record Trajectory(Planet Planet)
{
    /// <summary>How many states it takes to store.</summary>
    public virtual int StateCount => 1;

    public abstract Vector3D FromPlanetKm(Instant time);

    public Vector3D FromSunKm(Instant time) => Planet.FromSunKm(time) + FromPlanetKm(time);

    /// <summary>To another node at the same instant, with no light time.</summary>
    public Vector3D TowardKm(Trajectory other, Instant time) =>
        Planet == other.Planet
            ? other.FromPlanetKm(time) - FromPlanetKm(time)
            : other.FromSunKm(time) - FromSunKm(time);

    /// <summary>What is wrong with the trajectory's figures, or null if nothing is.</summary>
    public abstract string? Fault();
}
