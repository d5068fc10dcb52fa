namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>An angle, held as its sine and cosine.</summary>
internal readonly record struct Phase(double Sin, double Cos)
{
    // Below this, the series here are exact to 2e-15.
    private const double SmallRad = 0.01;

    public Phase Doubled => new(2 * Sin * Cos, 1 - (2 * Sin * Sin));

    public static Phase Of(double rad)
    {
        var (sin, cos) = Math.SinCos(rad);
        return new(sin, cos);
    }

    /// <summary>It is quick for a small angle, as nearly all of SGP4's corrections are.</summary>
    public Phase Plus(double rad)
    {
        var step = Math.Abs(rad) < SmallRad ? OfSmall(rad) : Of(rad);
        return new((Sin * step.Cos) + (Cos * step.Sin), (Cos * step.Cos) - (Sin * step.Sin));
    }

    private static Phase OfSmall(double rad)
    {
        double square = rad * rad;
        double sin = rad * (1 - (square * ((1.0 / 6) - (square * (1.0 / 120)))));
        double cos = 1 - (square * (0.5 - (square * (1.0 / 24))));
        return new(sin, cos);
    }
}
