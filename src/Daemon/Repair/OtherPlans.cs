using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>What a node says, to a peer and to the ground, when that peer's message is about another plan.</summary>
internal sealed class OtherPlans(Action<Message> raise)
{
    private const uint NoPlan = 0;

    // No question and no change has this number.
    private const int NoNumber = 0;

    // By peer, the last event about it.
    private readonly Dictionary<long, (uint PeersId, Instant PeersEpoch, uint OwnId, Instant OwnEpoch)> _reported = [];

    /// <summary>
    /// The answer to a message that waits for one: "not coming" about nothing, under this node's own plan. It needs no
    /// verb that an older daemon would refuse, and changes nothing if the peer has come to this plan meanwhile.
    /// </summary>
    /// <param name="ownPlan">Null if none is in force.</param>
    public static PeerMessage? AnswerTo(PeerMessage message, (uint Id, long EpochS)? ownPlan, Instant now)
    {
        if (message.Verb is not (Verb.Ask or Verb.Propose))
            return null;

        var plan = ownPlan ?? (NoPlan, now.UnixSeconds);
        int sentS = int.CreateSaturating(now.UnixSeconds - plan.EpochS);
        long peer = message.From;
        return new PeerMessage(message.To, peer, sentS, Verb.NotComing, peer, NoNumber, Detail: 0, Span: default)
        {
            Plan = plan,
        };
    }

    /// <summary>Tells the ground, once for each pair of plans.</summary>
    public void Report(PeerMessage message, (uint Id, long EpochS)? ownPlan)
    {
        var peersEpoch = message.Plan.Id == NoPlan ? default : message.Epoch;
        var (ownId, ownEpochS) = ownPlan ?? (NoPlan, 0);
        var ownEpoch = Instant.FromUnixSeconds(ownEpochS);
        var plans = (message.Plan.Id, peersEpoch, ownId, ownEpoch);
        if (_reported.TryGetValue(message.From, out var reported) && reported == plans)
            return;

        _reported[message.From] = plans;
        raise(RepairMessages.PlanDiffers.With(message.From, message.Plan.Id, peersEpoch, ownId, ownEpoch));
    }

    /// <summary>For a peer that is on this node's plan again.</summary>
    public void Forget(long peer) => _reported.Remove(peer);
}
