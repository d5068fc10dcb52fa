namespace Fsw.Hal.Pat;

/// <summary>Why a terminal is faulted.</summary>
public enum PatFault : byte
{
    None,
    GimbalSilent,
    MirrorSilent,
    DetectorSilent,

    /// <summary>A reading is not a number, or is out of range.</summary>
    NotANumber,
    AzimuthStuck,
    ElevationStuck,
    MirrorStuck,
}
