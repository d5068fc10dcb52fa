using Fsw.Astro.Pointing;

namespace Fsw.Ground.Networks;

/// <summary>Table 1 of the paper, which gives the defaults.</summary>
public static class PaperFigures
{
    public const double DeepSpaceRateMbps = 50;
    public const double NearRateMbps = 1200;
    public const double DeepSpaceSlewDegPerS = 1;
    public const double NearAzimuthDegPerS = 2;
    public const double NearElevationDegPerS = 0.5;
    public const double Fairness = 0.95;

    public static AcquisitionSpec DeepSpaceAcquisition { get; } =
        new(
            UncertaintyRadiusDeg: 1.0,
            BeamWidthDeg: 0.2,
            TipMradPerS: 5.0,
            TiltMradPerS: 5.0,
            DwellS: 0.5,
            HandoverS: 1.0
        );

    public static AcquisitionSpec NearAcquisition { get; } =
        new(
            UncertaintyRadiusDeg: 0.75,
            BeamWidthDeg: 0.2,
            TipMradPerS: 8.5,
            TiltMradPerS: 8.5,
            DwellS: 0.5,
            HandoverS: 1.0
        );
}
