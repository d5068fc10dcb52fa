using Fsw.Ground.Sky.Elements.Propagation;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>What a TLE or an OMM says of an orbit.</summary>
internal sealed record ElementSet(Moment Epoch, MeanElements Elements, double BstarPerRadius)
{
    // An orbit at the surface makes 17.04.
    private const double MostRevPerDay = 20;
    private const double LeastRevPerDay = 1e-8;
    private const double MostEccentricity = 0.9999999;
    private const double MostBstar = 1000;
    private const double DayMin = 1440;

    /// <summary>Gives a field, by its key in an OMM, if it is a number in a range. Otherwise it refuses.</summary>
    public delegate double Field(string key, double least, double most);

    public static ElementSet Read(Moment epoch, Field field)
    {
        var elements = new MeanElements(
            field("MEAN_MOTION", LeastRevPerDay, MostRevPerDay) * Math.Tau / DayMin,
            field("ECCENTRICITY", 0, MostEccentricity),
            double.DegreesToRadians(field("INCLINATION", 0, 180)),
            double.DegreesToRadians(field("RA_OF_ASC_NODE", -360, 360)),
            double.DegreesToRadians(field("ARG_OF_PERICENTER", -360, 360)),
            double.DegreesToRadians(field("MEAN_ANOMALY", -360, 360))
        );
        return new(epoch, elements, field("BSTAR", -MostBstar, MostBstar));
    }

    /// <summary>Type 4 is SGP4-XP and type 6 is osculating. They look alike, and would fly far wrong.</summary>
    public static string? FaultOfEphemerisType(string type) =>
        type is "" or "0" or "1" or "2" or "3" or "SGP" or "SGP4"
            ? null
            : $"the ephemeris type is {Spelling.Quote(type)}, expected 0: only elements for SGP4 can be used";

    public Sgp4 ToPropagator() => new(Elements, BstarPerRadius, Epoch.ToUtc().SinceJ2000S);
}
