using System.Buffers;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Packets;
using MessagePack;

namespace Fsw.Daemon.Repair;

public enum Verb : byte
{
    Propose,
    Accept,
    Refuse,

    /// <summary>The answer to a proposal that will be accepted once others have made room.</summary>
    Wait,
    Confirm,
    Withdraw,

    /// <summary>Tells a third node of a change that two others have agreed.</summary>
    Notice,

    /// <summary>Asks whether the partner has a link booked.</summary>
    Ask,
    Coming,
    NotComing,
    Outage,
}

public enum ChangeKind : byte
{
    Add,
    Cut,

    /// <summary>A relay's request that a station cut a link with a source.</summary>
    Yield,
}

/// <summary>How sure an outage is, which decides what may be done without the partner's word.</summary>
public enum Certainty : byte
{
    /// <summary>Light is not getting through. Repairs plan around it, and every change is still agreed.</summary>
    Suspected,

    /// <summary>The terminal has failed or the node is silent. Its links may be dropped when their time is needed.</summary>
    Failed,

    /// <summary>The ground has announced it. Its links are dropped at once.</summary>
    Announced,
}

/// <summary>What one node says to another over the radio. docs/repair.md has the protocol. Times are seconds into the plan.</summary>
/// <param name="Origin">The node that proposed the change or saw the outage, and that gave it its number.</param>
/// <param name="Detail">The <see cref="ChangeKind"/>, or for an outage its <see cref="Certainty"/>.</param>
/// <param name="Span">For an outage, its terminal stands at both ends, with index -1 for a whole node.</param>
public sealed record PeerMessage(
    long From,
    long To,
    int SentS,
    Verb Verb,
    long Origin,
    int Number,
    byte Detail,
    Link Span
)
{
    private const int Fields = 10;

    /// <summary>The plan that it is about, and when that starts, in Unix seconds.</summary>
    public (uint Id, long EpochS) Plan { get; init; }

    internal ChangeKind Kind => (ChangeKind)Detail;

    public static bool IsPeerPacket(ReadOnlySpan<byte> packet) =>
        packet is [var high, var low, ..] && (((high & 7) << 8) | low) == Apids.Peers;

    /// <exception cref="InvalidDataException">The packet is not a whole one that this key signed.</exception>
    public static PeerMessage Decode(ReadOnlySpan<byte> packet, LinkKey key) =>
        SealedFile.ReadFields(key.Open(packet), "peer's message", static (ref reader) =>
        {
            reader.ReadArrayHeader();
            var plan = (reader.ReadUInt32(), reader.ReadInt64());
            var message = new PeerMessage(
                reader.ReadInt64(),
                reader.ReadInt64(),
                reader.ReadInt32(),
                (Verb)reader.ReadByte(),
                reader.ReadInt64(),
                reader.ReadInt32(),
                reader.ReadByte(),
                LinkCodec.Read(ref reader)
            );
            bool isSound =
                Enum.IsDefined(message.Verb)
                && message.Detail <= 2
                && message.Span is { StartS: >= 0, EndS: <= 2 * PlanLimits.HorizonS } span
                && span.StartS <= span.EndS;
            return isSound
                ? message with
                {
                    Plan = plan,
                }
                : throw new InvalidDataException("the peer's message is malformed");
        });

    public byte[] Encode(LinkKey key)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(Fields);
        foreach (long field in (long[])[Plan.Id, Plan.EpochS, From, To, SentS, (byte)Verb, Origin, Number, Detail])
            writer.Write(field);
        LinkCodec.Write(ref writer, Span);
        writer.Flush();
        return key.Sign(new SpacePacket(true, false, Apids.Peers, 0, content.WrittenSpan.ToArray()), counter: 0);
    }
}
