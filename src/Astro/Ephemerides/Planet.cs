using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Ephemerides;

/// <summary>
/// A body that nodes orbit or stand on. Vectors have the axes of the J2000 mean equator and equinox. Each
/// <see cref="FittedSky"/> has copies that move more precisely, and a copy is equal to its original.
/// </summary>
public sealed class Planet
{
    private const double AuKm = 149_597_870.7;
    private const double ObliquityRad = 23.43928 * PortableMath.RadPerDeg;

    // TT - UTC since 2017. The mean elements run on TT.
    private const double TerrestrialTimeLeadS = 69.184;

    private static readonly Rotation EclipticToEquator = Rotation.About(Vector3D.UnitX, ObliquityRad);

    private readonly MeanElements _atJ2000;
    private readonly MeanElements _perCentury;
    private readonly FittedCurve? _path;
    private readonly SkyClock? _clock;

    private Planet(
        string name,
        double radiusKm,
        double gmKm3PerS2,
        Rotation equatorToJ2000,
        MeanElements atJ2000,
        MeanElements perCentury,
        FittedCurve? path = null,
        SkyClock? clock = null
    )
    {
        Name = name;
        RadiusKm = radiusKm;
        GmKm3PerS2 = gmKm3PerS2;
        EquatorToJ2000 = equatorToJ2000;
        _atJ2000 = atJ2000;
        _perCentury = perCentury;
        _path = path;
        _clock = clock;
    }

    // The mean elements are JPL's "Keplerian Elements for Approximate Positions of the Major Planets", 1800-2050.
    public static Planet Earth { get; } =
        new(
            "earth",
            radiusKm: 6378.137,
            gmKm3PerS2: 398_600.4418,
            equatorToJ2000: Rotation.Identity,
            atJ2000: new(1.00000261, 0.01671123, -0.00001531, 100.46457166, 102.93768193, 0),
            perCentury: new(0.00000562, -0.00004392, -0.01294668, 35999.37244981, 0.32327364, 0)
        );

    public static Planet Mars { get; } =
        new(
            "mars",
            radiusKm: 3396.19,
            gmKm3PerS2: 42_828.37,
            equatorToJ2000: EquatorOfPole(rightAscensionDeg: 317.681, declinationDeg: 52.887),
            atJ2000: new(1.52371034, 0.09339410, 1.84969142, -4.55343205, -23.94362959, 49.55953891),
            perCentury: new(0.00001847, 0.00007882, -0.00813131, 19140.30268499, 0.44441088, -0.29257343)
        );

    /// <summary>
    /// What a fitted orbit can be about. Beyond its fitted path, the Moon is taken to be at the Earth.
    /// </summary>
    internal static IReadOnlyList<Planet> Centres { get; } =
    [
        Earth,
        new("moon", radiusKm: 1737.4, gmKm3PerS2: 4902.8, Rotation.Identity, Earth._atJ2000, Earth._perCentury),
        Mars,
        new("sun", radiusKm: 695_700, gmKm3PerS2: 1.3271244e11, Rotation.Identity, default, default),
    ];

    public string Name { get; }

    /// <summary>At the equator.</summary>
    public double RadiusKm { get; }

    public double GmKm3PerS2 { get; }

    /// <summary>Turns a vector from the planet's own equatorial frame, which does not spin, to J2000.</summary>
    public Rotation EquatorToJ2000 { get; }

    /// <summary>Whether its place is known precisely.</summary>
    internal bool IsPlaced => _path is not null || IsSun;

    private bool IsSun => _atJ2000.AxisAu == 0;

    public static bool operator ==(Planet? a, Planet? b) => a?.Name == b?.Name;

    public static bool operator !=(Planet? a, Planet? b) => !(a == b);

    public static Planet? Named(string name)
    {
        if (name == Earth.Name)
            return Earth;
        if (name == Mars.Name)
            return Mars;
        return null;
    }

    public override bool Equals(object? obj) => this == obj as Planet;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public Vector3D FromSunKm(Instant time)
    {
        if (IsSun)
            return default;
        if (_path is null || _clock is null)
            return MeanFromSunKm(time);

        double timeS = _clock.SecondsAt(time);
        return _path.NearestS(timeS) == timeS ? _path.At(timeS).Km : MeanFromSunKm(time);
    }

    internal Planet Following(FittedCurve? path, SkyClock clock) =>
        new(Name, RadiusKm, GmKm3PerS2, EquatorToJ2000, _atJ2000, _perCentury, path, clock);

    /// <summary>From the Sun, at a time on its sky's clock. The Sun itself has no path.</summary>
    internal (Vector3D Km, Vector3D KmPerS) FittedStateAt(double timeS) => _path?.At(timeS) ?? default;

    private Vector3D MeanFromSunKm(Instant time)
    {
        double centuries = (time.SinceJ2000S + TerrestrialTimeLeadS) / Instant.JulianCenturyS;
        var mean = _atJ2000.After(centuries, _perCentury);
        var elements = new OrbitalElements(
            SemiMajorAxisKm: mean.AxisAu * AuKm,
            Eccentricity: mean.Eccentricity,
            InclinationDeg: mean.InclinationDeg,
            AscendingNodeDeg: mean.NodeDeg,
            ArgumentOfPeriapsisDeg: mean.PerihelionDeg - mean.NodeDeg,
            MeanAnomalyDeg: mean.LongitudeDeg - mean.PerihelionDeg
        );
        return EclipticToEquator.Apply(elements.PositionKm());
    }

    private static Rotation EquatorOfPole(double rightAscensionDeg, double declinationDeg) =>
        Rotation.About(Vector3D.UnitZ, (90 + rightAscensionDeg) * PortableMath.RadPerDeg)
        * Rotation.About(Vector3D.UnitX, (90 - declinationDeg) * PortableMath.RadPerDeg);

    private readonly record struct MeanElements(
        double AxisAu,
        double Eccentricity,
        double InclinationDeg,
        double LongitudeDeg,
        double PerihelionDeg,
        double NodeDeg
    )
    {
        public MeanElements After(double centuries, in MeanElements perCentury) =>
            new(
                AxisAu + (perCentury.AxisAu * centuries),
                Eccentricity + (perCentury.Eccentricity * centuries),
                InclinationDeg + (perCentury.InclinationDeg * centuries),
                LongitudeDeg + (perCentury.LongitudeDeg * centuries),
                PerihelionDeg + (perCentury.PerihelionDeg * centuries),
                NodeDeg + (perCentury.NodeDeg * centuries)
            );
    }
}
