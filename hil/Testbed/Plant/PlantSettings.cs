namespace Fsw.Testbed.Plant;

/// <summary>The imperfections of a simulated terminal. docs/pointing.md describes the model.</summary>
public sealed record PlantSettings
{
    /// <summary>A 22-bit encoder.</summary>
    public double EncoderStepRad { get; init; } = Math.Tau / (1 << 22);

    /// <summary>The time constant with which an axis follows its command.</summary>
    public double GimbalServoS { get; init; } = 0.05;

    /// <summary>The motor's ripple, once for each degree of travel, which the encoder does not see.</summary>
    public double CoggingRad { get; init; } = 10e-6;

    public double MirrorBandwidthHz { get; init; } = 400;

    /// <summary>A reading is this old when the controller gets it.</summary>
    public double DetectorLatencyS { get; init; } = 1e-3;

    /// <summary>On each axis, with the partner in the middle of the beam.</summary>
    public double DetectorNoiseRad { get; init; } = 0.3e-6;

    /// <summary>
    /// On each axis. The spectrum is flat up to the corner, and falls with the fourth power beyond it.
    /// </summary>
    public double JitterRad { get; init; } = 15e-6;

    public double JitterCornerHz { get; init; } = 1.5;

    /// <summary>Lines from the reaction wheels, on each axis.</summary>
    public IReadOnlyList<(double Hz, double AmplitudeRad)> JitterTones { get; init; } = [(8, 2e-6), (40, 0.3e-6)];

    /// <summary>
    /// How far the gimbal sits from where the plan has it. With the star tracker's error, it takes up part of the field
    /// of uncertainty.
    /// </summary>
    public double MisalignmentDeg { get; init; } = 0.1;

    public double StarTrackerErrorDeg { get; init; } = 0.01;

    /// <summary>The standard deviation of the received power, as a part of it.</summary>
    public double Scintillation { get; init; } = 0.05;

    /// <summary>The mean time between fades, in which there is no signal at all.</summary>
    public double FadeIntervalS { get; init; } = 3600;

    public double MeanFadeS { get; init; } = 0.3;
}
