using Fsw.Astro;

namespace Fsw.Ground.Sky.Windows;

/// <summary>
/// A path through a period, as cubic pieces that cost far less to ask than the orbit does. One thread may ask.
/// </summary>
internal sealed class Track
{
    // A cubic may miss the middle of a step by this much. The step is then kept as two halves, each of which is
    // sixteen times closer: about 10 m.
    private const double ToleranceKm = 0.16;

    private const double FirstStepS = 60;
    private const double MaxStepS = 3600;

    // A step this short is kept however it misses. The orbit jumps in it.
    private const double MinStepS = 0.25;

    // The next step aims a little under the tolerance, and is within these multiples of the last.
    private const double StepCaution = 0.9;
    private const double MinStepRatio = 0.2;
    private const double MaxStepRatio = 2;

    // How much faster it may be between two knots than at any.
    private const double SpeedAllowance = 1.1;
    private const double SpeedAllowanceKmPerS = 0.001;

    private readonly List<Knot> _knots = [];
    private int _piece;

    /// <param name="stateAt">The true state, at seconds from the period's start.</param>
    /// <param name="toleranceRad">Where only a direction matters, the tolerance grows with distance by this.</param>
    public Track(Func<double, StateVector> stateAt, double lengthS, double toleranceRad = 0)
    {
        Add(new(0, stateAt(0)));
        double stepS = FirstStepS;
        while (_knots[^1].TimeS < lengthS)
        {
            var from = _knots[^1];
            double endS = from.TimeS + stepS + MinStepS < lengthS ? from.TimeS + stepS : lengthS;
            double middleS = (from.TimeS + endS) / 2;
            var middle = new Knot(middleS, stateAt(middleS));
            var to = new Knot(endS, stateAt(endS));

            double allowedKm = Math.Max(ToleranceKm, toleranceRad * middle.State.Km.Length);
            double missRatio = MissKm(from, middle, to) / allowedKm;
            Invariant.Check(double.IsFinite(missRatio), "an orbit gives a state that is no number");
            if (missRatio <= 1 || stepS <= MinStepS)
            {
                Add(middle);
                Add(to);
            }

            // A cubic's miss grows with the fourth power of the step.
            double stepRatio = Math.Clamp(StepCaution / Math.Sqrt(Math.Sqrt(missRatio)), MinStepRatio, MaxStepRatio);
            stepS = Math.Clamp(stepS * stepRatio, MinStepS, MaxStepS);
        }
    }

    /// <summary>No less than its speed at any time.</summary>
    public double MaxSpeedKmPerS { get; private set; }

    /// <summary>How far from the origin its farthest knot is.</summary>
    public double FarthestKm { get; private set; }

    /// <summary>It is quickest for a time near the last one that was asked.</summary>
    public Vector3D KmAt(double timeS)
    {
        while (_piece > 0 && timeS < _knots[_piece].TimeS)
            _piece--;
        while (_piece < _knots.Count - 2 && timeS > _knots[_piece + 1].TimeS)
            _piece++;
        return Between(_knots[_piece], _knots[_piece + 1], timeS);
    }

    /// <summary>Hermite's cubic.</summary>
    private static Vector3D Between(Knot from, Knot to, double timeS)
    {
        double lengthS = to.TimeS - from.TimeS;
        double done = (timeS - from.TimeS) / lengthS;
        double left = 1 - done;
        var alongChordKm = (to.State.Km - from.State.Km) * (done * done * (3 - (2 * done)));
        var bendKm = ((from.State.KmPerS * left) - (to.State.KmPerS * done)) * (done * left * lengthS);
        return from.State.Km + alongChordKm + bendKm;
    }

    /// <summary>The velocity counts too, since a cubic that swings to both sides is right in the middle.</summary>
    private static double MissKm(Knot from, Knot middle, Knot to)
    {
        double lengthS = to.TimeS - from.TimeS;
        var chordKmPerS = (to.State.Km - from.State.Km) * (1 / lengthS);
        var cubicKmPerS = (chordKmPerS * 1.5) - ((from.State.KmPerS + to.State.KmPerS) * 0.25);
        double byVelocityKm = (cubicKmPerS - middle.State.KmPerS).Length * lengthS / 2;
        return Math.Max(byVelocityKm, (Between(from, to, middle.TimeS) - middle.State.Km).Length);
    }

    private void Add(Knot knot)
    {
        _knots.Add(knot);
        double speedKmPerS = (knot.State.KmPerS.Length * SpeedAllowance) + SpeedAllowanceKmPerS;
        MaxSpeedKmPerS = Math.Max(MaxSpeedKmPerS, speedKmPerS);
        FarthestKm = Math.Max(FarthestKm, knot.State.Km.Length);
    }

    private readonly record struct Knot(double TimeS, StateVector State);
}
