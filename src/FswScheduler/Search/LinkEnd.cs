using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Search;

/// <summary>A link as one of its terminals sees it, on that terminal's clock.</summary>
internal struct LinkEnd
{
    /// <summary>Stands for the window of a slew that is not yet worked out.</summary>
    public const int NoSlewWindow = -1;

    public int Terminal;

    /// <summary>The <see cref="EndNumber"/> of the end before it on the terminal.</summary>
    public int Previous;

    /// <summary>The <see cref="EndNumber"/> of the end after it on the terminal.</summary>
    public int Next;
    public int FromS;
    public int ToS;

    /// <summary>The window that <see cref="SlewS"/> was worked out from, and the times between which it was.</summary>
    public int SlewFromWindow;
    public int SlewFreeAtS;
    public int SlewStartS;
    public double SlewS;
}

/// <summary>A link's two ends, by side: <see cref="LinkSlot.Tx"/> and <see cref="LinkSlot.Rx"/>.</summary>
[InlineArray(Count)]
internal struct LinkEnds
{
    public const int Count = 2;

    private LinkEnd _sender;
}

/// <summary>Ends are numbered: twice the link's slot for the sender's, and one more for the receiver's.</summary>
internal static class EndNumber
{
    public static int Of(int link, int side) => (LinkEnds.Count * link) + side;

    public static int LinkOf(int end) => end >> 1;

    public static int SideOf(int end) => end & 1;

    /// <summary>Whether two ends are the sender's and the receiver's of one link, in that order.</summary>
    public static bool AreOneLink(int txEnd, int rxEnd) => SideOf(txEnd) == LinkSlot.Tx && rxEnd == txEnd + 1;
}
