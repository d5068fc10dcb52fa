using System.Buffers;
using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Packets;
using MessagePack;

namespace Fsw.Daemon.Repair;

/// <summary>The type of a peer's message.</summary>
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

    /// <summary>Asks whether the partner will fly a link.</summary>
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

    /// <summary>The terminal has failed or the node is silent. Its links are dropped if their time is needed.</summary>
    Failed,

    /// <summary>The ground has announced it. Its links are dropped at once.</summary>
    Announced,
}

/// <summary>
/// What one node says to another over the radio. docs/repair.md has the protocol. Times are seconds into the plan.
/// </summary>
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
    /// <summary>The latest that a span may end.</summary>
    internal const int MaxPlanS = 2 * PlanLimits.HorizonS;

    private const int Fields = 10;

    // The highest change kind, and also the highest certainty.
    private const byte MaxDetail = (byte)ChangeKind.Yield;

    // The APID is the low 11 bits of a space packet's first two bytes.
    private const int ApidMask = 0x7FF;

    /// <summary>The plan that it is about, and when that starts, in Unix seconds.</summary>
    public (uint Id, long EpochS) Plan { get; init; }

    internal Instant Epoch => Instant.FromUnixSeconds(Math.Clamp(Plan.EpochS, 0, Instant.LastUnixSecond));

    internal Instant SentAt => Epoch.PlusSeconds(SentS);

    internal ChangeKind Kind => (ChangeKind)Detail;

    private bool IsWellFormed
    {
        get
        {
            bool isSpanInRange = 0 <= Span.StartS && Span.StartS <= Span.EndS && Span.EndS <= MaxPlanS;
            return Enum.IsDefined(Verb) && Detail <= MaxDetail && isSpanInRange;
        }
    }

    public static bool IsPeerPacket(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < sizeof(ushort))
            return false;

        int apid = BinaryPrimitives.ReadUInt16BigEndian(packet) & ApidMask;
        return apid == Apids.Peers;
    }

    /// <exception cref="InvalidDataException">The packet is not a whole one that this key signed.</exception>
    public static PeerMessage Decode(ReadOnlySpan<byte> packet, LinkKey key)
    {
        var message = SealedFile.ReadFields(key.Open(packet), "peer's message", Read);
        if (!message.IsWellFormed)
            throw new InvalidDataException("the peer's message is malformed");
        return message;
    }

    public byte[] Encode(LinkKey key)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(Fields);
        writer.Write(Plan.Id);
        writer.Write(Plan.EpochS);
        writer.Write(From);
        writer.Write(To);
        writer.Write(SentS);
        writer.Write((byte)Verb);
        writer.Write(Origin);
        writer.Write(Number);
        writer.Write(Detail);
        LinkCodec.Write(ref writer, Span);
        writer.Flush();

        byte[] data = content.WrittenSpan.ToArray();
        var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Peers, SequenceCount: 0, data);
        return key.Sign(packet, counter: 0);
    }

    private static PeerMessage Read(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        uint planId = reader.ReadUInt32();
        long epochS = reader.ReadInt64();
        long from = reader.ReadInt64();
        long to = reader.ReadInt64();
        int sentS = reader.ReadInt32();
        var verb = (Verb)reader.ReadByte();
        long origin = reader.ReadInt64();
        int number = reader.ReadInt32();
        byte detail = reader.ReadByte();
        var span = LinkCodec.Read(ref reader);
        return new PeerMessage(from, to, sentS, verb, origin, number, detail, span) { Plan = (planId, epochS) };
    }
}
