namespace Fsw.Astro.Ephemerides;

/// <summary>Light time and early slews reach a little past an ephemeris's ends. Two-body motion serves there.</summary>
internal static class Coast
{
    private const double MaxCoastS = 7200;
    private const double MaxStepS = 120;

    /// <summary>By the Runge-Kutta-Nyström method of fourth order. It goes no further than two hours.</summary>
    public static (Vector3D Km, Vector3D KmPerS) From(Vector3D km, Vector3D kmPerS, Planet planet, double durationS)
    {
        durationS = Math.Clamp(durationS, -MaxCoastS, MaxCoastS);
        int steps = (int)Math.Ceiling(Math.Abs(durationS) / MaxStepS);
        double stepS = durationS / steps;
        for (int step = 0; step < steps; step++)
        {
            // The velocity that a step would gain at the gravity of its start, its middle and its end.
            var first = GravityKmPerS2(planet, km) * stepS;
            var middleKm = km + ((kmPerS + (first * 0.25)) * (stepS / 2));
            var middle = GravityKmPerS2(planet, middleKm) * stepS;
            var lastKm = km + ((kmPerS + (middle * 0.5)) * stepS);
            var last = GravityKmPerS2(planet, lastKm) * stepS;

            var meanKmPerS = kmPerS + ((first + (middle * 2)) * (1.0 / 6));
            km += meanKmPerS * stepS;
            kmPerS += (first + (middle * 4) + last) * (1.0 / 6);
        }

        return (km, kmPerS);
    }

    private static Vector3D GravityKmPerS2(Planet planet, Vector3D km) =>
        km * (-planet.GmKm3PerS2 / (km.Dot(km) * km.Length));
}
