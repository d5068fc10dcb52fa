namespace Fsw.Hal.Pat;

/// <summary>Why a terminal is faulted.</summary>
public enum PatFault : byte
{
    None,
    GimbalSilent,
    MirrorSilent,

    /// <summary>The bench's readings are too old, or its link has a backlog.</summary>
    DetectorSilent,

    /// <summary>A reading is not a number, or is out of range.</summary>
    NotANumber,
    AzimuthStuck,
    ElevationStuck,
    MirrorStuck,
}
