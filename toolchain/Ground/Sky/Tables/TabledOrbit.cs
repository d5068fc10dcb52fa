using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;

namespace Fsw.Ground.Sky.Tables;

/// <summary>An orbit that a file gives as a table, in any format. <see cref="StepFit"/> says how it is read.</summary>
internal sealed class TabledOrbit : Orbit
{
    /// <summary>
    /// How far it coasts past its states. Light time reaches past a table's ends, and segments that meet at a manoeuvre
    /// often leave a moment between them.
    /// </summary>
    public const double MaxCoastS = 60;

    // Segments that agree as well as this are one curve.
    private const double SeamKm = 1e-4;
    private const double SeamKmPerS = 1e-6;

    private readonly string _subject;
    private readonly Stretch[] _stretches;
    private readonly double[] _startsS;
    private readonly EarthOrientation _orientation;
    private readonly SolarSystem _planets;

    public TabledOrbit(
        IReadOnlyList<TableSegment> segments,
        string path,
        EarthOrientation orientation,
        SolarSystem planets
    )
    {
        _subject = path;
        _orientation = orientation;
        _planets = planets;
        _stretches = Stretch.AllOf(segments, path, orientation);
        if (_stretches.Length == 0)
        {
            throw new InvalidDataException(
                $"{path}: it has no two useable states that are near enough in time to interpolate between"
            );
        }

        Centre = segments[0].Centre;
        _startsS = [.. _stretches.Select(stretch => stretch.Start.SinceJ2000S)];
    }

    /// <summary>That of its first segment. Later ones may be about another body.</summary>
    public override Body Centre { get; }

    public Moment Start => _stretches[0].Start;

    public Moment Stop => _stretches[^1].Stop;

    /// <summary>Where each run of states comes into use, and goes out of it.</summary>
    public IEnumerable<Moment> Edges => _stretches.SelectMany(stretch => new[] { stretch.Start, stretch.Stop });

    /// <summary>Whether it has states on both sides of a time.</summary>
    public bool Covers(Moment time) => time >= Start && time <= _stretches[StretchAt(time)].Stop;

    /// <summary>The times of its states, and of its segments' ends, within a period and in order.</summary>
    public IEnumerable<Moment> KnotsIn(Moment start, Moment end) =>
        _stretches
            .SelectMany(stretch =>
                stretch
                    .StepsIn(start, end)
                    .Select(stretch.Run.TimeOf)
                    .Where(time => time > stretch.Start)
                    .Prepend(stretch.Start)
                    .Append(stretch.Stop)
            )
            .Where(time => time >= start && time <= end);

    public override StateVector At(Moment time)
    {
        int at = StretchAt(time);
        var stretch = _stretches[at];
        if (time >= stretch.Start && time <= stretch.Stop)
            return StateOf(stretch, time);

        var next = _stretches[Math.Min(at + 1, _stretches.Length - 1)];
        if (time > stretch.Stop + MaxCoastS)
            stretch = next;
        if (time >= stretch.Start - MaxCoastS && time <= stretch.Stop + MaxCoastS)
            return StateOf(stretch, time);
        throw Gap(time < Start ? -1 : at, time, time);
    }

    /// <summary>An estimate of how far out it may be at a time.</summary>
    public double DoubtKm(Moment time)
    {
        var run = _stretches[StretchAt(time)].Run;
        return run.StepOf(run.StepAt(time)).DoubtKm;
    }

    public override IReadOnlyList<string> Check(Moment start, Moment end)
    {
        CheckCoverage(start, end);
        bool isEarthFixed = _stretches.Any(stretch => stretch.Run.IsEarthFixed);
        var ofTheEarth = isEarthFixed ? _orientation.Check(start, end) : [];
        return [.. NotesOn(start, end), .. ofTheEarth];
    }

    /// <summary>Where it jumps or is in doubt, in as much of a period as it covers.</summary>
    public IEnumerable<string> NotesOn(Moment start, Moment end)
    {
        var notes = new TableNotes();
        if (start < Start)
            notes.AddCoast(start, Start);
        if (end > Stop)
            notes.AddCoast(Stop, end);
        foreach (var (time, change) in SeamsIn(start, end))
            notes.AddSeam(time, change.Km.Length);
        foreach (var stretch in _stretches)
        {
            foreach (int step in stretch.StepsIn(start, end))
                notes.AddStep(stretch.Run, step);
        }

        return notes.Lines().Select(note => $"{_subject}: {note}");
    }

    public override IReadOnlyList<Moment> BreaksIn(Moment start, Moment end)
    {
        var inSteps =
            from stretch in _stretches
            from step in stretch.StepsIn(start, end)
            from sinceS in stretch.Run.StepOf(step).BreaksS
            let time = stretch.Run.TimeOf(step) + sinceS
            where time >= stretch.Start && time <= stretch.Stop
            select time;
        var all = SeamsIn(start, end).Select(seam => seam.Time).Concat(inSteps);
        return [.. all.Where(time => time >= start && time <= end).Distinct().OrderBy(time => time.SinceJ2000S)];
    }

    /// <summary>The last stretch to have started by a time, or the first if none has.</summary>
    private int StretchAt(Moment time)
    {
        int found = Array.BinarySearch(_startsS, time.SinceJ2000S);
        return Math.Max(0, found >= 0 ? found : ~found - 1);
    }

    private StateVector StateOf(Stretch stretch, Moment time)
    {
        var run = stretch.Run;
        var nearest = new Moment(Math.Clamp(time.SinceJ2000S, stretch.Start.SinceJ2000S, stretch.Stop.SinceJ2000S));
        var state = run.At(nearest);
        if (nearest != time)
            state = run.Gravity.Coast(state, time - nearest);
        return run.Centre == Centre ? state : state + _planets.Of(run.Centre, Centre, time);
    }

    /// <summary>Where one stretch gives way to another that does not continue it.</summary>
    private IEnumerable<(Moment Time, StateVector Change)> SeamsIn(Moment start, Moment end) =>
        from pair in _stretches.Zip(_stretches.Skip(1))
        let time = pair.Second.Start
        where time >= start && time <= end && time - pair.First.Stop <= MaxCoastS
        let change = StateOf(pair.Second, time) - StateOf(pair.First, time)
        where change.Km.Length > SeamKm || change.KmPerS.Length > SeamKmPerS
        select (time, change);

    private void CheckCoverage(Moment start, Moment end)
    {
        if (start < Start - MaxCoastS)
            throw Gap(-1, start, end);
        for (int at = 0; at + 1 < _stretches.Length; at++)
        {
            var (from, to) = (_stretches[at].Stop, _stretches[at + 1].Start);
            if (to - from > MaxCoastS && from < end && to > start)
                throw Gap(at, start, end);
        }

        if (end > Stop + MaxCoastS)
            throw Gap(_stretches.Length - 1, start, end);
    }

    /// <param name="after">The stretch that the gap follows, or −1.</param>
    private InvalidDataException Gap(int after, Moment start, Moment end)
    {
        string gap;
        if (after < 0)
            gap = $"before {TableNotes.Shown(Start)}";
        else if (after == _stretches.Length - 1)
            gap = $"after {TableNotes.Shown(Stop)}";
        else
            gap = $"from {TableNotes.Shown(_stretches[after].Stop)} to {TableNotes.Shown(_stretches[after + 1].Start)}";
        string needed = start == end ? $"at {start}" : $"from {start} to {end}";
        return new($"{_subject}: it has nothing for the time {gap}, and is needed {needed}");
    }
}
