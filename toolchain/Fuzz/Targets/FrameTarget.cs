using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Daemon.Commanding;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;

namespace Fsw.Fuzz.Targets;

/// <summary>
/// Sequences of TC frames into a spacecraft's receiver, and of TM frames into a station's. An input's first byte
/// chooses the link's settings and its security service, and whether the TC frames also go into a flying node.
/// </summary>
internal sealed class FrameTarget : IFuzzTarget
{
    private const int Spi = 1;
    private const int Services = 3;
    private const int TcLeadBytes = 3 + Iv.Bytes;
    private const int TmLeadBytes = 4;

    // A node is slow to boot, so only the choices from this on have one.
    private const byte FirstChoiceWithNode = 216;

    private static readonly int[] TmFrameSizes = [FrameSettings.MinTmFrameBytes, 101, new FrameSettings().TmFrameBytes];

    private readonly FuzzedNode.Image _image = new(SmallFleet.Relay);

    private enum Kind
    {
        /// <summary>A type, a sequence number, a segment header, an IV and the data, which are then secured.</summary>
        TcData,

        /// <summary>The same, where the data is one <see cref="Mended.Bare"/> packet.</summary>
        TcPacket,

        /// <summary>A channel, the frames lost, a first header pointer and the data, which are then secured.</summary>
        TmData,

        /// <summary>A bare packet, which goes down as a spacecraft would send it, and must arrive.</summary>
        TmPacket,

        /// <summary>A frame without its CRC, which goes both ways.</summary>
        Unsecured,

        /// <summary>Bytes that go both ways with nothing mended.</summary>
        Raw,
        Restart,
    }

    public IEnumerable<byte[]> Seeds()
    {
        byte[] ping = SampleMessages.Packet(Commands.Ping.With());
        byte[] unlock = new TcFrame(TcFrameType.Control, 1, 0, 0, [0]).Encode();
        byte[] setSequence = new TcFrame(TcFrameType.Control, 1, 0, 0, [0x82, 0, 5]).Encode();
        for (byte choice = 0; choice < 2 * Services; choice++)
        {
            var link = new Link(choice, _image);
            byte[] iv = Iv.Up(station: 1, (ulong)SmallFleet.Epoch.UnixMicroseconds).Encode();
            byte[] expedited = [(byte)TcFrameType.Expedited, 0, TcFrame.Unsegmented, .. iv];
            byte[] sequenced = [(byte)TcFrameType.Sequenced, 5, TcFrame.Unsegmented, .. iv];
            byte[] tm = new TmSender(link.Settings).IdleFrame(link.Key, clcw: 0);
            Step[][] talks =
            [
                [Step.Of(Kind.TcData, [.. expedited, .. ping, .. ping]), Step.Of(Kind.Raw, unlock)],
                [
                    Step.Of(Kind.Unsecured, setSequence[..^2]),
                    Step.Of(Kind.TcPacket, [.. sequenced, .. Mended.Bare(ping)]),
                ],
                [Step.Of(Kind.Unsecured, link.Station.Seal(ping, counter: 1)[..^2])],
                [
                    Step.Of(Kind.TmData, [0, 0, 0, 0, .. ping, .. ping[..8]]),
                    Step.Of(Kind.TmData, [0, 0, 0, 5, .. ping[8..]]),
                ],
                [Step.Of(Kind.TmPacket, Mended.Bare(ping)), Step.Of(Kind.Unsecured, tm[..^2])],
            ];
            foreach (var steps in talks)
                yield return [choice, .. Step.Join(steps)];

            Step Sent(Message command, byte later)
            {
                byte[] lead = [.. expedited[..^1], (byte)(expedited[^1] + later)];
                return Step.Of(Kind.TcPacket, [.. lead, .. Mended.Bare(SampleMessages.Packet(command))]);
            }

            var next = new SecurityAssociation(Spi + 1, link.Key.Service, SHA256.HashData(ping));
            var load = Sent(LinkMessages.LoadKey.With(next.Spi, next.Service, link.Key.Wrap(next)), later: 1);
            var retire = Sent(LinkMessages.RetireKey.With(next.Spi), later: 2);
            Step[] keyChange = [.. talks[0], load, Step.Of(Kind.Restart), load, retire];
            yield return [(byte)(FirstChoiceWithNode + choice), .. Step.Join(keyChange)];
        }
    }

    public bool Run(byte[] input)
    {
        if (input is not [byte choice, .. var sequence])
            return false;

        var link = new Link(choice, _image);
        foreach (var step in Step.Split(sequence))
            link.Take(step);
        _ = link.Node?.Status();
        return link.IsAnyTaken;
    }

    /// <summary>Both ends of one link.</summary>
    private sealed class Link : IReturnPath
    {
        private readonly TcReceiver _receiver;
        private readonly TmSender _sender;
        private Iv _lastDown = Iv.Read([0x80, .. new byte[Iv.Bytes - 1]]);
        private ulong _counter = 1;

        public Link(byte choice, FuzzedNode.Image image)
        {
            Key = new(Spi, (SecurityService)(choice % Services), new byte[SecurityAssociation.KeyBytes]);
            Settings = new()
            {
                HasSegmentHeader = choice / Services % 2 == 1,
                TmFrameBytes = TmFrameSizes[choice / (2 * Services) % TmFrameSizes.Length],
            };
            _receiver = new(Settings, spi => spi == Spi ? Key : null);
            _sender = new(Settings);
            Station = new(Settings, Key);
            if (choice >= FirstChoiceWithNode)
                Node = new(image, new(Settings, [Key], Spi) { Telemetry = this });
        }

        public FuzzedNode? Node { get; }

        public SecurityAssociation Key { get; }

        public FrameSettings Settings { get; }

        public StationFrames Station { get; }

        public bool IsAnyTaken { get; private set; }

        public void Take(Step step)
        {
            byte[] body = step.Body;
            switch (step.Kind<Kind>())
            {
                case Kind.TcData when body.Length >= TcLeadBytes:
                    SecureUp(body, body[TcLeadBytes..]);
                    break;
                case Kind.TcPacket when body.Length >= TcLeadBytes:
                    SecureUp(body, Mended.Packet(body[TcLeadBytes..]));
                    break;
                case Kind.TmData when body.Length >= TmLeadBytes:
                    SecureDown(body);
                    break;
                case Kind.TmPacket:
                    CheckArrives(Mended.Packet(body));
                    break;
                case Kind.Unsecured:
                    Up(Mended.WithCrc(body));
                    Down(Mended.WithCrc(body));
                    break;
                case Kind.Raw:
                    Up(body);
                    Down(body);
                    break;
                case Kind.Restart:
                    Node?.Restart();
                    break;
            }
        }

        void IReturnPath.Send(byte[] packet) =>
            Finding.Unless(Finding.Takes(() => TmFrame.Decode(packet)), "the node's TM frame cannot be read");

        private TcReception Up(byte[] frame)
        {
            Node?.ReceiveFrame(frame, this);
            Node?.Wait(ticks: 1, periodS: 1);
            var reception = _receiver.Receive(frame);
            IsAnyTaken |= reception.Verdict == TcVerdict.Accepted;
            return reception;
        }

        private void Down(byte[] frame) => IsAnyTaken |= Finding.Takes(() => Station.Open(frame));

        private void SecureUp(byte[] lead, byte[] data)
        {
            byte[] segmentHeader = Settings.HasSegmentHeader ? [lead[2]] : [];
            var iv = Iv.Read(lead.AsSpan((TcLeadBytes - Iv.Bytes)..TcLeadBytes));
            byte[] maskedHeader = [.. TcFrame.MaskedHeader(Settings.TcChannel), .. segmentHeader];
            byte[] secured = [.. segmentHeader, .. Sdls.Apply(Key, iv, maskedHeader, data)];
            if (secured.Length > TcFrame.MaxDataBytes)
                return;

            var type = (TcFrameType)(lead[0] & (int)TcFrameType.Control);
            Up(new TcFrame(type, Settings.SpacecraftId, Settings.TcChannel, Sequence: lead[1], secured).Encode());
        }

        private void SecureDown(byte[] body)
        {
            int channel = body[0] & FrameSettings.MaxTmChannel;
            _lastDown = new(_lastDown.Next().Value + body[1]);
            int firstHeader = BinaryPrimitives.ReadUInt16BigEndian(body.AsSpan(2)) & TmFrame.NoPacketStarts;
            byte[] secured = Sdls.Apply(Key, _lastDown, TmFrame.MaskedHeader(channel), body.AsSpan(TmLeadBytes));
            Down(new TmFrame(Settings.SpacecraftId, channel, 0, 0, firstHeader, secured, Clcw: 0).Encode());
        }

        /// <summary>Whatever either end has been sent, a command still gets up and its answer down.</summary>
        private void CheckArrives(byte[] packet)
        {
            _counter++;
            var origin = Up(Station.Seal(SampleMessages.Packet(Commands.Ping.With()), _counter)).Origin;
            Finding.Unless(origin is not null, "a good TC frame is refused");
            if (PacketZone.ApidOf(packet) == PacketZone.IdleApid)
                return;

            _sender.Add(packet, Key, origin);
            byte[][] arrived = [.. _sender.Flush(_receiver.Clcw).SelectMany(Station.Open)];
            Finding.Unless(arrived is [var only] && only.SequenceEqual(packet), "a packet is lost or changed");
        }
    }
}
