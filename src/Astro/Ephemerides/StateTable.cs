namespace Fsw.Astro.Ephemerides;

/// <summary>
/// An ephemeris of tabled states, in segments that are in time order. Where two overlap, the later one counts.
/// </summary>
public sealed record StateTable(Planet Planet, StateSegment[] Segments) : Trajectory(Planet)
{
    // Light time and early slews reach a little past a table's ends. Two-body motion serves there.
    private const double MaxCoastS = 7200;
    private const double CoastStepS = 120;

    public override int StateCount => Segments.Sum(segment => segment.States.Length);

    public override Vector3D FromPlanetKm(Instant time)
    {
        var segment = SegmentAt(time);
        var nearestTime = Instant.Earlier(Instant.Later(time, segment.Start), segment.Stop);
        var nearest = segment.At(nearestTime);
        if (nearestTime == time)
            return nearest.Km;

        double coastS = Math.Clamp(time.SecondsSince(nearestTime), -MaxCoastS, MaxCoastS);
        return Coast(nearest, coastS);
    }

    public override string? Fault()
    {
        if (Segments.Length == 0)
            return "it has no segment";
        foreach (var segment in Segments)
        {
            if (segment.Fault(Planet) is { } fault)
                return fault;
        }

        for (int at = 1; at < Segments.Length; at++)
        {
            if (Segments[at].Start < Segments[at - 1].Start)
                return $"the segment from {Segments[at].Start} is out of order";
        }

        return null;
    }

    /// <summary>The last segment to have started by a time, or the first if none has.</summary>
    private StateSegment SegmentAt(Instant time)
    {
        int at = Segments.Length - 1;
        while (at > 0 && Segments[at].Start > time)
            at--;
        return Segments[at];
    }

    // The Runge-Kutta-Nyström method of fourth order.
    private Vector3D Coast(OrbitState state, double durationS)
    {
        var km = state.Km;
        var kmPerS = state.KmPerS;
        int steps = (int)Math.Ceiling(Math.Abs(durationS) / CoastStepS);
        double stepS = durationS / steps;
        for (int step = 0; step < steps; step++)
        {
            // The velocity that a step would gain at the gravity of its start, its middle and its end.
            var first = GravityKmPerS2(km) * stepS;
            var middleKm = km + ((kmPerS + (first * 0.25)) * (stepS / 2));
            var middle = GravityKmPerS2(middleKm) * stepS;
            var lastKm = km + ((kmPerS + (middle * 0.5)) * stepS);
            var last = GravityKmPerS2(lastKm) * stepS;

            var meanKmPerS = kmPerS + ((first + (middle * 2)) * (1.0 / 6));
            km += meanKmPerS * stepS;
            kmPerS += (first + (middle * 4) + last) * (1.0 / 6);
        }

        return km;
    }

    private Vector3D GravityKmPerS2(Vector3D km) => km * (-Planet.GmKm3PerS2 / (km.Dot(km) * km.Length));
}
