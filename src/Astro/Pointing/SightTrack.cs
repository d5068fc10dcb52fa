namespace Fsw.Astro.Pointing;

/// <summary>
/// A sight, interpolated between a few exact samples, so that a fast loop can afford to ask at every step. The samples
/// are called knots, and are numbered from the Unix epoch.
/// </summary>
public sealed class SightTrack
{
    // As many as fix a parabola.
    private const int KnotCount = 3;

    private readonly (Vector3D Incoming, Vector3D Outgoing)[] _knots = new (Vector3D, Vector3D)[KnotCount];
    private Sight? _sight;
    private long _firstKnot;

    public (Vector3D Incoming, Vector3D Outgoing) At(Sight sight, Instant time)
    {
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
