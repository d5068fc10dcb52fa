namespace Fsw.Hal.Pat;

public enum PatState : byte
{
    /// <summary>No partner is due. The gimbal rests, and moves only to keep clear of the Sun.</summary>
    Stowed,

    /// <summary>Turning to the partner, or following it blind until the search is due.</summary>
    Slewing,

    Acquiring,

    /// <summary>The only state in which the link is locked.</summary>
    Tracking,

    /// <summary>The signal has faded, and the terminal holds its course.</summary>
    Coasting,

    /// <summary>Searching again, after a search that found nothing or a signal that did not return.</summary>
    Reacquiring,

    Faulted,
}

public enum PatFault : byte
{
    None,
    GimbalSilent,
    MirrorSilent,
    DetectorSilent,
    NotANumber,
    AzimuthStuck,
    ElevationStuck,
    MirrorStuck,
}
