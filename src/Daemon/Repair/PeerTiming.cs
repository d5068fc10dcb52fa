using Fsw.Scheduler.Plans;

namespace Fsw.Daemon.Repair;

/// <summary>The protocol's times between one node and each other, in seconds. docs/repair.md derives its bounds from them.</summary>
public sealed class PeerTiming
{
    // A margin holds ten repeats of a message.
    private const int NearMarginS = 10;
    private const int FarMarginS = 300;

    private readonly PlanIndex _index;
    private readonly Node _own;
    private readonly int _farLightS;

    public PeerTiming(PlanIndex index, long node)
    {
        (_index, _own) = (index, index.FindNode(node)!);
        _farLightS = index.Plan.Windows.Select(window => window.RangeS).DefaultIfEmpty().Max() + 1;
    }

    public bool IsFar(long peer) => _index.FindNode(peer)?.Body != _own.Body;

    /// <summary>No less than the one-way light time.</summary>
    public int LightS(long peer) => IsFar(peer) ? _farLightS : 1;

    public int MarginS(long peer) => IsFar(peer) ? FarMarginS : NearMarginS;

    public int RepeatS(long peer) => MarginS(peer) / 10;

    /// <summary>How long an answer may take, and so how far ahead a change must start.</summary>
    public int AnswerS(long peer) => (2 * LightS(peer)) + MarginS(peer);

    /// <summary>How long past its start a link that is not confirmed is kept.</summary>
    public int ConfirmationS(long peer) => LightS(peer) + MarginS(peer);

    /// <summary>How long a terminal searches before it asks where its partner is: two whole searches.</summary>
    public int RetryS(long peer) => (int)Math.Ceiling(2 * _index.AcquisitionS(_own, _index.FindNode(peer)!)) + 5;

    /// <summary>The longest that a terminal points at a partner which is not coming, from when the link should have locked or last had lock.</summary>
    public int MostVainS(long peer) => RetryS(peer) + AnswerS(peer) + 5;
}
