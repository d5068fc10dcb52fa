using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>What the Earth's bulge does to an orbit on average, by Brouwer's theory.</summary>
internal static class Oblateness
{
    /// <summary>Element sets give Kozai's mean motion. The theory needs Brouwer's.</summary>
    public static MeanElements FromKozai(MeanElements kozai)
    {
        double cos = Math.Cos(kozai.InclinationRad);
        double betaSquared = 1 - (kozai.Eccentricity * kozai.Eccentricity);
        double bulge = 0.75 * Wgs72.J2 * ((3 * cos * cos) - 1) / (betaSquared * Math.Sqrt(betaSquared));

        double firstAxis = Wgs72.AxisRadii(kozai.MotionRadPerMin);
        double firstExcess = bulge / (firstAxis * firstAxis);
        double axis = firstAxis * Angles.Polynomial(firstExcess, 1, -1.0 / 3, -1, -134.0 / 81);
        double excess = bulge / (axis * axis);
        return kozai with { MotionRadPerMin = kozai.MotionRadPerMin / (1 + excess) };
    }

    /// <summary>To the second order in J₂, and the first in J₄. The anomaly's rate includes the mean motion.</summary>
    public static Drift DriftOf(MeanElements orbit)
    {
        double cos = Math.Cos(orbit.InclinationRad);
        double cosSquared = cos * cos;
        double beta = Math.Sqrt(1 - (orbit.Eccentricity * orbit.Eccentricity));
        double latusSquared = SemiLatusSquared(orbit);
        double byJ2 = 1.5 * Wgs72.J2 * orbit.MotionRadPerMin / latusSquared;
        double byJ2Squared = 0.5 * byJ2 * Wgs72.J2 / latusSquared;
        double byJ4 = -15.0 / 32 * Wgs72.J4 * orbit.MotionRadPerMin / (latusSquared * latusSquared);

        double node =
            FirstOrderNodeRadPerMin(orbit)
            + (byJ2Squared / 2 * cos * (4 - (19 * cosSquared)))
            + (2 * byJ4 * cos * (3 - (7 * cosSquared)));
        double perigee =
            (byJ2 / 2 * ((5 * cosSquared) - 1))
            + (byJ2Squared / 16 * Angles.Polynomial(cosSquared, 7, -114, 395))
            + (byJ4 * Angles.Polynomial(cosSquared, 3, -36, 49));
        double anomaly =
            orbit.MotionRadPerMin
            + (byJ2 / 2 * beta * ((3 * cosSquared) - 1))
            + (byJ2Squared / 16 * beta * Angles.Polynomial(cosSquared, 13, -78, 137));
        return new(0, 0, node, perigee, anomaly);
    }

    public static double FirstOrderNodeRadPerMin(MeanElements orbit) =>
        -1.5 * Wgs72.J2 * orbit.MotionRadPerMin * Math.Cos(orbit.InclinationRad) / SemiLatusSquared(orbit);

    private static double SemiLatusSquared(MeanElements orbit)
    {
        double semiLatus = Wgs72.AxisRadii(orbit.MotionRadPerMin) * (1 - (orbit.Eccentricity * orbit.Eccentricity));
        return semiLatus * semiLatus;
    }
}
