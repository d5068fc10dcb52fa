namespace Fsw.Astro.Arithmetic;

/// <summary>
/// Elementary functions built from the operations that IEEE 754 rounds exactly, so every processor gives the same
/// bits. The C library behind <see cref="Math"/> makes no such promise. Schedules depend on those bits, so even the
/// order and grouping of the operations here must stay as they are.
/// </summary>
public static class PortableMath
{
    public const double RadPerDeg = Math.PI / 180;
    public const double DegPerRad = 180 / Math.PI;

    private const double Sqrt3 = 1.7320508075688772;
    private const double Ln2 = 0.6931471805599453;

    // π/2 in two parts. The first has few enough bits that a multiple of it is exact.
    private const double HalfPiHigh = 1.5707963267341256;
    private const double HalfPiLow = 6.077100506506192e-11;

    // The highest powers that the two Taylor series keep.
    private const int LogSeriesDegree = 35;
    private const int ExpSeriesDegree = 14;

    // Below this, e^x is less than the smallest double.
    private const double MinExpArgument = -745;

    public static double Sin(double rad) => SinCos(rad).Sin;

    public static double Cos(double rad) => SinCos(rad).Cos;

    public static (double Sin, double Cos) SinCos(double rad)
    {
        double quadrants = Math.Round(rad * (2 / Math.PI));
        double x = rad - (quadrants * HalfPiHigh) - (quadrants * HalfPiLow);
        double square = x * x;

        double sin = 0;
        foreach (double term in SineSeries)
            sin = (sin * square) + term;
        sin *= x;

        double cos = 0;
        foreach (double term in CosineSeries)
            cos = (cos * square) + term;

        long quadrant = (long)quadrants & 3;
        return quadrant switch
        {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        };
    }

    public static double Atan2(double y, double x)
    {
        double absY = Math.Abs(y);
        double absX = Math.Abs(x);
        if (absY == 0 && absX == 0)
            return 0;
        double rad = absY <= absX ? AtanToOne(absY / absX) : (Math.PI / 2) - AtanToOne(absX / absY);
        if (x < 0)
            rad = Math.PI - rad;
        return y < 0 ? -rad : rad;
    }

    /// <summary>An argument that rounding has pushed just past ±1 counts as ±1.</summary>
    public static double Acos(double x)
    {
        double sin = Math.Abs(x) < 1 ? Math.Sqrt((1 - x) * (1 + x)) : 0;
        return Atan2(sin, x);
    }

    public static double Log(double x)
    {
        int exponent = Math.ILogB(x);
        double mantissa = Math.ScaleB(x, -exponent);

        // The mantissa's logarithm is 2 (z + z³/3 + z⁵/5 + …).
        double z = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int power = LogSeriesDegree; power > 0; power -= 2)
            sum = (sum * z * z) + (1.0 / power);
        return (2 * z * sum) + (exponent * Ln2);
    }

    public static double Exp(double x)
    {
        if (x < MinExpArgument)
            return 0;
        double doublings = Math.Round(x / Ln2);
        double rest = x - (doublings * Ln2);
        double sum = 1;
        for (int power = ExpSeriesDegree; power > 0; power--)
            sum = 1 + (sum * rest / power);
        return Math.ScaleB(sum, (int)doublings);
    }

    /// <summary>The same angle, within ±π.</summary>
    public static double WrapRad(double rad) => rad - (Math.Tau * Math.Round(rad / Math.Tau));

    /// <summary>The arctangent of a number from 0 to 1.</summary>
    private static double AtanToOne(double x)
    {
        // The series converges fast only below tan 15°, so larger angles are taken from 30°.
        bool shifted = x > 2 - Sqrt3;
        if (shifted)
            x = ((x * Sqrt3) - 1) / (x + Sqrt3);
        double square = x * x;
        double sum = 0;
        foreach (double term in ArctangentSeries)
            sum = (sum * square) + term;
        double shiftRad = shifted ? Math.PI / 6 : 0;
        return (x * sum) + shiftRad;
    }

    // Taylor coefficients, highest power first.
    private static ReadOnlySpan<double> SineSeries =>
        [-1.0 / 1307674368000, 1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1];

    private static ReadOnlySpan<double> CosineSeries =>
        [
            1.0 / 20922789888000,
            -1.0 / 87178291200,
            1.0 / 479001600,
            -1.0 / 3628800,
            1.0 / 40320,
            -1.0 / 720,
            1.0 / 24,
            -0.5,
            1,
        ];

    private static ReadOnlySpan<double> ArctangentSeries =>
        [1.0 / 21, -1.0 / 19, 1.0 / 17, -1.0 / 15, 1.0 / 13, -1.0 / 11, 1.0 / 9, -1.0 / 7, 1.0 / 5, -1.0 / 3, 1];
}
