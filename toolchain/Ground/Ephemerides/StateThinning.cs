using Fsw.Astro;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Ephemerides;

/// <summary>
/// Cuts a table down to what one plan needs: its own period, and as few states as keep within ten metres of the
/// original. Where a node would read the result wrongly, <see cref="TableMending"/> replaces it.
/// </summary>
public static class StateThinning
{
    private const double ToleranceKm = 0.01;

    // Kept on either side of the plan's period.
    private const double MarginS = 3600;

    // No polynomial follows an orbit whose states lie much further apart.
    private const double MaxSweepRad = 1.2;

    // Nothing near a planet is this fast, and everything is if its speed is in m/s.
    private const double MaxKmPerS = 100;

    // Segments that meet at a manoeuvre often leave a moment between them.
    private const double MaxGapS = 60;

    // What rounding may add to the distance between a state and where the velocities lead.
    private const double RoundingFractionOfPath = 0.01;
    private const double RoundingKm = 1;

    private const int ThinnedDegree = 7;

    // The first try has this many intervals, and each later one has a quarter more, and one.
    private const int MinIntervals = 3;
    private const int GrowthDivisor = 4;

    /// <exception cref="InvalidDataException">The table does not cover the period well enough to point by.</exception>
    public static StateTable For(StateTable table, Instant start, Instant end)
    {
        CheckCoverage(table, start, end);
        var clipped = table.Segments.Select(segment => Clip(segment, start, end));
        var thinned = clipped.Where(segment => segment.Start < segment.Stop).Select(Thin);
        return TableMending.Mend(table, table with { Segments = [.. thinned] }, start, end);
    }

    private static void CheckCoverage(StateTable table, Instant start, Instant end)
    {
        var coveredUntil = start;
        foreach (var segment in table.Segments)
        {
            if (segment.Start.SecondsSince(coveredUntil) <= MaxGapS)
                coveredUntil = Instant.Later(coveredUntil, segment.Stop);
        }

        if (end.SecondsSince(coveredUntil) <= MaxGapS)
            return;

        // The gap may have opened before the plan's start.
        var stops = table.Segments.Select(segment => segment.Stop).Where(stop => stop <= coveredUntil);
        var from = stops.DefaultIfEmpty(start).Max();
        var next = table.Segments.FirstOrDefault(segment => segment.Start > coveredUntil);
        string gap = next is null ? $"after {from}" : $"from {from} to {next.Start}";
        throw new InvalidDataException(
            $"its ephemeris has nothing for the time {gap}, and the plan runs from {start} to {end}"
        );
    }

    private static StateSegment Clip(StateSegment segment, Instant start, Instant end) =>
        segment with
        {
            Start = Instant.Later(segment.Start, start.PlusSeconds(-MarginS)),
            Stop = Instant.Earlier(segment.Stop, end.PlusSeconds(MarginS)),
        };

    private static StateSegment Thin(StateSegment segment)
    {
        var steps = StepsInPeriod(segment);
        int first = Array.IndexOf(segment.States, steps[0].From);
        foreach (var (at, (from, to)) in steps.Index())
        {
            CheckStep(from, to);
            CheckForDamage(segment.States, first + at);
        }

        var checks = SampleEvenly(segment, (2 * steps.Count) + 1);
        int intervals = MinIntervals;
        while (intervals < steps.Count)
        {
            var states = SampleEvenly(segment, intervals);
            var thinned = segment with { Method = Interpolation.Hermite, Degree = ThinnedDegree, States = states };
            if (checks.All(check => IsWithinTolerance(thinned, check)))
                return thinned;
            intervals += 1 + (intervals / GrowthDivisor);
        }

        // No fewer will do, so the period keeps its own states, and those beside it that interpolation reads.
        int keptFrom = Math.Max(0, first - segment.Degree);
        int keptUntil = Math.Min(segment.States.Length, first + steps.Count + 1 + segment.Degree);
        return segment with { States = segment.States[keptFrom..keptUntil] };
    }

    /// <summary>Each two neighbouring states between which some of the segment's period lies.</summary>
    private static List<(OrbitState From, OrbitState To)> StepsInPeriod(StateSegment segment)
    {
        IEnumerable<(OrbitState From, OrbitState To)> steps = segment.States.Zip(segment.States.Skip(1));
        return [.. steps.Where(step => step.To.Time > segment.Start && step.From.Time < segment.Stop)];
    }

    private static void CheckStep(OrbitState from, OrbitState to)
    {
        double speedKmPerS = from.KmPerS.Length;
        if (speedKmPerS > MaxKmPerS)
        {
            throw new InvalidDataException(
                $"its speed at {from.Time} is {speedKmPerS:0} km/s, expected at most {MaxKmPerS}; "
                    + "an OEM is in km and km/s"
            );
        }

        double stepS = to.Time.SecondsSince(from.Time);
        double pathKm = speedKmPerS * stepS;
        if (pathKm > MaxSweepRad * from.Km.Length)
        {
            throw new InvalidDataException(
                $"its states at {from.Time} and {to.Time} are too far apart to interpolate here; "
                    + "`orbit =` in the network file takes states up to half an orbit apart"
            );
        }
    }

    /// <summary>
    /// A true jump, as where two solutions were joined, has sound steps on both sides. A damaged state spoils the step
    /// to it and the step from it, or else is at an end.
    /// </summary>
    private static void CheckForDamage(OrbitState[] states, int step)
    {
        bool IsSound(int at) => at >= 0 && at + 1 < states.Length && StrayKm(states[at], states[at + 1]) is null;

        var (from, to) = (states[step], states[step + 1]);
        if (StrayKm(from, to) is not { } strayKm || (IsSound(step - 1) && IsSound(step + 1)))
            return;
        throw new InvalidDataException(
            $"its position at {to.Time} is {strayKm:0} km from where the velocities lead from {from.Time}; "
                + "look for a damaged state"
        );
    }

    /// <summary>How far a state is from where the velocities lead, if that is more than a manoeuvre explains.</summary>
    private static double? StrayKm(OrbitState from, OrbitState to)
    {
        // The mean velocity misses by most when all the change comes at one end, as in a manoeuvre.
        double stepS = to.Time.SecondsSince(from.Time);
        var atMeanVelocityKm = (from.KmPerS + to.KmPerS) * (stepS / 2);
        double missKm = (to.Km - from.Km - atMeanVelocityKm).Length;
        double manoeuvreKm = (to.KmPerS - from.KmPerS).Length * stepS / 2;
        double pathKm = from.KmPerS.Length * stepS;
        return missKm > manoeuvreKm + (RoundingFractionOfPath * pathKm) + RoundingKm ? missKm : null;
    }

    private static OrbitState[] SampleEvenly(StateSegment segment, int intervals)
    {
        double spanS = segment.Stop.SecondsSince(segment.Start);
        var states = new OrbitState[intervals + 1];
        for (int at = 0; at < intervals; at++)
            states[at] = segment.At(segment.Start.PlusSeconds(spanS * at / intervals));
        states[intervals] = segment.At(segment.Stop);
        return states;
    }

    private static bool IsWithinTolerance(StateSegment thinned, OrbitState original)
    {
        var missKm = thinned.At(original.Time).Km - original.Km;
        return missKm.Length <= ToleranceKm;
    }
}
