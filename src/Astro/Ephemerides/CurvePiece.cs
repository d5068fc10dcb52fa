namespace Fsw.Astro.Ephemerides;

/// <summary>A stretch of a <see cref="FittedCurve"/>: a Chebyshev series over its length.</summary>
/// <param name="UnitExponent">The terms are in units of 2 to this power of kilometres.</param>
/// <param name="Terms">From degree 0 up. Each figure is a whole number of its parts, so packing rounds nothing.</param>
public sealed record CurvePiece(long LengthMicroseconds, int UnitExponent, Vector3D[] Terms)
{
    public const int MaxTerms = 24;

    private const long MaxLengthMicroseconds = 1L << 40;
    private const int MinUnitExponent = -30;
    private const int MaxUnitExponent = 20;

    private const double MaxParts = 1L << 62;
    private const int FineTerms = 2;
    private const double FinePartsPerUnit = 256;

    public double LengthS => (double)LengthMicroseconds / Instant.MicrosecondsPerS;

    /// <summary>
    /// The first two terms are finer than the unit, so that pieces can be made to meet. A step between them would
    /// pass for point-ahead while the light time spans it.
    /// </summary>
    public static double PartsPerUnit(int degree) => degree < FineTerms ? FinePartsPerUnit : 1;

    /// <summary>By Clenshaw's recurrence, and its derivative.</summary>
    /// <param name="sinceS">From the piece's start.</param>
    public (Vector3D Km, Vector3D KmPerS) At(double sinceS)
    {
        double halfS = LengthS / 2;
        double x = (sinceS / halfS) - 1;
        Vector3D sum = default;
        Vector3D sumBefore = default;
        Vector3D slope = default;
        Vector3D slopeBefore = default;
        for (int degree = Terms.Length - 1; degree > 0; degree--)
        {
            (slope, slopeBefore) = ((sum * 2) - slopeBefore + (slope * (2 * x)), slope);
            (sum, sumBefore) = (Terms[degree] - sumBefore + (sum * (2 * x)), sum);
        }

        double unitKm = Math.ScaleB(1, UnitExponent);
        var units = Terms[0] - sumBefore + (sum * x);
        var unitsPerHalf = sum - slopeBefore + (slope * x);
        return (units * unitKm, unitsPerHalf * (unitKm / halfS));
    }

    internal string? Fault()
    {
        if (LengthMicroseconds is < 1 or > MaxLengthMicroseconds)
            return $"a piece lasts {LengthMicroseconds} µs, expected 1 to {MaxLengthMicroseconds}";
        if (UnitExponent is < MinUnitExponent or > MaxUnitExponent)
            return $"a piece's unit is 2^{UnitExponent} km, expected 2^{MinUnitExponent} to 2^{MaxUnitExponent}";
        if (Terms.Length is < 1 or > MaxTerms)
            return $"a piece has {Terms.Length} terms, expected 1 to {MaxTerms}";
        var parts = Terms.Select((term, degree) => term * PartsPerUnit(degree));
        if (!parts.All(term => IsWhole(term.X) && IsWhole(term.Y) && IsWhole(term.Z)))
            return "a piece has a term that is not a whole number of at most 62 bits";
        return null;
    }

    private static bool IsWhole(double parts) => double.IsInteger(parts) && Math.Abs(parts) <= MaxParts;
}
