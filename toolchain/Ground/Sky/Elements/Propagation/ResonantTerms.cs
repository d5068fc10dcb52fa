using static Fsw.Ground.Sky.Frames.Angles;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>A harmonic of the Earth's gravity that keeps step with an orbit, and so changes its mean motion.</summary>
/// <param name="Perigees">The multiple of the argument of perigee in its angle.</param>
/// <param name="Longitudes">The multiple of the resonant longitude in its angle.</param>
internal readonly record struct ResonantTerm(double RadPerMin2, int Perigees, int Longitudes, double LagRad);

/// <summary>
/// The terms for orbits of a day and of half a day. Each is a harmonic's size, times Kaula's function F of the
/// inclination, times Hujsak's fit to his function G of the eccentricity.
/// </summary>
internal static class ResonantTerms
{
    private const double Size22 = 1.7891679e-6;

    public static ResonantTerm[] OfADay(MeanElements orbit)
    {
        var (sin, cos) = Phase.Of(orbit.InclinationRad);
        double f220 = 0.75 * (1 + cos) * (1 + cos);
        double f311 = (0.9375 * sin * sin * (1 + (3 * cos))) - (0.75 * (1 + cos));
        double f330 = 1.875 * Math.Pow(1 + cos, 3);

        double e2 = orbit.Eccentricity * orbit.Eccentricity;
        double g200 = Polynomial(e2, 1, -2.5, 0.8125);
        double g310 = Polynomial(e2, 1, 2);
        double g300 = Polynomial(e2, 1, -6, 6.60937);
        return
        [
            new(Scale(orbit, 3, 1) * 2.1460748e-6 * f311 * g310, 0, 1, 0.13130908),
            new(Scale(orbit, 2, 2) * Size22 * f220 * g200, 0, 2, 2 * 2.8843198),
            new(Scale(orbit, 3, 3) * 2.2123015e-7 * f330 * g300, 0, 3, 3 * 0.37448087),
        ];
    }

    public static ResonantTerm[] OfHalfADay(MeanElements orbit)
    {
        var (sin, cos) = Phase.Of(orbit.InclinationRad);
        double sin2 = sin * sin;
        double f220 = 0.75 * (1 + cos) * (1 + cos);
        double f221 = 1.5 * sin2;
        double f321 = 1.875 * sin * Polynomial(cos, 1, -2, -3);
        double f322 = -1.875 * sin * Polynomial(cos, 1, 2, -3);
        double f441 = 35 * sin2 * f220;
        double f442 = 39.375 * sin2 * sin2;
        double f522 = 9.84375 * sin * ((sin2 * Polynomial(cos, 1, -2, -5)) + (0.33333333 * Polynomial(cos, -2, 4, 6)));
        double f523 =
            sin * ((4.92187512 * sin2 * Polynomial(cos, -2, -4, 10)) + (6.56250012 * Polynomial(cos, 1, 2, -3)));
        double f542 = 29.53125 * sin * Polynomial(cos, 2, -8, -12, 8, 10);
        double f543 = 29.53125 * sin * Polynomial(cos, -2, -8, 12, 8, -10);

        double e = orbit.Eccentricity;
        double g201 = -0.306 - (0.44 * (e - 0.64));
        var (g211, g310, g322, g410, g422) = FitsUpToDegree4(e);
        var (g521, g532, g533) = FitsOfDegree5(e);

        // The first term of a pair leads by the perigee, and the second does not, or lags by it.
        ResonantTerm[] Pair(int degree, int longitudes, double size, double lagRad, double first, double second)
        {
            double scale = Scale(orbit, degree, longitudes) * size;
            int perigees = degree % 2 == 0 ? 2 : 1;
            return
            [
                new(scale * first, perigees, longitudes, lagRad),
                new(scale * second, perigees - 2, longitudes, lagRad),
            ];
        }

        return
        [
            .. Pair(2, 1, Size22, 5.7686396, f220 * g201, f221 * g211),
            .. Pair(3, 1, 3.7393792e-7, 0.95240898, f321 * g310, f322 * g322),
            .. Pair(4, 2, 7.3636953e-9, 1.8014998, f441 * g410, f442 * g422),
            .. Pair(5, 1, 1.1428639e-7, 1.0508330, f522 * G520(e), f523 * g532),
            .. Pair(5, 2, 2.1765803e-9, 4.4108898, f542 * g521, f543 * g533),
        ];
    }

    private static double Scale(MeanElements orbit, int degree, int longitudes)
    {
        double motion = orbit.MotionRadPerMin;
        return 3 * longitudes * motion * motion / Math.Pow(Wgs72.AxisRadii(motion), degree);
    }

    private static (double G211, double G310, double G322, double G410, double G422) FitsUpToDegree4(double e) =>
        e <= 0.65
            ? (
                Polynomial(e, 3.616, -13.247, 16.29),
                Polynomial(e, -19.302, 117.39, -228.419, 156.591),
                Polynomial(e, -18.9068, 109.7927, -214.6334, 146.5816),
                Polynomial(e, -41.122, 242.694, -471.094, 313.953),
                Polynomial(e, -146.407, 841.88, -1629.014, 1083.435)
            )
            : (
                Polynomial(e, -72.099, 331.819, -508.738, 266.724),
                Polynomial(e, -346.844, 1582.851, -2415.925, 1246.113),
                Polynomial(e, -342.585, 1554.908, -2366.899, 1215.972),
                Polynomial(e, -1052.797, 4758.686, -7193.992, 3651.957),
                Polynomial(e, -3581.69, 16_178.11, -24_462.77, 12_422.52)
            );

    private static double G520(double e) =>
        e switch
        {
            <= 0.65 => Polynomial(e, -532.114, 3017.977, -5740.032, 3708.276),
            <= 0.715 => Polynomial(e, 1464.74, -4664.75, 3763.64),
            _ => Polynomial(e, -5149.66, 29_936.92, -54_087.36, 31_324.56),
        };

    private static (double G521, double G532, double G533) FitsOfDegree5(double e) =>
        e < 0.7
            ? (
                Polynomial(e, -822.71072, 4568.6173, -8491.4146, 5337.524),
                Polynomial(e, -853.666, 4690.25, -8624.77, 5341.4),
                Polynomial(e, -919.2277, 4988.61, -9064.77, 5542.21)
            )
            : (
                Polynomial(e, -51_752.104, 218_913.95, -309_468.16, 146_349.42),
                Polynomial(e, -40_023.88, 170_470.89, -242_699.48, 115_605.82),
                Polynomial(e, -37_995.78, 161_616.52, -229_838.2, 109_377.94)
            );
}
