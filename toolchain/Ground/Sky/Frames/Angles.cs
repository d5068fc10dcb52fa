using Fsw.Astro;

namespace Fsw.Ground.Sky.Frames;

/// <summary>The arithmetic that the models of the Earth's axes share.</summary>
internal static class Angles
{
    public const double RadPerArcsec = Math.PI / (180 * 3600);

    /// <param name="coefficients">From the constant upward.</param>
    public static double Polynomial(double x, params ReadOnlySpan<double> coefficients)
    {
        double sum = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
            sum = (sum * x) + coefficients[power];
        return sum;
    }

    /// <summary>An angle that is published as a polynomial in arcseconds.</summary>
    public static double SeriesRad(double centuries, params ReadOnlySpan<double> arcsec) =>
        Polynomial(centuries, arcsec) * RadPerArcsec;

    public static Rotation AboutX(double rad) => Rotation.About(Vector3D.UnitX, rad);

    public static Rotation AboutZ(double rad) => Rotation.About(Vector3D.UnitZ, rad);
}
