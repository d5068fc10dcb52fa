using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Tables;

namespace Fsw.Ground.Ephemerides;

/// <summary>
/// A node reads a table with one polynomial through the nearest states, and never returns to an earlier segment. That
/// fails at burns, jumps, close states, leap seconds and nested segments. Its arithmetic is part of format 1, so such a
/// table is replaced on the ground by one that it reads well. Any other table is left alone, and keeps its digest.
/// </summary>
internal sealed class TableMending
{
    // A table is wrong if it is further out than both of these. Format 1's sites are out by more.
    private const double WrongKm = 0.1;
    private const double WrongRad = 1e-5;

    // A file that asks for less than this degree gets what it asks for, and a note.
    private const int MinPreciseDegree = 4;

    private const double ToleranceKm = 0.01;
    private const int ResampledDegree = 7;

    // A piece that needs more intervals than this is halved, so that one rough spot does not crowd the rest.
    private const int MaxIntervals = 96;
    private const int GrowthDivisor = 3;
    private const double MinHalvedS = 1;

    // A piece's end is read this far inside it, to be on its own side of a break.
    private const double InsideS = 2e-6;
    private const double MinPieceS = 1e-3;

    private static readonly double[] CheckedParts = [0.25, 0.5, 0.75];

    private readonly StateTable _table;
    private readonly TabledOrbit _orbit;
    private readonly Moment _start;
    private readonly Moment _end;

    private TableMending(StateTable table, string subject, Instant start, Instant end)
    {
        _table = table;
        _orbit = new([.. table.Segments.Select(ToRows)], subject, EarthOrientation.None, SolarSystem.BuiltIn);
        _start = Moment.FromUtc(start);
        _end = Moment.FromUtc(end);
    }

    /// <summary>The thinned table if it is right over the period, or else a new one for the same times.</summary>
    public static StateTable Mend(StateTable table, StateTable thinned, Instant start, Instant end)
    {
        var mending = new TableMending(table, "its ephemeris", start, end);
        if (!mending.WrongTimes(thinned).Any(time => !mending.IsAsAsked(thinned, time)))
            return thinned;
        var pieces = mending.PiecesOf(thinned.Segments);
        return thinned with { Segments = [.. pieces.SelectMany(piece => mending.Resample(piece.From, piece.To))] };
    }

    /// <summary>What the operator should know of a table, and of what a plan carries of it.</summary>
    public static IEnumerable<string> Notes(
        StateTable table,
        Trajectory carried,
        string subject,
        Instant start,
        Instant end
    )
    {
        var mending = new TableMending(table, subject, start, end);
        double worstKm = mending
            .WrongTimes(carried)
            .Select(time => mending.MissKm(carried, time))
            .DefaultIfEmpty()
            .Max();
        if (worstKm > 0)
        {
            yield return $"{subject}: the low INTERPOLATION_DEGREE that its file asks for is up to "
                + $"{TableNotes.Distance(worstKm)} out";
        }

        foreach (string note in mending._orbit.NotesOn(mending._start, mending._end))
            yield return note;
    }

    private TableSegment ToRows(StateSegment segment)
    {
        var rows = segment.States.Select(state => new TableRow(Moment.FromUtc(state.Time), state.Km, state.KmPerS, 0));
        return new([], _table.Planet == Planet.Mars ? Body.Mars : Body.Earth, Frame.Gcrf, [.. rows])
        {
            UseableStart = Moment.FromUtc(segment.Start),
            UseableStop = Moment.FromUtc(segment.Stop),
        };
    }

    private IEnumerable<Instant> WrongTimes(Trajectory carried)
    {
        Moment[] knots = [_start, .. _orbit.KnotsIn(_start, _end), _end];
        var times = Between(knots).Where(_orbit.Covers).Select(time => time.ToUtc());
        return times.Where(time => IsWrong(carried, time));
    }

    private static IEnumerable<Moment> Between(Moment[] knots) =>
        from step in knots.Zip(knots.Skip(1))
        where step.Second - step.First > MinPieceS
        from part in CheckedParts
        select step.First + ((step.Second - step.First) * part);

    private double MissKm(Trajectory carried, Instant time) =>
        (carried.FromPlanetKm(time) - _orbit.At(Moment.FromUtc(time)).Km).Length;

    private bool IsWrong(Trajectory carried, Instant time)
    {
        var moment = Moment.FromUtc(time);
        double allowedKm = Math.Max(WrongKm, WrongRad * _orbit.At(moment).Km.Length);
        return MissKm(carried, time) > allowedKm + _orbit.DoubtKm(moment);
    }

    private bool IsAsAsked(StateTable thinned, Instant time)
    {
        var segment = _table.Segments.LastOrDefault(segment => segment.Start <= time && time <= segment.Stop);
        if (segment is not { Degree: < MinPreciseDegree })
            return false;
        return (segment.At(time).Km - thinned.FromPlanetKm(time)).Length < WrongKm;
    }

    /// <summary>The periods that some segments cover, cut wherever the orbit is not smooth.</summary>
    private IEnumerable<(Instant From, Instant To)> PiecesOf(StateSegment[] segments)
    {
        var first = Moment.FromUtc(segments.Min(segment => segment.Start));
        var last = Moment.FromUtc(segments.Max(segment => segment.Stop));
        var inner = _orbit
            .BreaksIn(first, last)
            .Concat(_orbit.Edges)
            .Concat(LeapSeconds.Midnights.Select(Moment.FromUtc));
        var all = inner.Where(time => time > first && time < last).Append(first).Append(last);
        Instant[] cuts = [.. all.Select(time => time.ToUtc()).Order()];
        return from piece in cuts.Zip(cuts.Skip(1))
            let lengthS = piece.Second.SecondsSince(piece.First)
            where lengthS >= MinPieceS && _orbit.Covers(Moment.FromUtc(piece.First) + (lengthS / 2))
            select (piece.First, piece.Second);
    }

    private IEnumerable<StateSegment> Resample(Instant from, Instant to)
    {
        var (start, end) = (Moment.FromUtc(from), Moment.FromUtc(to.PlusSeconds(-InsideS)));
        Moment[] knots = [start, .. _orbit.KnotsIn(start, end), end];
        double lengthS = to.SecondsSince(from);
        for (int intervals = 1; intervals <= MaxIntervals; intervals += 1 + (intervals / GrowthDivisor))
        {
            var times = Enumerable.Range(0, intervals + 1).Select(at => from.PlusSeconds(lengthS * at / intervals));
            OrbitState[] states = [.. times.Select(time => StateWithin(from, to, time))];
            var segment = new StateSegment(from, to, Interpolation.Hermite, ResampledDegree, states);
            var checks = Between([.. states.Select(state => Moment.FromUtc(state.Time))]).Concat(Between(knots));
            if (lengthS < MinHalvedS || checks.All(time => Follows(segment, time.ToUtc())))
                return [segment];
        }

        var middle = from.PlusSeconds(lengthS / 2);
        return Resample(from, middle).Concat(Resample(middle, to));
    }

    private bool Follows(StateSegment segment, Instant time) =>
        (segment.At(time).Km - StateWithin(segment.Start, segment.Stop, time).Km).Length <= ToleranceKm;

    private OrbitState StateWithin(Instant from, Instant to, Instant time)
    {
        var inside = Instant.Earlier(Instant.Later(time, from.PlusSeconds(InsideS)), to.PlusSeconds(-InsideS));
        var (km, kmPerS) = _orbit.At(Moment.FromUtc(inside));
        return new(time, km + (kmPerS * time.SecondsSince(inside)), kmPerS);
    }
}
