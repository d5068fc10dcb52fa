using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Ephemerides;

/// <summary>The classical elements of an ellipse, and a place on it.</summary>
public readonly record struct OrbitalElements(
    double SemiMajorAxisKm,
    double Eccentricity,
    double InclinationDeg,
    double AscendingNodeDeg,
    double ArgumentOfPeriapsisDeg,
    double MeanAnomalyDeg
)
{
    // Newton's method on Kepler's equation converges from ±π at any eccentricity. Below this one it starts from the
    // mean anomaly instead.
    private const double HighEccentricity = 0.8;
    private const int MaxNewtonRounds = 30;
    private const double ToleranceRad = 1e-9;

    /// <summary>The position in the frame that the angles are measured in.</summary>
    public Vector3D PositionKm()
    {
        var (sin, cos) = PortableMath.SinCos(EccentricAnomalyRad());
        double minorPerMajor = Math.Sqrt(1 - (Eccentricity * Eccentricity));
        var inPlane = new Vector3D(cos - Eccentricity, minorPerMajor * sin, 0);
        var orientation =
            Rotation.About(Vector3D.UnitZ, AscendingNodeDeg * PortableMath.RadPerDeg)
            * Rotation.About(Vector3D.UnitX, InclinationDeg * PortableMath.RadPerDeg)
            * Rotation.About(Vector3D.UnitZ, ArgumentOfPeriapsisDeg * PortableMath.RadPerDeg);
        return orientation.Apply(inPlane * SemiMajorAxisKm);
    }

    private double EccentricAnomalyRad()
    {
        double meanRad = PortableMath.WrapRad(MeanAnomalyDeg * PortableMath.RadPerDeg);
        double anomalyRad = Eccentricity < HighEccentricity ? meanRad : Math.CopySign(Math.PI, meanRad);
        bool isEccentric = Eccentricity > 0;
        if (!isEccentric)
            return anomalyRad;

        for (int round = 0; round < MaxNewtonRounds; round++)
        {
            var (sin, cos) = PortableMath.SinCos(anomalyRad);
            double correctionRad = (anomalyRad - (Eccentricity * sin) - meanRad) / (1 - (Eccentricity * cos));
            anomalyRad -= correctionRad;
            if (Math.Abs(correctionRad) < ToleranceRad)
                break;
        }

        return anomalyRad;
    }
}
