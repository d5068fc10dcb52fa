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
    public const int MaxDegree = 19;

    /// <summary>The same as <see cref="MaxDegree"/>.</summary>
    public const int MostDegree = MaxDegree;

    // A state beyond these is no orbit of the planet, or is not in km and km/s.
    private const double MinDistanceRadii = 0.98;
    private const double MaxDistanceKm = 1e7;
    private const double MaxSpeedKmPerS = 100;

    /// <summary>The polynomial through the nearest states, and its slope, by Newton's divided differences.</summary>
    public OrbitState At(Instant time)
    {
        // Hermite's method takes each state twice: for its position and for its velocity.
        int termsPerState = Method == Interpolation.Hermite ? 2 : 1;
        int stateCount = Math.Min(States.Length, (Degree + termsPerState) / termsPerState);
        int first = Math.Clamp(CountUpTo(time) - (stateCount / 2), 0, States.Length - stateCount);
        int terms = stateCount * termsPerState;

        Span<double> sinceS = stackalloc double[terms];
        Span<Vector3D> differences = stackalloc Vector3D[terms];
        for (int at = 0; at < terms; at++)
        {
            ref readonly var state = ref States[first + (at / termsPerState)];
            sinceS[at] = time.SecondsSince(state.Time);
            differences[at] = state.Km;
        }

        for (int order = 1; order < terms; order++)
        {
            for (int at = terms - 1; at >= order; at--)
            {
                bool isSameState = sinceS[at] == sinceS[at - order];
                if (isSameState)
                    differences[at] = States[first + (at / termsPerState)].KmPerS;
                else
                    differences[at] = (differences[at] - differences[at - 1]) * (1 / (sinceS[at - order] - sinceS[at]));
            }
        }

        return Evaluate(time, sinceS, differences);
    }

    internal string? Fault(Planet planet)
    {
        if (!Enum.IsDefined(Method) || Degree is < 1 or > MaxDegree)
            return $"the interpolation is {Method} of degree {Degree}, expected degree 1 to {MaxDegree}";
        bool isSpanned = States.Length >= 2 && Start < Stop && Start >= States[0].Time && Stop <= States[^1].Time;
        if (!isSpanned)
            return $"the segment from {Start} to {Stop} is not spanned by its states";

        for (int at = 0; at < States.Length; at++)
        {
            var time = States[at].Time;
            bool isDate = time.UnixSeconds is >= 0 and <= Instant.LastUnixSecond;
            bool isInOrder = at == 0 || time > States[at - 1].Time;
            if (!isDate || !isInOrder)
                return $"the state at {time} is out of order";
            if (OrbitFault(States[at], planet) is { } fault)
                return fault;
        }

        return null;
    }

    private static string? OrbitFault(in OrbitState state, Planet planet)
    {
        double distanceKm = state.Km.Length;
        double speedKmPerS = state.KmPerS.Length;
        bool isInRange = distanceKm > MinDistanceRadii * planet.RadiusKm && distanceKm < MaxDistanceKm;
        if (isInRange && speedKmPerS < MaxSpeedKmPerS)
            return null;
        return $"the state at {state.Time} is {distanceKm:0} km from the centre of {planet.Name} "
            + $"at {speedKmPerS:0.0} km/s, expected an orbit in km and km/s";
    }

    /// <summary>Horner's rule, for the polynomial and its slope together.</summary>
    private static OrbitState Evaluate(Instant time, ReadOnlySpan<double> sinceS, ReadOnlySpan<Vector3D> differences)
    {
        Vector3D km = default;
        Vector3D kmPerS = default;
        for (int at = differences.Length - 1; at >= 0; at--)
        {
            kmPerS = (kmPerS * sinceS[at]) + km;
            km = (km * sinceS[at]) + differences[at];
        }

        return new(time, km, kmPerS);
    }

    /// <summary>How many states are at or before a time.</summary>
    private int CountUpTo(Instant time)
    {
        int low = 0;
        int high = States.Length;
        while (low < high)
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
