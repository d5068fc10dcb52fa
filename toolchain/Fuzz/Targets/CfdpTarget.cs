using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz.Targets;

/// <summary>Sequences of PDUs, into the receiver and the sender of a flying node, and those of a station.</summary>
internal sealed class CfdpTarget : IFuzzTarget
{
    private const uint Number = 7;
    private const int MaxTicks = 8;
    private const int MaxGroundFileBytes = 1 << 16;

    // The first four bytes of a PDU are its flags, the length of its data, and the widths of its ids.
    private const int FixedHeaderBytes = 4;
    private const int CrcFlag = 0b10;
    private const int WidthMask = 0b111;

    private static readonly byte[] SmallFile = [.. "A file for a node"u8];

    private readonly FuzzedNode.Image _image = new(SmallFleet.Relay);

    private enum Kind
    {
        /// <summary>A PDU without its CRC. Its length is mended.</summary>
        Pdu,

        /// <summary>The same, with a counter that others have overtaken.</summary>
        LatePdu,

        /// <summary>A PDU with nothing mended but the packet around it.</summary>
        Raw,

        /// <summary>The command that starts a download.</summary>
        Download,

        /// <summary>The command that takes the small file.</summary>
        Load,

        /// <summary>A number of ticks, and the seconds between them.</summary>
        Wait,
        Restart,
    }

    public IEnumerable<byte[]> Seeds()
    {
        var form = new PromptPdu(Transaction.Up(Number), WantsKeepAlive: false);
        Pdu[] forms = [form, form with { IsAcknowledgedMode = false }, form with { HasCrc = true, IsLargeFile = true }];
        foreach (var steps in forms.SelectMany(Talks))
            yield return Step.Join(steps);
        yield return Step.Join(Step.Of(Kind.Raw, PduCodec.Encode(form)));
    }

    public bool Run(byte[] input)
    {
        var node = new FuzzedNode(_image);
        var ground = new GroundEnds();
        foreach (var step in Step.Split(input))
            Take(step, node, ground);

        foreach (byte[] packet in node.Sent.Where(packet => SpacePacket.Decode(packet).Apid == Apids.Files))
            CheckSendable(packet[SpacePacket.HeaderBytes..^PusFrame.CrcBytes]);
        node.Restart();
        return ground.HasReceived;
    }

    /// <param name="form">Gives the class, and whether PDUs have a CRC and wide sizes.</param>
    private static IEnumerable<Step[]> Talks(Pdu form)
    {
        Step Sent(Pdu pdu, Kind kind = Kind.Pdu)
        {
            byte[] bytes = PduCodec.Encode(form.InKind(pdu));
            return Step.Of(kind, form.HasCrc ? bytes[..^sizeof(ushort)] : bytes);
        }

        var up = Transaction.Up(Number);
        var down = Transaction.Down(Number);
        uint fileBytes = (uint)SmallFile.Length;
        uint checksum = FileChecksums.Of(SmallFile, ChecksumType.Crc32C);
        var metadata = new MetadataPdu(up, fileBytes, "a", "b") { RequestsClosure = true };
        var head = new FileDataPdu(up, 0, SmallFile[..4]);
        var tail = new FileDataPdu(up, 4, SmallFile[4..]);
        var end = new EndOfFilePdu(up, Condition.NoError, checksum, fileBytes);
        var wait = Step.Of(Kind.Wait, 3, 20);
        var restart = Step.Of(Kind.Restart);

        yield return
        [
            Sent(metadata),
            Sent(head),
            Sent(tail),
            Sent(end),
            Sent(new AckPdu(up, Directive.Finished, 0)),
            Step.Of(Kind.Load),
        ];
        yield return [Sent(tail), Sent(end), wait, restart, Sent(metadata), Sent(head, Kind.LatePdu), wait];
        yield return
        [
            Sent(metadata with { Options = SampleOptions() }),
            Sent(new PromptPdu(up, true)),
            Sent(head),
            Sent(tail),
            Sent(end),
        ];
        yield return
        [
            Sent(head),
            Sent(end with { Condition = Condition.CancelRequested, FaultLocation = up.Source }),
            Sent(head),
        ];
        yield return
        [
            .. Enumerable.Range(1, 5).Select(number => Sent(tail with { Transaction = Transaction.Up((uint)number) })),
            wait,
        ];
        yield return
        [
            Step.Of(Kind.Download),
            wait,
            Sent(new AckPdu(down, Directive.EndOfFile, Condition.NoError)),
            Sent(new NakPdu(down, 0, 2000, [(0, 0), (10, 2000)])),
            Sent(new KeepAlivePdu(down, 10)),
            wait,
            Sent(new FinishedPdu(down, Condition.NoError)),
        ];
    }

    private static Tlv[] SampleOptions() =>
        [new(TlvType.FilestoreRequest, [0x10, 1, (byte)'a']), new(TlvType.FaultHandlerOverride, [0x53])];

    private static byte[] MendedPdu(byte[] body)
    {
        if (body is not [byte flags, _, _, byte widths, ..])
            return body;

        int entityBytes = 1 + ((widths >> 4) & WidthMask);
        int numberBytes = 1 + (widths & WidthMask);
        int crcBytes = (flags & CrcFlag) != 0 ? sizeof(ushort) : 0;
        int dataBytes = body.Length + crcBytes - FixedHeaderBytes - (2 * entityBytes) - numberBytes;
        byte[] pdu = [.. body];
        BinaryPrimitives.WriteUInt16BigEndian(pdu.AsSpan(1), (ushort)dataBytes);
        return crcBytes > 0 ? Mended.WithCrc(pdu) : pdu;
    }

    /// <summary>Whatever drew it, a PDU of ours fits a datagram and can be read.</summary>
    private static void CheckSendable(byte[] pdu)
    {
        Finding.Unless(pdu.Length <= CommandGate.MaxPacketBytes, "an answer is too long for a datagram");
        Finding.Unless(Finding.Takes(() => PduCodec.Decode(pdu)), "an answer cannot be read");
    }

    private void Take(Step step, FuzzedNode node, GroundEnds ground)
    {
        void Command(Message command) =>
            node.Receive(
                Mended.SignedPacket(Mended.Bare(SampleMessages.Packet(command)), _image.Key, node.NextCounter())
            );

        var kind = step.Kind<Kind>();
        switch (kind)
        {
            case Kind.Pdu or Kind.LatePdu or Kind.Raw:
                byte[] pdu = kind == Kind.Raw ? step.Body : MendedPdu(step.Body);
                var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, 0, pdu);
                node.Receive(_image.Key.Sign(packet, kind == Kind.LatePdu ? 1 : node.NextCounter()));
                ground.Receive(pdu);
                break;
            case Kind.Download:
                Command(Commands.SendSchedule.With(Number + step[0], step[1]));
                break;
            case Kind.Load:
                Command(Commands.LoadPlan.With(Number + step[0], SHA256.HashData(SmallFile)));
                break;
            case Kind.Wait:
                node.Wait(step[0] % MaxTicks, step[1]);
                ground.Wait(step[0] % MaxTicks, step[1]);
                break;
            case Kind.Restart:
                node.Restart();
                break;
        }
    }

    /// <summary>A station's receiver and sender. They have the seeds' transactions, so the same PDUs serve.</summary>
    private sealed class GroundEnds
    {
        private readonly InboundTransaction _inbound = new(
            Transaction.Up(Number),
            MaxGroundFileBytes,
            CfdpSettings.Default
        );
        private readonly FileSender _sender = new(Transaction.Down(Number), "file", new byte[3000], roundTripS: 0);
        private double _nowS;

        public bool HasReceived { get; private set; }

        public void Receive(byte[] bytes)
        {
            Pdu? pdu = null;
            if (!Finding.Takes(() => pdu = PduCodec.Decode(bytes)))
                return;

            HasReceived = true;
            if (pdu!.Transaction.IsSameAs(_inbound.Receiver.Transaction))
                Send(_inbound.Receive(pdu, _nowS, out _));
            if (pdu.Transaction.IsSameAs(_sender.Transaction))
                Send([_sender.Receive(pdu, _nowS)]);
        }

        public void Wait(int ticks, double periodS)
        {
            for (int tick = 0; tick < ticks; tick++)
            {
                _nowS += periodS;
                Send([.. _inbound.Tick(_nowS), _sender.Next(_nowS)]);
            }
        }

        private static void Send(IEnumerable<Pdu?> pdus)
        {
            foreach (var pdu in pdus.OfType<Pdu>())
                CheckSendable(PduCodec.Encode(pdu));
        }
    }
}
