using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Pointing;

/// <summary>
/// A sight, interpolated between a few exact samples, so that a fast loop can afford to ask at every step. The samples
/// are called knots, and are numbered from the Unix epoch. A precise sight has no knots: a parabola would lose its
/// precision on a low pass, and would smear a leap second or a jump. It is worked out at every step.
/// </summary>
public sealed class SightTrack
{
    // As many as fix a parabola.
    private const int KnotCount = 3;

    // A step of the clock that is this near to a whole second can be a leap second's.
    private const double LeapToleranceS = 0.5;

    private readonly (Vector3D Incoming, Vector3D Outgoing)[] _knots = new (Vector3D, Vector3D)[KnotCount];
    private Sight? _sight;
    private long _firstKnot;
    private Instant _lastTime;
    private double _lastSkyS;
    private bool _isInLeapSecond;

    /// <summary>
    /// Whether the clock leapt between the last two calls, for a leap second that the sight knows of.
    /// </summary>
    public bool HasLeapt { get; private set; }

    public (Vector3D Incoming, Vector3D Outgoing) At(Sight sight, Instant time)
    {
        HasLeapt = false;
        if (sight.Fitted is var (observer, partner))
        {
            var path = new FittedLightPath(observer, partner, FollowClock(sight, observer.Sky.Clock, time));
            return (path.TowardKm(timeSign: -1).Unit(), path.TowardKm(timeSign: 1).Unit());
        }

        long knotMicroseconds = sight.KnotS * Instant.MicrosecondsPerS;
        long firstKnot = time.UnixMicroseconds / knotMicroseconds;
        if (!ReferenceEquals(sight, _sight) || firstKnot != _firstKnot)
            Resample(sight, firstKnot, knotMicroseconds);

        // Lagrange's weights for knots at 0, 1 and 2.
        double x = (double)(time.UnixMicroseconds - (firstKnot * knotMicroseconds)) / knotMicroseconds;
        double weight0 = (x - 1) * (x - 2) / 2;
        double weight1 = x * (2 - x);
        double weight2 = x * (x - 1) / 2;
        var incoming = (_knots[0].Incoming * weight0) + (_knots[1].Incoming * weight1) + (_knots[2].Incoming * weight2);
        var outgoing = (_knots[0].Outgoing * weight0) + (_knots[1].Outgoing * weight1) + (_knots[2].Outgoing * weight2);
        return (incoming, outgoing);
    }

    /// <summary>
    /// Where the partner of the last call, whose sight was precise, will be seen a true time after it.
    /// </summary>
    public Vector3D IncomingAfter(double aheadS)
    {
        var fitted = _sight?.Fitted;
        Invariant.Check(fitted is not null, "a forecast is asked of a sight that is not precise");
        var (observer, partner) = fitted.Value;
        return new FittedLightPath(observer, partner, _lastSkyS + aheadS).TowardKm(timeSign: -1).Unit();
    }

    /// <summary>
    /// The time on the sky's clock. A Unix clock shows a leap second as the second before it, once more.
    /// </summary>
    private double FollowClock(Sight sight, SkyClock clock, Instant time)
    {
        double shownStepS = time.SecondsSince(_lastTime);
        bool stepsBack = Math.Abs(shownStepS + 1) < LeapToleranceS;
        _isInLeapSecond = clock.IsRepeated(time) && (_isInLeapSecond || stepsBack);
        double skyS = clock.SecondsAt(time) + (_isInLeapSecond ? 1 : 0);
        double stepS = skyS - _lastSkyS;
        bool meetsLeap = (stepsBack && _isInLeapSecond) || Math.Abs(stepS - shownStepS) > LeapToleranceS;
        HasLeapt = meetsLeap && ReferenceEquals(sight, _sight);

        _sight = sight;
        _lastTime = time;
        _lastSkyS = skyS;
        return skyS;
    }

    private void Resample(Sight sight, long firstKnot, long knotMicroseconds)
    {
        bool hasMovedOnByOne = ReferenceEquals(sight, _sight) && firstKnot == _firstKnot + 1;
        int kept = hasMovedOnByOne ? KnotCount - 1 : 0;
        for (int at = 0; at < kept; at++)
            _knots[at] = _knots[at + 1];
        for (int at = kept; at < KnotCount; at++)
        {
            var time = new Instant((firstKnot + at) * knotMicroseconds);
            _knots[at] = (sight.Incoming(time), sight.Outgoing(time));
        }

        _sight = sight;
        _firstKnot = firstKnot;
    }
}
