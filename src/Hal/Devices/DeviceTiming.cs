namespace Fsw.Hal.Devices;

/// <summary>How slow one device may be. What is null is left to its driver.</summary>
public sealed record DeviceTiming
{
    /// <summary>The age at which a reading is a fault, unless a device is given another.</summary>
    public const double DefaultMaxAgeS = 1;

    /// <summary>How long it may take to answer before it is connected to afresh.</summary>
    public double? TimeoutS { get; init; }

    /// <summary>The least time between exchanges, for a device that is polled.</summary>
    public double? PeriodS { get; init; }

    /// <summary>The age at which its reading is a fault.</summary>
    public double? MaxAgeS { get; init; }
}
