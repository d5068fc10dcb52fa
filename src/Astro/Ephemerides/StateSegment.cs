namespace Fsw.Astro.Ephemerides;

public enum Interpolation
{
    /// <summary>Through positions alone.</summary>
    Lagrange,

    /// <summary>Through positions and velocities.</summary>
    Hermite,
}

public readonly record struct OrbitState(Instant Time, Vector3D Km, Vector3D KmPerS);

/// <summary>States with no manoeuvre between them, in time order, to be used from start to stop.</summary>
public sealed record StateSegment(Instant Start, Instant Stop, Interpolation Method, int Degree, OrbitState[] States)
{
    public const int MostDegree = 19;

    /// <summary>The polynomial through the nearest states, and its slope, by Newton's divided differences.</summary>
    public OrbitState At(Instant time)
    {
        int perState = Method == Interpolation.Hermite ? 2 : 1,
            used = Math.Min(States.Length, (Degree + perState) / perState),
            terms = used * perState;
        int first = Math.Clamp(CountUpTo(time) - (used / 2), 0, States.Length - used);
        Span<double> sinceS = stackalloc double[terms];
        Span<Vector3D> table = stackalloc Vector3D[terms];
        for (int at = 0; at < terms; at++)
        {
            (sinceS[at], table[at]) = (
                time.SecondsSince(States[first + (at / perState)].Time),
                States[first + (at / perState)].Km
            );
        }

        for (int order = 1; order < terms; order++)
        {
            for (int at = terms - 1; at >= order; at--)
            {
                table[at] =
                    sinceS[at] == sinceS[at - order]
                        ? States[first + (at / perState)].KmPerS
                        : (table[at] - table[at - 1]) * (1 / (sinceS[at - order] - sinceS[at]));
            }
        }

        Vector3D km = default,
            kmPerS = default;
        for (int at = terms - 1; at >= 0; at--)
            (km, kmPerS) = ((km * sinceS[at]) + table[at], (kmPerS * sinceS[at]) + km);
        return new(time, km, kmPerS);
    }

    internal string? Fault(Planet planet)
    {
        if (!Enum.IsDefined(Method) || Degree is < 1 or > MostDegree)
            return $"the interpolation is {Method} of degree {Degree}, expected degree 1 to {MostDegree}";
        if (States.Length < 2 || Start >= Stop || Start < States[0].Time || Stop > States[^1].Time)
            return $"the segment from {Start} to {Stop} is not spanned by its states";
        for (int at = 0; at < States.Length; at++)
        {
            var (time, km, kmPerS) = States[at];
            if (time.UnixSeconds is < 0 or > Instant.LastUnixSecond || (at > 0 && time <= States[at - 1].Time))
                return $"the state at {time} is out of order";
            if (!(km.Length > 0.98 * planet.RadiusKm && km.Length < 1e7 && kmPerS.Length < 100))
                return $"the state at {time} is {km.Length:0} km from the centre of {planet.Name} at {kmPerS.Length:0.0} km/s, expected an orbit in km and km/s";
        }

        return null;
    }

    private int CountUpTo(Instant time)
    {
        int low = 0;
        for (int high = States.Length; low < high; )
        {
            int middle = (low + high) >> 1;
            if (States[middle].Time > time)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }
}
