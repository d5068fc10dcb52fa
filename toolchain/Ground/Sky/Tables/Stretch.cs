using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Tables;

/// <summary>The period for which one run of states says where an object is.</summary>
internal sealed record Stretch(Moment Start, Moment Stop, StateRun Run)
{
    // A row beyond these is not in the units that its file states.
    private const double MinDistanceRadii = 0.9;
    private const double MaxDistanceKm = 1e11;
    private const double MaxKmPerS = 300;

    // Rows further apart than this much of an orbit leave a gap.
    private const double MaxSweepRad = Math.PI;
    private const double MaxSweepWithoutVelocitiesRad = 1.3;

    // Two times that differ by less are one, for a Moment.
    private const double SameTimeS = 5e-7;

    /// <summary>In order and apart. Where segments overlap, the one that starts later counts while it lasts.</summary>
    public static Stretch[] AllOf(IEnumerable<TableSegment> segments, string path, EarthOrientation orientation)
    {
        var bySegment = segments.Select(segment => Of(segment, path, orientation)).Where(own => own.Count > 0);
        List<Stretch> laid = [];
        foreach (var stretch in bySegment.OrderBy(own => own[0].Start.SinceJ2000S).SelectMany(own => own))
            LayOver(laid, stretch);
        return [.. laid];
    }

    /// <summary>The steps of its run that lie in both it and a period.</summary>
    public IEnumerable<int> StepsIn(Moment start, Moment end)
    {
        if (end < Start || start > Stop)
            return [];
        int first = Run.StepAt(start > Start ? start : Start);
        int last = Run.StepAt(end < Stop ? end : Stop - SameTimeS);
        return Enumerable.Range(first, Math.Max(0, last - first + 1));
    }

    private static void LayOver(List<Stretch> laid, Stretch top)
    {
        int first = laid.Count;
        while (first > 0 && laid[first - 1].Stop > top.Start)
            first--;
        var under = laid[first..];
        laid.RemoveRange(first, under.Count);
        foreach (var old in under.Where(old => old.Start < top.Start))
            laid.Add(old with { Stop = top.Start });
        laid.Add(top);
        foreach (var old in under.Where(old => old.Stop > top.Stop))
            laid.Add(old.Start < top.Stop ? old with { Start = top.Stop } : old);
    }

    private static List<Stretch> Of(TableSegment segment, string path, EarthOrientation orientation)
    {
        List<Stretch> stretches = [];
        foreach (var rows in RunsOf(segment, path).Where(rows => rows.Count > 1))
        {
            var run = new StateRun(segment, [.. rows], orientation);
            var start = segment.UseableStart > run.Start ? segment.UseableStart.Value : run.Start;
            var stop = segment.UseableStop < run.Stop ? segment.UseableStop.Value : run.Stop;
            if (start < stop)
                stretches.Add(new(start, stop, run));
        }

        return stretches;
    }

    /// <summary>Cuts a segment at each gap, and where it has two states at one instant.</summary>
    private static List<List<TableRow>> RunsOf(TableSegment segment, string path)
    {
        var gravity = Gravity.Of(segment.Centre);
        List<List<TableRow>> runs = [];
        foreach (var row in segment.Rows)
        {
            CheckUnits(row, segment.Centre, path);
            if (runs is not [.., [.., var last]])
            {
                runs.Add([row]);
                continue;
            }

            double stepS = row.Time - last.Time;
            if (stepS < -SameTimeS)
                throw new InvalidDataException($"{path}:{row.Line}: the time is before that of line {last.Line}");
            bool isSameTime = stepS < SameTimeS;
            if (isSameTime && row.Km == last.Km && row.KmPerS == last.KmPerS)
                continue;

            double sweepRad = stepS * gravity.RadPerS((row.Km.Length + last.Km.Length) / 2);
            double maxSweepRad = row.KmPerS is null ? MaxSweepWithoutVelocitiesRad : MaxSweepRad;
            if (isSameTime || sweepRad > maxSweepRad)
                runs.Add([]);
            runs[^1].Add(row);
        }

        return runs;
    }

    private static void CheckUnits(TableRow row, Body centre, string path)
    {
        double distanceKm = row.Km.Length;
        double speedKmPerS = row.KmPerS?.Length ?? 0;
        bool isInRange = distanceKm > MinDistanceRadii * Gravity.Of(centre).RadiusKm && distanceKm < MaxDistanceKm;
        if (isInRange && speedKmPerS < MaxKmPerS)
            return;
        string speed = row.KmPerS is null ? "" : $" at {speedKmPerS:G4} km/s";
        throw new InvalidDataException(
            $"{path}:{row.Line}: the state is {distanceKm:G7} km from the centre ({centre}){speed}, "
                + "expected an orbit; check the file's units"
        );
    }
}
