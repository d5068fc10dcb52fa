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

    // Nothing near a planet is this fast, and everything is if its speed is in m/s.
    private const double MostKmPerS = 100;

    // Segments that meet at a manoeuvre often leave a moment between them.
    private const double MostGapS = 60;

    /// <exception cref="InvalidDataException">The table does not cover the period well enough to point by.</exception>
    public static StateTable For(StateTable table, Instant start, Instant end)
    {
        var covered = start;
        foreach (var segment in table.Segments)
        {
            if (segment.Start.SecondsSince(covered) <= MostGapS)
                covered = Instant.Later(covered, segment.Stop);
        }

        if (end.SecondsSince(covered) > MostGapS)
        {
            throw new InvalidDataException(
                $"its ephemeris has nothing for the time after {covered}, and the plan runs from {start} to {end}"
            );
        }

        return table with
        {
            Segments =
            [
                .. table
                    .Segments.Select(segment =>
                        segment with
                        {
                            Start = Instant.Later(segment.Start, start.PlusSeconds(-MarginS)),
                            Stop = Instant.Earlier(segment.Stop, end.PlusSeconds(MarginS)),
                        }
                    )
                    .Where(segment => segment.Start < segment.Stop)
                    .Select(Thin),
            ],
        };
    }

    private static void CheckStep(OrbitState from, OrbitState to)
    {
        double stepS = to.Time.SecondsSince(from.Time),
            pathKm = from.KmPerS.Length * stepS;
        if (from.KmPerS.Length > MostKmPerS)
        {
            throw new InvalidDataException(
                $"its speed at {from.Time} is {from.KmPerS.Length:0} km/s, expected at most {MostKmPerS}; an OEM is in km and km/s"
            );
        }

        if (pathKm > MostSweepRad * from.Km.Length)
            throw new InvalidDataException($"its states at {from.Time} and {to.Time} are too far apart to interpolate");

        // The mean velocity misses by most when all the change comes at one end, as in a manoeuvre. The rest is for rounding.
        double missKm = (to.Km - from.Km - ((from.KmPerS + to.KmPerS) * (stepS / 2))).Length;
        if (missKm > ((to.KmPerS - from.KmPerS).Length * stepS / 2) + (0.01 * pathKm) + 1)
        {
            throw new InvalidDataException(
                $"its position at {to.Time} is {missKm:0} km from where the velocities lead from {from.Time}; look for a damaged state"
            );
        }
    }

    private static StateSegment Thin(StateSegment segment)
    {
        var steps = segment
            .States.Zip(segment.States.Skip(1))
            .Where(step => step.Second.Time > segment.Start && step.First.Time < segment.Stop)
            .ToList();
        foreach (var (from, to) in steps)
            CheckStep(from, to);

        double spanS = segment.Stop.SecondsSince(segment.Start);
        OrbitState[] Evenly(int intervals) =>
            [
                .. Enumerable
                    .Range(0, intervals + 1)
                    .Select(at =>
                        segment.At(at == intervals ? segment.Stop : segment.Start.PlusSeconds(spanS * at / intervals))
                    ),
            ];
        var checks = Evenly((2 * steps.Count) + 1);
        for (int intervals = 3; intervals < steps.Count; intervals += 1 + (intervals / 4))
        {
            var thinned = segment with { Method = Interpolation.Hermite, Degree = 7, States = Evenly(intervals) };
            if (checks.All(check => (thinned.At(check.Time).Km - check.Km).Length <= ToleranceKm))
                return thinned;
        }

        int first = Array.IndexOf(segment.States, steps[0].First);
        return segment with
        {
            States = segment.States[
                Math.Max(0, first - segment.Degree)..Math.Min(
                    segment.States.Length,
                    first + steps.Count + 1 + segment.Degree
                )
            ],
        };
    }
}
