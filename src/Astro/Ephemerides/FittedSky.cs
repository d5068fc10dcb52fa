namespace Fsw.Astro.Ephemerides;

/// <summary>What the fitted trajectories of one plan share: their clock, and the motion of their bodies.</summary>
public sealed class FittedSky
{
    private readonly Planet[] _planets;

    /// <param name="fromSun">For each of <see cref="BodyNames"/>, its path about the Sun, or null if unused.</param>
    /// <param name="earthAxes">Null if there is no site.</param>
    public FittedSky(SkyClock clock, IReadOnlyList<FittedCurve?> fromSun, EarthAxes? earthAxes)
    {
        Invariant.Check(fromSun.Count == BodyNames.Count, "a sky has a path or null for each body");
        Clock = clock;
        FromSun = fromSun;
        EarthAxes = earthAxes;
        _planets = [.. Planet.Centres.Select((planet, body) => planet.Following(fromSun[body], clock))];
    }

    /// <summary>What an orbit can be about. A packed plan has their paths in this order.</summary>
    public static IReadOnlyList<string> BodyNames { get; } = [.. Planet.Centres.Select(planet => planet.Name)];

    public SkyClock Clock { get; }

    public IReadOnlyList<FittedCurve?> FromSun { get; }

    public EarthAxes? EarthAxes { get; }

    /// <summary>Every curve that it holds.</summary>
    public IEnumerable<FittedCurve> Curves =>
        FromSun.Concat([EarthAxes?.Meridian, EarthAxes?.Pole]).OfType<FittedCurve>();

    /// <summary>One of <see cref="BodyNames"/>, moving as this sky has it.</summary>
    public Planet PlanetNamed(string name) => _planets.Single(planet => planet.Name == name);

    /// <summary>What is wrong with its figures, or null if nothing is.</summary>
    public string? Fault() =>
        Clock.Fault() ?? Curves.Select(curve => curve.Fault()).FirstOrDefault(fault => fault is not null);
}
