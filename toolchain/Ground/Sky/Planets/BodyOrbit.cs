namespace Fsw.Ground.Sky.Planets;

/// <summary>A body's own centre.</summary>
public sealed class BodyOrbit(Body body, SolarSystem planets) : Orbit
{
    public override Body Centre => body;

    public override StateVector At(Moment time) => default;

    public override IReadOnlyList<string> Check(Moment start, Moment until) => planets.Check(start, until);
}
