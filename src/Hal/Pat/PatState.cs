namespace Fsw.Hal.Pat;

public enum PatState : byte
{
    /// <summary>No partner is due. The gimbal rests, and moves only to keep clear of the Sun.</summary>
    Stowed,

    /// <summary>Turning to the partner, or following it blind until the search is due.</summary>
    Slewing,

    /// <summary>Searching for the partner for the first time.</summary>
    Acquiring,

    /// <summary>The only state in which the link is locked.</summary>
    Tracking,

    /// <summary>The signal has faded, and the terminal holds its course.</summary>
    Coasting,

    /// <summary>Searching again, after a search that found nothing or a signal that did not return.</summary>
    Reacquiring,

    /// <summary>A device has failed, or has not yet been heard from. The gimbal is stopped.</summary>
    Faulted,
}
