namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// Finds the path over one step. The first state coasts under gravity, and a cubic bends that flight to meet the next.
/// This needs no other state, so nothing that happens in one step can spoil another. The states on either side then
/// test the bend: where they continue it they refine it, and how far they move it is the measure of its doubt.
/// </summary>
internal sealed class StepFit
{
    // Between states as close as this, the slope of their positions is mostly rounding.
    private const double CloseS = 0.1;

    // Smaller changes are lost in a file's own noise.
    private const double MinBurnKmPerS = 2e-5;
    private const double MinJumpKm = 0.01;

    // A burn or a jump is so many times what the steps around it show.
    private const double OutlierRatio = 10;
    private const int StepsAround = 3;

    // A state that tests the bend lies at least this part of the step away from it.
    private const double MinSpacingSteps = 0.3;

    // It continues the bend if it moves the path by no more than this part of the bend's size.
    private const double MaxRefinement = 0.015;

    // One side is passed over if it moves the path so many times more than the other does.
    private const double RoughRatio = 3;

    // The coasts before and after a burn meet to within this part of the distance that the burn makes in a step.
    private const double MaxBurnMiss = 0.05;
    private const int BurnTimePasses = 4;

    // A burn that is centred to within this part of a step may fill it.
    private const double CentredSteps = 0.03;
    private const double SameLengthS = 0.01;

    // The most that a cubic moves for a slope of 1 at one end of a unit step.
    private const double CubicReach = 4.0 / 27;

    private static readonly double[] TestedParts = [0.3, 0.5, 0.7];

    private readonly StateRun _run;
    private readonly int _step;
    private readonly double _lengthS;
    private readonly StateVector _from;
    private readonly StateVector _to;
    private readonly Flight _flight;
    private readonly StateVector _miss;
    private readonly Polynomial _bend;

    private StepFit(StateRun run, int step)
    {
        _run = run;
        _step = step;
        _lengthS = run.LengthS(step);
        _from = run.StateOf(step);
        _to = run.StateOf(step + 1);
        _flight = new(run.Gravity, _from, _lengthS);
        _miss = _to - _flight.End;
        _bend = Polynomial.Zero.Through(0, default(StateVector)).Through(_lengthS, _miss);
    }

    private double BendKm => _miss.Km.Length + (_miss.KmPerS.Length * _lengthS / 2);

    public static Step Of(StateRun run, int step) => new StepFit(run, step).Fit();

    private Step Fit()
    {
        if (_lengthS < CloseS)
            return Straight();
        if (IsBurn() && Burn() is { } burn)
            return burn;
        if (IsJump())
            return Bent(_bend, _miss.Km.Length) with { Kind = StepKind.Jump, BreaksS = [0, _lengthS] };
        return Refined();
    }

    private Step Straight()
    {
        var change = _to - _from;
        StateVector At(double sinceS) =>
            _from + new StateVector(change.Km * (sinceS / _lengthS), change.KmPerS * (sinceS / _lengthS));

        if (UnexplainedKm(_step) > MinJumpKm)
            return new(At, _miss.Km.Length, StepKind.Jump) { BreaksS = [0, _lengthS] };
        return IsBurn() ? new(At, 0, StepKind.Burn) { BreaksS = [0, _lengthS] } : new(At, 0);
    }

    private Step Bent(Polynomial bend, double doubtKm)
    {
        var flight = _flight;
        return new(sinceS => flight.At(sinceS) + bend.At(sinceS), doubtKm);
    }

    private IEnumerable<int> StepsWithin(int count) =>
        Enumerable.Range(_step - count, (2 * count) + 1).Where(at => at >= 0 && at < _run.StepCount && at != _step);

    /// <summary>The mean acceleration over a step that gravity does not give.</summary>
    private double ThrustKmPerS2(int step) => _run.MissOf(step).KmPerS.Length / _run.LengthS(step);

    /// <summary>The part of a step's miss that a steady thrust does not give.</summary>
    private double UnexplainedKm(int step)
    {
        var miss = _run.MissOf(step);
        return (miss.Km - (miss.KmPerS * (_run.LengthS(step) / 2))).Length;
    }

    private bool IsBurn()
    {
        if (_run.StepCount == 1 || _miss.KmPerS.Length < MinBurnKmPerS)
            return false;
        return StepsWithin(1).All(other => ThrustKmPerS2(_step) > OutlierRatio * ThrustKmPerS2(other));
    }

    private bool IsJump()
    {
        // A thrust that starts or stops within the step leaves up to this much unexplained.
        double thrustKm = _miss.KmPerS.Length * _lengthS / 2;
        double unexplainedKm = UnexplainedKm(_step);
        if (_run.StepCount == 1 || unexplainedKm < MinJumpKm + thrustKm)
            return false;

        // Under smooth forces it grows as the cube of a step's length.
        double ScaledKm(int other) => UnexplainedKm(other) * Math.Pow(Math.Max(1, _lengthS / _run.LengthS(other)), 3);
        double[] aroundKm = [.. StepsWithin(StepsAround).Select(ScaledKm).Order()];
        return unexplainedKm > OutlierRatio * aroundKm[(aroundKm.Length - 1) / 2];
    }

    /// <summary>An impulse where the coasts from the two ends meet, or null if they do not.</summary>
    private Step? Burn()
    {
        var (before, lengthS) = (_flight, _lengthS);
        var after = new Flight(_run.Gravity, _to, -lengthS);
        StateVector Apart(double sinceS) => after.At(sinceS - lengthS) - before.At(sinceS);

        double burnS = lengthS / 2;
        for (int pass = 0; pass < BurnTimePasses; pass++)
        {
            var apart = Apart(burnS);
            double lateS = apart.Km.Dot(apart.KmPerS) / apart.KmPerS.Dot(apart.KmPerS);
            burnS = Math.Clamp(burnS - lateS, 0, lengthS);
        }

        var (leftKm, kickKmPerS) = Apart(burnS);
        bool doMeet = leftKm.Length <= MaxBurnMiss * kickKmPerS.Length * lengthS;
        if (!doMeet)
            return null;

        // The states cannot tell an impulse from the longest burn that the step has room for.
        double longestS = 2 * Math.Min(burnS, lengthS - burnS);
        double doubtKm = (kickKmPerS.Length * longestS / 8) + leftKm.Length;
        if (FillsTheStep(burnS))
            return Bent(_bend, doubtKm) with { Kind = StepKind.Burn, BreaksS = [0, lengthS] };

        var left = new StateVector(leftKm, default);
        StateVector At(double sinceS)
        {
            var coast = sinceS < burnS ? before.At(sinceS) : after.At(sinceS - lengthS) - left;
            return coast + Flight.Cubic(default, left, lengthS, sinceS);
        }

        return new(At, doubtKm, StepKind.Burn) { BreaksS = [burnS] };
    }

    /// <summary>A writer that leaves its even steps to put a state at each end of a burn gives such a step.</summary>
    private bool FillsTheStep(double burnS)
    {
        bool isCentred = Math.Abs((burnS / _lengthS) - 0.5) < CentredSteps;
        return isCentred && StepsWithin(1).Any(other => Math.Abs(_run.LengthS(other) - _lengthS) > SameLengthS);
    }

    private Step Refined()
    {
        Witness?[] sides = [WitnessBeyond(_step, -1), WitnessBeyond(_step + 1, +1)];
        Witness[] witnesses = [.. sides.OfType<Witness>().OrderBy(witness => witness.MoveKm)];
        double roughKm = CubicReach * UnexplainedKm(_step);
        if (witnesses is not [var best, ..])
            return Bent(_bend, roughKm);

        // Neither side continues the bend: a thrust starts or stops here, or the states are noisy.
        if (best.MoveKm > MaxRefinement * BendKm)
            return Bent(_bend, Math.Min(2 * best.MoveKm, CubicReach * BendKm));
        if (witnesses is not [_, var other] || other.MoveKm > RoughRatio * best.MoveKm)
            return Bent(best.Bend, best.MoveKm);

        var both = best.Bend.Through(other.SinceS, other.Miss);
        return Bent(both, FurthestApartKm(both, best.Bend));
    }

    private Witness? WitnessBeyond(int row, int direction)
    {
        if (_run.RowBeyond(row, direction, MinSpacingSteps * _lengthS) is not { } other)
            return null;
        var flown = direction < 0 ? _from : _flight.End;
        var miss = _run.StateOf(other) - _run.Gravity.Coast(flown, _run.TimeOf(other) - _run.TimeOf(row));
        double sinceS = _run.TimeOf(other) - _run.TimeOf(_step);
        var bend = _bend.Through(sinceS, miss);
        return new(sinceS, miss, bend, FurthestApartKm(bend, _bend));
    }

    private double FurthestApartKm(Polynomial one, Polynomial other) =>
        TestedParts.Max(part => (one.At(part * _lengthS).Km - other.At(part * _lengthS).Km).Length);

    /// <summary>A state outside the step, the bend that also meets it, and how far that moves the path.</summary>
    private sealed record Witness(double SinceS, StateVector Miss, Polynomial Bend, double MoveKm);
}
