using Fsw.Astro;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Planning.Fitting;

/// <summary>Fits a curve to a path, and halves each piece until it is within a tolerance.</summary>
/// <param name="kmAt">The path, by the seconds of the plan's <see cref="SkyClock"/>.</param>
/// <param name="checkStepS">The longest gap between the times at which the fit is checked.</param>
internal sealed class CurveFitter(Func<double, Vector3D> kmAt, double checkStepS)
{
    /// <summary>About 8 mm. The rounding of a moment alone moves a low orbit by 1 mm.</summary>
    public const double MinToleranceKm = 1.0 / (1 << 17);

    private const double MicrosecondsPerS = 1e6;
    private const long MaxPieceMicroseconds = 86_400_000_000;

    // A piece this short is kept as it is. It holds a jump that the path's source has not declared.
    private const long MinPieceMicroseconds = 10_000;

    // Point-ahead comes from the curve's slope, so a short piece is held closer: to this times its length.
    private const double MaxDriftKmPerS = 1e-5;

    // A path that needs more pieces than these is too rough for its tolerance.
    private const int SparePiecesPerEdge = 64;
    private const double MinMeanPieceS = 30;
    private const double LooseningFactor = 4;
    private const double MaxLooseToleranceKm = 1000;

    /// <summary>The curve, and the tolerance that it keeps: the one asked for, unless the path is too rough.</summary>
    /// <param name="breaksS">No piece runs across one of these.</param>
    public (FittedCurve Curve, double ToleranceKm) Fit(
        double startS,
        double endS,
        IEnumerable<double> breaksS,
        double toleranceKm
    )
    {
        var withinS = breaksS.Where(breakS => breakS > startS && breakS < endS).Append(startS).Append(endS);
        long[] edges = [.. withinS.Select(edgeS => (long)Math.Round(edgeS * MicrosecondsPerS)).Distinct().Order()];
        int maxPieces = (SparePiecesPerEdge * edges.Length) + (int)((endS - startS) / MinMeanPieceS);

        // A power of two, so that a revision with nearly the same windows has the very same curve.
        double wantedKm = Math.ScaleB(1, Math.ILogB(Math.Max(toleranceKm, MinToleranceKm)));
        for (double floorKm = MinToleranceKm; floorKm < MaxLooseToleranceKm; floorKm *= LooseningFactor)
        {
            double keptKm = Math.Max(wantedKm, floorKm);
            var spans = edges.Zip(edges.Skip(1));
            var all = spans.SelectMany(span => Pieces(span.First, span.Second, floorKm, keptKm));
            CurvePiece[] pieces = [.. all.Take(maxPieces + 1)];
            if (pieces.Length <= maxPieces)
                return (new(edges[0], pieces), keptKm);
        }

        throw new InvalidDataException($"no smooth curve follows its path to {MaxLooseToleranceKm} km");
    }

    private IEnumerable<CurvePiece> Pieces(long start, long end, double leastKm, double mostKm)
    {
        // The ends of the pieces that are still to be fitted, in microseconds, with the nearest on top.
        Stack<long> ends = new([end]);
        while (ends.TryPeek(out long next))
        {
            if (TryPiece(start, next - start, leastKm, mostKm) is { } piece)
            {
                yield return piece;
                start = ends.Pop();
            }
            else
            {
                ends.Push(start + ((next - start) / 2));
            }
        }
    }

    private CurvePiece? TryPiece(long startMicroseconds, long lengthMicroseconds, double leastKm, double mostKm)
    {
        if (lengthMicroseconds > MaxPieceMicroseconds)
            return null;

        double startS = startMicroseconds / MicrosecondsPerS;
        double toleranceKm = Math.Clamp(MaxDriftKmPerS * lengthMicroseconds / MicrosecondsPerS, leastKm, mostKm);
        var piece = PieceFitter.Fit(kmAt, startS, lengthMicroseconds, toleranceKm);
        if (PieceFitter.Holds(piece, kmAt, startS, toleranceKm, checkStepS))
            return piece;
        if (lengthMicroseconds > MinPieceMicroseconds)
            return null;

        // A series through a jump would swing about, and its slope would be wild.
        return piece with
        {
            Terms = piece.Terms[..1],
        };
    }
}
