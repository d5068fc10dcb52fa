using System.Globalization;
using Fsw.Astro;

namespace Fsw.Ground.Sky.Planets.Theories;

/// <summary>
/// A body's longitude and latitude in arcseconds, and its distance in km, each as a sum of terms
/// A Tⁿ cos(φ + ω T + α T²). T is in Julian centuries of TDB since J2000, and the angle in radians.
/// A table has a line for each term: n, A, φ, ω and, unless it is 0, α.
/// </summary>
internal sealed class SphericalSeries(string longitudeTable, string latitudeTable, string distanceTable)
{
    private const double RadPerArcsec = Math.PI / (180 * 3600);

    private readonly Term[] _longitude = Parse(longitudeTable);
    private readonly Term[] _latitude = Parse(latitudeTable);
    private readonly Term[] _distance = Parse(distanceTable);

    /// <summary>In the axes of the theory's own ecliptic.</summary>
    public Vector3D Km(double centuries)
    {
        double longitudeRad = Sum(_longitude, centuries) * RadPerArcsec;
        double latitudeRad = Sum(_latitude, centuries) * RadPerArcsec;
        return Vector3D.FromAngles(longitudeRad, latitudeRad) * Sum(_distance, centuries);
    }

    private static double Sum(Term[] terms, double centuries)
    {
        // The small terms are last. Adding them first keeps their digits.
        double sum = 0;
        for (int index = terms.Length - 1; index >= 0; index--)
        {
            var term = terms[index];
            double angleRad = term.PhaseRad + ((term.Rate + (term.Quickening * centuries)) * centuries);
            double value = term.Amplitude * Math.Cos(angleRad);
            for (int power = 0; power < term.Power; power++)
                value *= centuries;
            sum += value;
        }

        return sum;
    }

    private static Term[] Parse(string table) => Array.ConvertAll(table.Split('\n'), ParseTerm);

    private static Term ParseTerm(string line)
    {
        string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new((int)Column(0), Column(1), Column(2), Column(3), Column(4));

        double Column(int index) => index < words.Length ? double.Parse(words[index], CultureInfo.InvariantCulture) : 0;
    }

    private readonly record struct Term(int Power, double Amplitude, double PhaseRad, double Rate, double Quickening);
}
