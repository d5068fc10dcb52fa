namespace Fsw.Astro.Ephemerides;

/// <summary>An ephemeris of tabled states, in segments that are in time order. Where two overlap, the later one counts.</summary>
public sealed record StateTable(Planet Planet, StateSegment[] Segments) : Trajectory(Planet)
{
    // Light time and early slews reach a little past a table's ends. Two-body motion serves there.
    private const double MostCoastS = 7200;
    private const double CoastStepS = 120;

    public override int StateCount => Segments.Sum(segment => segment.States.Length);

    public override Vector3D FromPlanetKm(Instant time)
    {
        int at = Segments.Length - 1;
        while (at > 0 && Segments[at].Start > time)
            at--;
        var nearest = Segments[at].At(Instant.Earlier(Instant.Later(time, Segments[at].Start), Segments[at].Stop));
        return nearest.Time == time
            ? nearest.Km
            : Coast(nearest, Math.Clamp(time.SecondsSince(nearest.Time), -MostCoastS, MostCoastS));
    }

    public override string? Fault() =>
        Segments.Length == 0
            ? "it has no segment"
            : Segments.Select(segment => segment.Fault(Planet)).FirstOrDefault(fault => fault is not null)
                ?? Segments
                    .Zip(Segments.Skip(1))
                    .Where(pair => pair.Second.Start < pair.First.Start)
                    .Select(pair => $"the segment from {pair.Second.Start} is out of order")
                    .FirstOrDefault();

    // The Runge-Kutta-Nyström method of fourth order.
    private Vector3D Coast(OrbitState state, double durationS)
    {
        Vector3D Gravity(Vector3D km) => km * (-Planet.GmKm3PerS2 / (km.Dot(km) * km.Length));
        var (_, km, kmPerS) = state;
        int steps = (int)Math.Ceiling(Math.Abs(durationS) / CoastStepS);
        double stepS = durationS / steps;
        for (int step = 0; step < steps; step++)
        {
            var first = Gravity(km) * stepS;
            var middle = Gravity(km + ((kmPerS + (first * 0.25)) * (stepS / 2))) * stepS;
            var last = Gravity(km + ((kmPerS + (middle * 0.5)) * stepS)) * stepS;
            (km, kmPerS) = (
                km + ((kmPerS + ((first + (middle * 2)) * (1.0 / 6))) * stepS),
                kmPerS + ((first + (middle * 4) + last) * (1.0 / 6))
            );
        }

        return km;
    }
}
