using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Daemon.Repair;

/// <summary>
/// The protocol's times between one node and each other, in seconds. docs/repair.md derives its bounds from them.
/// </summary>
public sealed class PeerTiming
{
    private const int NearLightS = 1;
    private const int NearMarginS = 10;
    private const int FarMarginS = 300;
    private const int RepeatsPerMargin = 10;
    private const int SearchesBeforeAsking = 2;

    // Added once to the time for the searches, and once more to the bound that includes it.
    private const int SlackS = 5;

    private readonly PlanIndex _index;
    private readonly Node _own;
    private readonly int _farLightS;

    public PeerTiming(PlanIndex index, long node)
    {
        _index = index;
        _own = index.FindNode(node)!;
        int longestRangeS = index.Plan.Windows.Select(window => window.RangeS).DefaultIfEmpty().Max();
        _farLightS = longestRangeS + 1;
    }

    /// <summary>Whether a peer is at another planet.</summary>
    public bool IsFar(long peer) => _index.FindNode(peer)?.Body != _own.Body;

    /// <summary>No less than the one-way light time.</summary>
    public int LightS(long peer) => IsFar(peer) ? _farLightS : NearLightS;

    /// <summary>The time that is allowed for repeats of a message, beyond its light time.</summary>
    public int MarginS(long peer) => IsFar(peer) ? FarMarginS : NearMarginS;

    public int RepeatS(long peer) => MarginS(peer) / RepeatsPerMargin;

    /// <summary>How long an answer may take, and so how far ahead a change must start.</summary>
    public int AnswerS(long peer) => AnswerBetweenS(_own.Id, peer);

    /// <summary>How long past its start a link that is not confirmed is kept.</summary>
    public int ConfirmationS(long peer) => LightS(peer) + MarginS(peer);

    /// <summary>How long a terminal searches before it asks where its partner is: two whole searches.</summary>
    public int RetryS(long peer)
    {
        double searchS = _index.AcquisitionS(_own, _index.FindNode(peer)!);
        return (int)Math.Ceiling(SearchesBeforeAsking * searchS) + SlackS;
    }

    /// <summary>
    /// The longest that a terminal points at a partner which is not coming, from when the link should have locked or
    /// last had lock.
    /// </summary>
    public int MostVainS(long peer) => RetryS(peer) + AnswerS(peer) + SlackS;

    /// <summary>How long any two nodes may take to agree a change.</summary>
    internal int AnswerBetweenS(long one, long other)
    {
        bool areApart = _index.FindNode(one)?.Body != _index.FindNode(other)?.Body;
        return areApart ? (2 * _farLightS) + FarMarginS : (2 * NearLightS) + NearMarginS;
    }

    /// <summary>How long before a link from a peer this node's beacon must leave, or 0 if it need not.</summary>
    internal int BeaconLeadS(long peer)
    {
        if (!IsFar(peer) || !_index.Plan.LightTime)
            return 0;

        var sender = _index.FindNode(peer)!;
        bool showsBeacon = _index.AcquisitionBetween(_own, sender).Mode switch
        {
            AcquisitionMode.WideBeam => true,
            AcquisitionMode.Beacon => sender.Role != NodeRole.Ground,
            _ => false,
        };
        return showsBeacon ? LightS(peer) : 0;
    }
}
