using Fsw.Astro;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Planning.Fitting;

/// <summary>Fits one piece of a curve, and measures how far it strays.</summary>
internal static class PieceFitter
{
    private const double MicrosecondsPerS = 1e6;

    // Twice the terms that are kept, so that what is dropped does not fold back into them.
    private const int Samples = 2 * CurvePiece.MaxTerms;

    // The rounding of all terms together then takes about half of the tolerance.
    private const int UnitsPerToleranceLog2 = 3;

    // A piece is held to its source this far inside its ends, since at an end its source may already have jumped.
    private const double InsetS = 2e-6;

    private static readonly double[][] Cosines = [.. Enumerable.Range(0, CurvePiece.MaxTerms).Select(CosinesOf)];

    /// <summary>
    /// The Chebyshev series through samples at its nodes, rounded, and tilted to be true at both ends.
    /// </summary>
    public static CurvePiece Fit(
        Func<double, Vector3D> kmAt,
        double startS,
        long lengthMicroseconds,
        double toleranceKm
    )
    {
        double halfS = lengthMicroseconds / MicrosecondsPerS / 2;
        var samplesKm = Array.ConvertAll(Cosines[1], x => kmAt(startS + (halfS * (1 + x))));
        int unitExponent = Math.ILogB(toleranceKm) - UnitsPerToleranceLog2;
        var terms = new Vector3D[CurvePiece.MaxTerms];
        for (int degree = 0; degree < terms.Length; degree++)
        {
            Vector3D sumKm = default;
            for (int sample = 0; sample < Samples; sample++)
                sumKm += samplesKm[sample] * Cosines[degree][sample];
            double weight = (degree == 0 ? 1.0 : 2.0) / Samples;
            terms[degree] = Rounded(sumKm * Math.ScaleB(weight, -unitExponent), degree);
        }

        var untilted = new CurvePiece(lengthMicroseconds, unitExponent, terms);
        Vector3D MissAt(double sinceS) =>
            (kmAt(startS + sinceS) - untilted.At(sinceS).Km) * Math.ScaleB(1, -unitExponent);
        double reachS = Math.Max(0, halfS - InsetS);
        var missAtStart = MissAt(halfS - reachS);
        var missAtEnd = MissAt(halfS + reachS);
        terms[0] = Rounded(terms[0] + ((missAtEnd + missAtStart) * 0.5), degree: 0);
        terms[1] = Rounded(terms[1] + ((missAtEnd - missAtStart) * 0.5), degree: 1);

        int count = Math.Max(1, Array.FindLastIndex(terms, term => !term.IsZero) + 1);
        return new(lengthMicroseconds, unitExponent, terms[..count]);
    }

    /// <summary>Whether it is within the tolerance at its ends, between its nodes, and at even steps.</summary>
    public static bool Holds(
        CurvePiece piece,
        Func<double, Vector3D> kmAt,
        double startS,
        double toleranceKm,
        double stepS
    )
    {
        double halfS = piece.LengthS / 2;
        double reachS = Math.Max(0, halfS - InsetS);
        var betweenNodesS = Enumerable
            .Range(0, Samples + 1)
            .Select(at => halfS + (reachS * Math.Cos(Math.PI * at / Samples)));
        var evenS = Enumerable.Range(0, (int)(piece.LengthS / stepS)).Select(at => (at + 0.5) * stepS);
        return betweenNodesS
            .Concat(evenS)
            .All(sinceS => (piece.At(sinceS).Km - kmAt(startS + sinceS)).Length <= toleranceKm);
    }

    private static Vector3D Rounded(Vector3D units, int degree)
    {
        double partsPerUnit = CurvePiece.PartsPerUnit(degree);
        var (x, y, z) = units * partsPerUnit;
        return new Vector3D(Math.Round(x), Math.Round(y), Math.Round(z)) * (1 / partsPerUnit);
    }

    private static double[] CosinesOf(int degree) =>
        [.. Enumerable.Range(0, Samples).Select(sample => Math.Cos(degree * Math.PI * (sample + 0.5) / Samples))];
}
