using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Search;

/// <summary>What a link does for the data. A slot that holds no link has none.</summary>
internal enum Hop : byte
{
    None,
    SourceToGround,
    SourceToRelay,

    /// <summary>From a relay to a station, or under the traffic model to another relay.</summary>
    Downlink,

    /// <summary>Away from the ground. It carries only bursts that go up.</summary>
    Uplink,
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

    /// <summary>The window that it starts in.</summary>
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

    /// <summary>Whether it is a given link that closes a ring of relays. The search counts on it for nothing.</summary>
    public bool ClosesLoop;

    public readonly int TxTerminal => Ends[Tx].Terminal;

    public readonly int RxTerminal => Ends[Rx].Terminal;

    public readonly int StartS => Ends[Tx].FromS;

    public readonly int EndS => Ends[Tx].ToS;

    public readonly int LengthS => EndS - StartS;

    /// <summary>How much later the receiver's terminal holds it.</summary>
    public readonly int ShiftS => Ends[Rx].FromS - Ends[Tx].FromS;

    /// <summary>The time in which it carries data.</summary>
    public readonly double EffectiveS => EndS - DataStartS;

    /// <summary>Whether the link is from before the plan's start.</summary>
    public readonly bool IsCarried => StartS < 0;

    /// <summary>Whether the plan gave it with the edges that it has now.</summary>
    public readonly bool IsAsGiven => IsGiven && StartS == GivenStartS && EndS == GivenEndS;

    /// <summary>Under the traffic model. What a carried link has sent is among the plan's data already.</summary>
    public readonly bool CarriesDataDown => Hop is not (Hop.None or Hop.Uplink) && !IsCarried && !ClosesLoop;

    public readonly bool IsFromSource => Hop is Hop.SourceToGround or Hop.SourceToRelay;

    /// <summary>A downlink's effective time. It is 0 for any other link.</summary>
    public readonly double DownlinkS => Hop == Hop.Downlink ? EffectiveS : 0;

    /// <summary>What a downlink can carry. It is 0 for any other link.</summary>
    public readonly double DownlinkMbit => Hop == Hop.Downlink ? EffectiveS * RateMbps : 0;

    /// <summary>What a given downlink still has of its time, as a volume.</summary>
    public readonly double GivenDownlinkMbit =>
        IsGiven && Hop == Hop.Downlink ? Math.Min(LengthS, GivenEndS - GivenStartS) * RateMbps : 0;

    /// <summary>What a kept link loses by having lock later than it was due to.</summary>
    public readonly double DelayMbit => Math.Max(0, DataStartS - Math.Max(DueS, StartS)) * RateMbps;

    /// <summary>
    /// The changes that it stands for in a repair, one for each new edge. A given link counts one less for each edge
    /// that it still has, so that dropping it costs as much as adding one.
    /// </summary>
    public readonly int Changes
    {
        get
        {
            if (Hop == Hop.None)
                return 0;
            if (!IsGiven)
                return 2;

            int startsKept = StartS == GivenStartS ? 1 : 0;
            int endsKept = EndS == GivenEndS ? 1 : 0;
            return -(startsKept + endsKept);
        }
    }

    /// <summary>Whether an edge is as far out as the link can reach.</summary>
    public readonly bool IsAtLimit(bool atEnd) => atEnd ? EndS == LatestS : StartS == EarliestS;

    public readonly bool HasThePlaceOf(in LinkSlot other) =>
        TxTerminal == other.TxTerminal && RxTerminal == other.RxTerminal && StartS == other.StartS;

    /// <summary>Whether the same data flows in both, so that the score is the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool CarriesTheSameAs(in LinkSlot other)
    {
        if (Hop != other.Hop)
            return false;
        if (Hop == Hop.None)
            return true;
        return Window == other.Window && DataStartS == other.DataStartS && EndS == other.EndS;
    }
}
