using System.Runtime.CompilerServices;
using Fsw.Astro;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// Two or more rows at rising times, with no gap, as states on GCRF's axes. A file may be long, so each state and each
/// step is worked out when first asked for. Threads that race to do so get the same values.
/// </summary>
internal sealed class StateRun
{
    private readonly TableSegment _segment;
    private readonly TableRow[] _rows;
    private readonly double[] _timesS;
    private readonly EarthOrientation _orientation;
    private readonly StrongBox<StateVector>?[] _turned;
    private readonly StrongBox<StateVector>?[] _states;
    private readonly StrongBox<StateVector>?[] _misses;
    private readonly Step?[] _steps;

    public StateRun(TableSegment segment, TableRow[] rows, EarthOrientation orientation)
    {
        Invariant.Check(rows.Length >= 2, "a run of states has no step");
        _segment = segment;
        _rows = rows;
        _orientation = orientation;
        _timesS = [.. rows.Select(row => row.Time.SinceJ2000S)];
        _turned = new StrongBox<StateVector>?[rows.Length];
        _states = new StrongBox<StateVector>?[rows.Length];
        _misses = new StrongBox<StateVector>?[rows.Length - 1];
        _steps = new Step?[rows.Length - 1];
        Gravity = BestGravity();
    }

    public Gravity Gravity { get; }

    public Body Centre => _segment.Centre;

    public bool IsEarthFixed => _segment.Frame == Frame.Itrf;

    public int StepCount => _steps.Length;

    public Moment Start => _rows[0].Time;

    public Moment Stop => _rows[^1].Time;

    public Moment TimeOf(int row) => _rows[row].Time;

    public double LengthS(int step) => _timesS[step + 1] - _timesS[step];

    public Vector3D KmOf(int row) => Turned(row).Km;

    public StateVector StateOf(int row)
    {
        if (_rows[row].KmPerS is not null)
            return Turned(row);
        var known = _states[row] ??= new(new(KmOf(row), VelocityFit.At(this, row)));
        return known.Value;
    }

    /// <summary>The state at a step's end, less where its start coasts to.</summary>
    public StateVector MissOf(int step)
    {
        var known = _misses[step] ??= new(StateOf(step + 1) - Gravity.Coast(StateOf(step), LengthS(step)));
        return known.Value;
    }

    public Step StepOf(int step) => _steps[step] ??= StepFit.Of(this, step);

    /// <summary>The step that holds a time, or the nearest.</summary>
    public int StepAt(Moment time)
    {
        int found = Array.BinarySearch(_timesS, time.SinceJ2000S);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, StepCount - 1);
    }

    public StateVector At(Moment time)
    {
        int step = StepAt(time);
        return StepOf(step).At(time - TimeOf(step));
    }

    /// <summary>The first row that is at least so long before (−1) or after (+1) another, if there is one.</summary>
    public int? RowBeyond(int row, int direction, double leastS)
    {
        for (int other = row + direction; other >= 0 && other < _rows.Length; other += direction)
        {
            if (Math.Abs(_timesS[other] - _timesS[row]) >= leastS)
                return other;
        }

        return null;
    }

    /// <summary>Planning tools often fly two-body orbits, which a flight with J2 would follow worse.</summary>
    private Gravity BestGravity()
    {
        const int TriedSteps = 5;
        var flattened = Gravity.Of(Centre);
        var round = flattened with { J2 = 0 };
        double MissKmPerS(Gravity gravity, int step) =>
            (Turned(step + 1).KmPerS - gravity.Coast(Turned(step), LengthS(step)).KmPerS).Length;
        bool IsRound(int step) =>
            _rows[step].KmPerS is not null
            && _rows[step + 1].KmPerS is not null
            && MissKmPerS(round, step) < MissKmPerS(flattened, step);

        int votes = Enumerable.Range(0, TriedSteps).Count(at => IsRound(StepCount * at / TriedSteps));
        return 2 * votes > TriedSteps ? round : flattened;
    }

    private StateVector Turned(int row)
    {
        var known = _turned[row] ??= new(Turn(_rows[row]));
        return known.Value;
    }

    private StateVector Turn(TableRow row)
    {
        var state = new StateVector(row.Km, row.KmPerS ?? default);
        if (_segment.FrameEpoch is not { } epoch)
            return _orientation.ToGcrf(_segment.Frame, state, row.Time);
        var turn = _orientation.ToGcrf(_segment.Frame, epoch);
        return new(turn.Apply(state.Km), turn.Apply(state.KmPerS));
    }
}
