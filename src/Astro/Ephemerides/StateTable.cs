namespace Fsw.Astro.Ephemerides;

/// <summary>
/// An ephemeris of tabled states, in segments that are in time order. Where two overlap, the later one counts.
/// </summary>
public sealed record StateTable(Planet Planet, StateSegment[] Segments) : Trajectory(Planet)
{
    public override int StateCount => Segments.Sum(segment => segment.States.Length);

    public override Vector3D FromPlanetKm(Instant time)
    {
        var segment = SegmentAt(time);
        var nearestTime = Instant.Earlier(Instant.Later(time, segment.Start), segment.Stop);
        var nearest = segment.At(nearestTime);
        if (nearestTime == time)
            return nearest.Km;
        return Coast.From(nearest.Km, nearest.KmPerS, Planet, time.SecondsSince(nearestTime)).Km;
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
}
