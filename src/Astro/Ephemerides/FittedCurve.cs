namespace Fsw.Astro.Ephemerides;

/// <summary>
/// A position over time, as pieces that follow one another without a gap. Its times are those of a
/// <see cref="SkyClock"/>. It uses exactly rounded arithmetic alone, so every processor gives the same bits.
/// </summary>
public sealed class FittedCurve
{
    private const long MaxStartMicroseconds = 1L << 50;

    private readonly CurvePiece[] _pieces;

    // Where each piece starts, and then where the last ends.
    private readonly double[] _edgesS;

    public FittedCurve(long startMicroseconds, IEnumerable<CurvePiece> pieces)
    {
        StartMicroseconds = startMicroseconds;
        _pieces = [.. pieces];
        _edgesS = new double[_pieces.Length + 1];
        double edgeMicroseconds = startMicroseconds;
        for (int at = 0; at < _edgesS.Length; at++)
        {
            _edgesS[at] = edgeMicroseconds / Instant.MicrosecondsPerS;
            if (at < _pieces.Length)
                edgeMicroseconds += _pieces[at].LengthMicroseconds;
        }
    }

    public long StartMicroseconds { get; }

    public IReadOnlyList<CurvePiece> Pieces => _pieces;

    /// <summary>The time nearest to a given one that the curve covers.</summary>
    internal double NearestS(double timeS) => Math.Clamp(timeS, _edgesS[0], _edgesS[^1]);

    /// <summary>Where two pieces meet, the later counts. Beyond its ends the curve stands still.</summary>
    internal (Vector3D Km, Vector3D KmPerS) At(double timeS)
    {
        timeS = NearestS(timeS);
        int found = _edgesS.AsSpan(0, _pieces.Length).BinarySearch(timeS);
        int at = found >= 0 ? found : Math.Max(0, ~found - 1);
        return _pieces[at].At(timeS - _edgesS[at]);
    }

    internal string? Fault()
    {
        if (_pieces.Length == 0)
            return "a curve has no piece";
        if (StartMicroseconds is < -MaxStartMicroseconds or > MaxStartMicroseconds)
            return $"a curve starts {StartMicroseconds} µs from the plan, limit {MaxStartMicroseconds}";
        return _pieces.Select(piece => piece.Fault()).FirstOrDefault(fault => fault is not null);
    }
}
