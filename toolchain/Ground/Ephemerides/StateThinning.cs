using Fsw.Astro;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Ephemerides;

/// <summary>Cuts a table down to what one plan needs: its own period, and as few states as keep within ten metres of the original.</summary>
public static class StateThinning
{
    private const double ToleranceKm = 0.01;
    private const double MarginS = 3600;

    // No polynomial follows an orbit whose states lie much further apart.
    private const double MostSweepRad = 1.2;

    // Segments that meet at a manoeuvre often leave a moment between them.
    private const double MostGapS = 60;

    /// <exception cref="InvalidDataException">The table does not cover the period well enough to point by.</exception>
    public static StateTable For(StateTable table, Instant start, Instant end)
    {
        var covered = start;
        foreach (var segment in table.Segments)
        {
            if (segment.Start.SecondsSince(covered) <= MostGapS) covered = Instant.Later(covered, segment.Stop);
        }

        if (end.SecondsSince(covered) > MostGapS) throw new InvalidDataException($"its ephemeris has nothing for the time after {covered}, and the plan runs from {start} to {end}");
        return table with
        {
            Segments = [.. table.Segments
                .Select(segment => segment with { Start = Instant.Later(segment.Start, start.PlusSeconds(-MarginS)), Stop = Instant.Earlier(segment.Stop, end.PlusSeconds(MarginS)) })
                .Where(segment => segment.Start < segment.Stop).Select(Thin)],
        };
    }

    private static StateSegment Thin(StateSegment segment)
    {
        var steps = segment.States.Zip(segment.States.Skip(1)).Where(step => step.Second.Time > segment.Start && step.First.Time < segment.Stop).ToList();
        foreach (var (from, to) in steps.Where(step => step.First.KmPerS.Length * step.Second.Time.SecondsSince(step.First.Time) > MostSweepRad * step.First.Km.Length))
            throw new InvalidDataException($"its states at {from.Time} and {to.Time} are too far apart to interpolate");

        double spanS = segment.Stop.SecondsSince(segment.Start);
        OrbitState[] Evenly(int intervals) => [.. Enumerable.Range(0, intervals + 1).Select(at => segment.At(at == intervals ? segment.Stop : segment.Start.PlusSeconds(spanS * at / intervals)))];
        var checks = Evenly((2 * steps.Count) + 1);
        for (int intervals = 3; intervals < steps.Count; intervals += 1 + (intervals / 4))
        {
            var thinned = segment with { Method = Interpolation.Hermite, Degree = 7, States = Evenly(intervals) };
            if (checks.All(check => (thinned.At(check.Time).Km - check.Km).Length <= ToleranceKm)) return thinned;
        }

        int first = Array.IndexOf(segment.States, steps[0].First);
        return segment with { States = segment.States[Math.Max(0, first - segment.Degree)..Math.Min(segment.States.Length, first + steps.Count + 1 + segment.Degree)] };
    }
}
