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
    /// <summary>The position in the frame that the angles are measured in.</summary>
    public Vector3D PositionKm()
    {
        var (sin, cos) = PortableMath.SinCos(EccentricAnomalyRad());
        var inPlane = new Vector3D(cos - Eccentricity, Math.Sqrt(1 - (Eccentricity * Eccentricity)) * sin, 0);
        var orientation =
            Rotation.About(Vector3D.UnitZ, AscendingNodeDeg * PortableMath.RadPerDeg)
            * Rotation.About(Vector3D.UnitX, InclinationDeg * PortableMath.RadPerDeg)
            * Rotation.About(Vector3D.UnitZ, ArgumentOfPeriapsisDeg * PortableMath.RadPerDeg);
        return orientation.Apply(inPlane * SemiMajorAxisKm);
    }

    private double EccentricAnomalyRad()
    {
        double mean = PortableMath.WrapRad(MeanAnomalyDeg * PortableMath.RadPerDeg);
        // Newton's method on Kepler's equation converges from ±π at any eccentricity.
        double anomaly = Eccentricity < 0.8 ? mean : Math.CopySign(Math.PI, mean);
        for (int round = 0; round < 30 && Eccentricity > 0; round++)
        {
            var (sin, cos) = PortableMath.SinCos(anomaly);
            double correction = (anomaly - (Eccentricity * sin) - mean) / (1 - (Eccentricity * cos));
            anomaly -= correction;
            if (Math.Abs(correction) < 1e-9)
                break;
        }

        return anomaly;
    }
}
