using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>
/// An orbit that keeps step with the Earth's spin. Its mean motion and its longitude over the ground are integrated
/// from the epoch in fixed steps, which are kept. An array of steps never changes once shared, so threads need no lock.
/// </summary>
internal sealed class Resonance
{
    private const double StepMin = 720;
    private const double SpinRadPerMin = 4.37526908801129966e-3;
    private const double LeastHalfDayEccentricity = 0.5;

    private readonly ResonantTerm[] _terms;
    private readonly int _orbitsPerDay;
    private readonly double _siderealAtEpochRad;
    private readonly double _perigeeAtEpochRad;
    private readonly double _perigeeRadPerMin;

    // The longitude's rate, less the mean motion.
    private readonly double _slipRadPerMin;

    private Step[] _later;
    private Step[] _earlier;

    private Resonance(int orbitsPerDay, MeanElements orbit, double epochSinceJ2000S, Drift ofBulge, Drift ofAll)
    {
        _terms = orbitsPerDay == 1 ? ResonantTerms.OfADay(orbit) : ResonantTerms.OfHalfADay(orbit);
        _orbitsPerDay = orbitsPerDay;
        _siderealAtEpochRad = EarthSpin.MeanSiderealRad(epochSinceJ2000S);
        _perigeeAtEpochRad = orbit.PerigeeRad;
        _perigeeRadPerMin = ofBulge.PerigeeRad;
        double leadRadPerMin = LeadOnAnomaly(ofAll.NodeRad, ofAll.PerigeeRad, SpinRadPerMin);
        _slipRadPerMin = ofAll.AnomalyRad + leadRadPerMin - orbit.MotionRadPerMin;

        double longitudeRad = orbit.AnomalyRad + LeadOnAnomaly(orbit.NodeRad, orbit.PerigeeRad, _siderealAtEpochRad);
        _later = [StepAt(0, longitudeRad, orbit.MotionRadPerMin)];
        _earlier = _later;
    }

    /// <summary>Null unless its period is near a day, or it is eccentric and its period is near half a day.</summary>
    public static Resonance? Of(MeanElements orbit, double epochSinceJ2000S, Drift ofBulge, Drift ofAll) =>
        orbit switch
        {
            { MotionRadPerMin: > 0.0034906585 and < 0.0052359877 } => new(1, orbit, epochSinceJ2000S, ofBulge, ofAll),
            { MotionRadPerMin: >= 0.00826 and <= 0.00924, Eccentricity: >= LeastHalfDayEccentricity } => new(
                2,
                orbit,
                epochSinceJ2000S,
                ofBulge,
                ofAll
            ),
            _ => null,
        };

    /// <summary>Replaces the mean motion and the anomaly.</summary>
    public MeanElements Apply(in MeanElements orbit, double minutes)
    {
        int count = (int)(Math.Abs(minutes) / StepMin);
        var step = minutes >= 0 ? Reach(ref _later, count, StepMin) : Reach(ref _earlier, count, -StepMin);
        var (longitudeRad, motionRadPerMin) = Advance(step, minutes - step.Minutes);
        double siderealRad = _siderealAtEpochRad + (SpinRadPerMin * minutes);
        return orbit with
        {
            MotionRadPerMin = motionRadPerMin,
            AnomalyRad = longitudeRad - LeadOnAnomaly(orbit.NodeRad, orbit.PerigeeRad, siderealRad),
        };
    }

    /// <summary>The resonant longitude less the mean anomaly, from three angles or from their rates.</summary>
    private double LeadOnAnomaly(double node, double perigee, double sidereal) =>
        _orbitsPerDay == 1 ? node + perigee - sidereal : 2 * (node - sidereal);

    private Step Reach(ref Step[] kept, int count, double stepMin)
    {
        var known = Volatile.Read(ref kept);
        if (count < known.Length)
            return known[count];

        var steps = new Step[Math.Max(count + 1, 2 * known.Length)];
        known.CopyTo(steps, 0);
        for (int at = known.Length; at < steps.Length; at++)
        {
            var (longitudeRad, motionRadPerMin) = Advance(steps[at - 1], stepMin);
            steps[at] = StepAt(at * stepMin, longitudeRad, motionRadPerMin);
        }

        Volatile.Write(ref kept, steps);
        return steps[count];
    }

    private (double LongitudeRad, double MotionRadPerMin) Advance(Step from, double minutes)
    {
        double halfSquare = minutes * minutes / 2;
        return (
            from.LongitudeRad + ((from.RadPerMin + _slipRadPerMin) * minutes) + (from.RadPerMin2 * halfSquare),
            from.RadPerMin + (from.RadPerMin2 * minutes) + (from.RadPerMin3 * halfSquare)
        );
    }

    private Step StepAt(double minutes, double longitudeRad, double motionRadPerMin)
    {
        double perigeeRad = _perigeeAtEpochRad + (_perigeeRadPerMin * minutes);
        double radPerMin2 = 0;
        double slopeByLongitude = 0;
        foreach (var term in _terms)
        {
            var angle = Phase.Of((term.Perigees * perigeeRad) + (term.Longitudes * longitudeRad) - term.LagRad);
            radPerMin2 += term.RadPerMin2 * angle.Sin;
            slopeByLongitude += term.RadPerMin2 * term.Longitudes * angle.Cos;
        }

        double radPerMin3 = slopeByLongitude * (motionRadPerMin + _slipRadPerMin);
        return new(minutes, longitudeRad, motionRadPerMin, radPerMin2, radPerMin3);
    }

    /// <summary>The longitude, and the mean motion with its first two derivatives.</summary>
    private readonly record struct Step(
        double Minutes,
        double LongitudeRad,
        double RadPerMin,
        double RadPerMin2,
        double RadPerMin3
    );
}
