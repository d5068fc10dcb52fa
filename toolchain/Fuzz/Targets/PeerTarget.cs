using Fsw.Daemon.Repair;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Search;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz.Targets;

/// <summary>
/// Sequences of peers' messages into a flying node. An input's first byte chooses a source, a relay or a station.
/// </summary>
internal sealed class PeerTarget : IFuzzTarget
{
    private const int MaxTicks = 16;

    private static readonly long[] NodeIds = [SmallFleet.Source, SmallFleet.Relay, SmallFleet.Station];

    private readonly FuzzedNode.Image[] _images = [.. NodeIds.Select(node => new FuzzedNode.Image(node))];

    private enum Kind
    {
        /// <summary>A message's fields, which are then signed.</summary>
        Message,

        /// <summary>Changes to the numbers of the last good message, which is then sent again.</summary>
        Values,

        /// <summary>A verb, and which of the node's own messages to answer with it, counting back.</summary>
        Answer,

        /// <summary>A number of ticks, and the seconds between them.</summary>
        Wait,
        Restart,
    }

    public IEnumerable<byte[]> Seeds()
    {
        var links = LinkScheduler.Solve(PackedPlan.Unpack(SmallFleet.Packed)).PlainLinks();
        foreach (var (choice, node) in NodeIds.Index())
        {
            var own = links.Where(link => link.Has(node)).MaxBy(link => link.EndS - link.StartS);
            var others = links.First(link => !link.Has(node));
            foreach (var steps in Talks(node, own, others))
                yield return [(byte)choice, .. Step.Join(steps)];
        }
    }

    public bool Run(byte[] input)
    {
        if (input is not [byte choice, .. var sequence])
            return false;

        var image = _images[choice % _images.Length];
        var node = new FuzzedNode(image);
        List<PeerMessage> taken = [];
        foreach (var step in Step.Split(sequence))
            Take(node, step, taken);

        // Whatever it has been told, it can report it, and boot from what it has stored.
        _ = node.Status();
        node.Restart();
        return taken.Count > 0;
    }

    private static IEnumerable<Step[]> Talks(long node, Link own, Link others)
    {
        long partner = own.PartnerOf(node).Node;
        var late = own with { StartS = (own.StartS + own.EndS) / 2 };
        var partnerOut = late with { Tx = own.PartnerOf(node), Rx = own.PartnerOf(node) };
        var wait = Step.Of(Kind.Wait, MaxTicks - 1, 2);

        Step Says(Verb verb, int number, Enum detail, Link span)
        {
            byte code = Convert.ToByte(detail, null);
            var message = new PeerMessage(partner, node, SentS: 0, verb, partner, number, code, span)
            {
                Plan = (SmallFleet.PlanId, SmallFleet.Epoch.UnixSeconds),
            };
            return Step.Of(Kind.Message, FieldsOf(message));
        }

        var cut = Says(Verb.Propose, 1, ChangeKind.Cut, late);
        var add = Says(Verb.Propose, 2, ChangeKind.Add, late);
        var again = Step.Of(Kind.Values, ValueEdits.None);
        yield return [cut, again, add, again, Says(Verb.Confirm, 2, ChangeKind.Add, late), wait];
        yield return [add, cut, Step.Of(Kind.Restart), Says(Verb.Withdraw, 2, ChangeKind.Add, late)];
        yield return [Says(Verb.Propose, 1, ChangeKind.Yield, late), Step.Of(Kind.Answer, (byte)Verb.Accept, 0)];
        yield return [Says(Verb.Notice, 1, ChangeKind.Cut, others), Says(Verb.Notice, 2, ChangeKind.Add, others)];
        yield return [Says(Verb.Ask, 0, ChangeKind.Add, own), wait, Step.Of(Kind.Answer, (byte)Verb.NotComing, 0)];
        foreach (var certainty in Enum.GetValues<Certainty>())
        {
            var outage = Says(Verb.Outage, 1, certainty, partnerOut);
            yield return [outage, again, wait, Step.Of(Kind.Answer, (byte)Verb.Accept, 0), wait];
        }
    }

    /// <param name="taken">The messages that have been well formed so far.</param>
    private static void Take(FuzzedNode node, Step step, List<PeerMessage> taken)
    {
        switch (step.Kind<Kind>())
        {
            case Kind.Message:
                Deliver(node, step.Body, taken);
                break;
            case Kind.Values when taken.Count > 0:
                Deliver(node, ValueEdits.Apply(FieldsOf(taken[^1]), step.Body), taken);
                break;
            case Kind.Answer:
                Answer(node, (Verb)step[0], step[1]);
                break;
            case Kind.Wait:
                node.Wait(step[0] % MaxTicks, step[1]);
                break;
            case Kind.Restart:
                node.Restart();
                break;
        }
    }

    private static byte[] FieldsOf(PeerMessage message) => SmallFleet.PeerKey.Open(message.Encode(SmallFleet.PeerKey));

    private static void Deliver(FuzzedNode node, byte[] fields, List<PeerMessage> taken)
    {
        var unsigned = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Peers, 0, fields);
        byte[] packet = SmallFleet.PeerKey.Sign(unsigned, counter: 0);
        node.Receive(packet);
        Finding.Takes(() => taken.Add(PeerMessage.Decode(packet, SmallFleet.PeerKey)));
    }

    // A fuzzer would seldom guess the number and the span of a change that the node has proposed.
    private static void Answer(FuzzedNode node, Verb verb, int back)
    {
        var sent = node.Sent.FindAll(packet => PeerMessage.IsPeerPacket(packet));
        if (sent.Count == 0)
            return;

        var asked = PeerMessage.Decode(sent[^(1 + (back % sent.Count))], SmallFleet.PeerKey);
        var answer = asked with { From = asked.To, To = asked.From, Verb = verb };
        node.Receive(answer.Encode(SmallFleet.PeerKey));
    }
}
