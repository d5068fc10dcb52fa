using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Search;

/// <summary>What a link does for the data. A slot that holds no link has none.</summary>
internal enum Hop : byte
{
    None,
    SourceToGround,
    SourceToRelay,
    Downlink,
}

/// <summary>
/// A link as one of its terminals sees it, on that terminal's clock. Ends are numbered: twice the link's slot for
/// the sender's, and one more for the receiver's.
/// </summary>
internal struct LinkEnd
{
    public int Terminal;
    public int Previous;
    public int Next;
    public int FromS;
    public int ToS;

    /// <summary>The window that <see cref="SlewS"/> was worked out from, or -1, and the times between which it was.</summary>
    public int SlewFromWindow;
    public int SlewFreeAtS;
    public int SlewStartS;
    public double SlewS;
}

[InlineArray(2)]
internal struct LinkEnds
{
    private LinkEnd _sender;
}

/// <summary>A link as the search holds it. Times are on the sender's clock.</summary>
internal struct LinkSlot
{
    public const int Tx = 0;
    public const int Rx = 1;

    public LinkEnds Ends;
    public double DataStartS;
    public double RateMbps;
    public double AcquisitionS;

    /// <summary>For a kept link, when its acquisition ends if no other link delays it.</summary>
    public double DueS;

    public int Window;
    public int TxNode;
    public int RxNode;

    /// <summary>How far the link can stretch within its windows and its terminals' reach.</summary>
    public int EarliestS;
    public int LatestS;

    /// <summary>For a link that the plan gave, its edges as they were.</summary>
    public int GivenStartS;
    public int GivenEndS;

    public int KeptUntilS;
    public Hop Hop;

    /// <summary>Whether the link must stay, from its start to at least <see cref="KeptUntilS"/>.</summary>
    public bool IsKept;

    public bool IsGiven;

    public readonly int StartS => Ends[Tx].FromS;

    public readonly int EndS => Ends[Tx].ToS;

    public readonly int ShiftS => Ends[Rx].FromS - Ends[Tx].FromS;

    public readonly double EffectiveS => EndS - DataStartS;

    /// <summary>Whether the link is from before the plan's start.</summary>
    public readonly bool IsCarried => StartS < 0;

    /// <summary>The changes that it stands for. A given link counts two less, so that dropping it costs as much as adding one.</summary>
    public readonly int Changes =>
        Hop == Hop.None ? 0
        : !IsGiven ? 2
        : (StartS == GivenStartS ? -1 : 0) + (EndS == GivenEndS ? -1 : 0);

    /// <summary>What a downlink can carry. It is 0 for any other link.</summary>
    public readonly double DownlinkMbit => Hop == Hop.Downlink ? EffectiveS * RateMbps : 0;

    /// <summary>What a given downlink still has of its time, as a volume.</summary>
    public readonly double GivenDownlinkMbit =>
        IsGiven && Hop == Hop.Downlink ? Math.Min(EndS - StartS, GivenEndS - GivenStartS) * RateMbps : 0;

    public readonly bool IsFromSource => Hop is Hop.SourceToGround or Hop.SourceToRelay;
}
