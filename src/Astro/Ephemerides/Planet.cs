using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Ephemerides;

/// <summary>A planet that nodes orbit or stand on. Vectors have the axes of the J2000 mean equator and equinox.</summary>
public sealed class Planet
{
    private const double AuKm = 149_597_870.7;
    private const double CenturyS = 36525.0 * 86400;

    // TT - UTC since 2017. The mean elements run on TT.
    private const double TerrestrialTimeLeadS = 69.184;

    private static readonly Rotation EclipticToEquator = Rotation.About(
        Vector3D.UnitX,
        23.43928 * PortableMath.RadPerDeg
    );

    private readonly MeanElements _atJ2000;
    private readonly MeanElements _perCentury;

    private Planet(
        string name,
        double radiusKm,
        double gmKm3PerS2,
        Rotation equatorToJ2000,
        MeanElements atJ2000,
        MeanElements perCentury
    )
    {
        Name = name;
        RadiusKm = radiusKm;
        GmKm3PerS2 = gmKm3PerS2;
        EquatorToJ2000 = equatorToJ2000;
        _atJ2000 = atJ2000;
        _perCentury = perCentury;
    }

    // The mean elements are JPL's "Keplerian Elements for Approximate Positions of the Major Planets", 1800-2050.
    public static Planet Earth { get; } =
        new(
            "earth",
            6378.137,
            398_600.4418,
            Rotation.Identity,
            new(1.00000261, 0.01671123, -0.00001531, 100.46457166, 102.93768193, 0),
            new(0.00000562, -0.00004392, -0.01294668, 35999.37244981, 0.32327364, 0)
        );

    public static Planet Mars { get; } =
        new(
            "mars",
            3396.19,
            42_828.37,
            EquatorOfPole(317.681, 52.887),
            new(1.52371034, 0.09339410, 1.84969142, -4.55343205, -23.94362959, 49.55953891),
            new(0.00001847, 0.00007882, -0.00813131, 19140.30268499, 0.44441088, -0.29257343)
        );

    public string Name { get; }

    /// <summary>At the equator.</summary>
    public double RadiusKm { get; }

    public double GmKm3PerS2 { get; }

    /// <summary>Turns a vector from the planet's own equatorial frame, which does not spin, to J2000.</summary>
    public Rotation EquatorToJ2000 { get; }

    public static Planet? Named(string name) =>
        name == Earth.Name ? Earth
        : name == Mars.Name ? Mars
        : null;

    public Vector3D FromSunKm(Instant time)
    {
        double centuries = (time.SinceJ2000S + TerrestrialTimeLeadS) / CenturyS;
        double nodeDeg = _atJ2000.NodeDeg + (_perCentury.NodeDeg * centuries);
        double perihelionDeg = _atJ2000.PerihelionDeg + (_perCentury.PerihelionDeg * centuries);
        var elements = new OrbitalElements(
            (_atJ2000.AxisAu + (_perCentury.AxisAu * centuries)) * AuKm,
            _atJ2000.Eccentricity + (_perCentury.Eccentricity * centuries),
            _atJ2000.InclinationDeg + (_perCentury.InclinationDeg * centuries),
            nodeDeg,
            perihelionDeg - nodeDeg,
            _atJ2000.LongitudeDeg + (_perCentury.LongitudeDeg * centuries) - perihelionDeg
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
    );
}
