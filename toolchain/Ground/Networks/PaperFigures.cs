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

    public static AcquisitionSpec DeepSpaceAcquisition { get; } = new(1.0, 0.2, 5.0, 5.0, 0.5, 1.0);

    public static AcquisitionSpec NearAcquisition { get; } = new(0.75, 0.2, 8.5, 8.5, 0.5, 1.0);
}
