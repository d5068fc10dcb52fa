namespace Fsw.Astro.Pointing;

/// <summary>A sight, interpolated between a few exact samples, so that a fast loop can afford to ask at every step.</summary>
public sealed class SightTrack
{
    private readonly (Vector3D Incoming, Vector3D Outgoing)[] _knots = new (Vector3D, Vector3D)[3];
    private Sight? _sight;
    private long _firstKnot;

    public (Vector3D Incoming, Vector3D Outgoing) At(Sight sight, Instant time)
    {
        long knotMicroseconds = sight.KnotS * 1_000_000L,
            first = time.UnixMicroseconds / knotMicroseconds;
        if (!ReferenceEquals(sight, _sight) || first != _firstKnot)
        {
            int kept = ReferenceEquals(sight, _sight) && first == _firstKnot + 1 ? 2 : 0;
            for (int at = 0; at < _knots.Length; at++)
            {
                var knot = new Instant((first + at) * knotMicroseconds);
                _knots[at] = at < kept ? _knots[at + 1] : (sight.Incoming(knot), sight.Outgoing(knot));
            }

            (_sight, _firstKnot) = (sight, first);
        }

        double x = (double)(time.UnixMicroseconds - (first * knotMicroseconds)) / knotMicroseconds;
        double a = (x - 1) * (x - 2) / 2,
            b = x * (2 - x),
            c = x * (x - 1) / 2;
        return (
            (_knots[0].Incoming * a) + (_knots[1].Incoming * b) + (_knots[2].Incoming * c),
            (_knots[0].Outgoing * a) + (_knots[1].Outgoing * b) + (_knots[2].Outgoing * c)
        );
    }
}
