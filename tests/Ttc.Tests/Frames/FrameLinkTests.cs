using System.Security.Cryptography;
using Fsw.Support;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Tests.Frames;

public class FrameLinkTests
{
    private static readonly FrameSettings Settings = new() { TmFrameBytes = 128 };
    private static readonly SecurityAssociation Key = NewKey(SecurityService.Gcm);

    private readonly StationFrames _station = new(Settings, Key);
    private readonly TcReceiver _receiver = new(Settings, _ => Key);
    private readonly TmSender _sender = new(Settings);

    public static TheoryData<SecurityService> Services => [.. Enum.GetValues<SecurityService>()];

    [Fact]
    public void Packets_of_every_length_come_down_whole_in_frames_of_one_length()
    {
        var origin = Introduce(_station);
        for (int dataBytes = 1; dataBytes < 300; dataBytes++)
        {
            byte[][] packets = [Packet(dataBytes), Packet(9), Packet(dataBytes, Apids.Files)];
            var frames = Send(origin, packets);

            Assert.All(frames, frame => Assert.Equal(Settings.TmFrameBytes, frame.Length));
            Assert.Equal(packets, frames.SelectMany(_station.Open));
            Assert.Equal(Settings.TmFileChannel, TmFrame.Decode(frames[^1]).Channel);
        }
    }

    [Fact]
    public void A_lost_frame_costs_only_the_packets_that_had_a_part_in_it()
    {
        var origin = Introduce(_station);

        // With its echo each takes 129 bytes, so two fill three frames.
        byte[][] packets = [.. Enumerable.Range(0, 6).Select(_ => Packet(105))];
        int[][] cutByFrame =
        [
            [0],
            [0, 1],
            [1],
            [2],
            [2, 3],
            [3],
            [4],
            [4, 5],
            [5],
        ];
        for (int lost = 0; lost < cutByFrame.Length; lost++)
        {
            var arrived = Send(origin, packets).Where((_, at) => at != lost);

            Assert.Equal(packets.Where((_, at) => !cutByFrame[lost].Contains(at)), arrived.SelectMany(_station.Open));
        }
    }

    /// <summary>Telemetry that was recorded, in this run of the station or in another, is never an answer.</summary>
    [Fact]
    public void Replayed_telemetry_is_not_taken()
    {
        byte[] recorded = Send(Introduce(_station), Packet(9))[0];
        var later = new StationFrames(Settings, Key);
        Introduce(later);

        Assert.Single(_station.Open(recorded));
        Refusal.Says(() => _station.Open(recorded), "repeat");
        Assert.Empty(later.Open(recorded));
    }

    [Fact]
    public void A_station_hears_a_spacecraft_that_has_restarted_and_still_refuses_the_old_frames()
    {
        var origin = Introduce(_station);
        byte[] before = Send(origin, Packet(9))[0];
        var restarted = new TmSender(Settings);
        restarted.Add(Packet(9), Key, origin);

        Assert.Single(_station.Open(before));
        Assert.Single(_station.Open(restarted.Flush(clcw: 0)[0]));
        Refusal.Says(() => _station.Open(before), "repeat");
    }

    [Theory]
    [MemberData(nameof(Services))]
    public void No_change_of_one_bit_gives_another_packet_or_counter(SecurityService service)
    {
        var key = NewKey(service);
        var station = new StationFrames(Settings, key);
        var receiver = new TcReceiver(Settings, _ => key);
        byte[] packet = Packet(20);
        byte[] up = station.Seal(packet, 7);
        _sender.Add(packet, key, receiver.Receive(up).Origin);
        byte[] down = _sender.Flush(clcw: 0)[0];

        Assert.Equal(service != SecurityService.Gcm, up.AsSpan().IndexOf(packet) >= 0);
        Assert.Equal(service != SecurityService.Gcm, down.AsSpan().IndexOf(packet) >= 0);
        Assert.All(Flips(up, 5..^2), frame => Assert.Equal(TcVerdict.Forged, receiver.Receive(frame).Verdict));
        Assert.All(Flips(down, 6..^6), frame => Refusal.Says(() => station.Open(frame), "not telemetry under key"));
        Assert.Equal([packet], station.Open(down));
    }

    /// <summary>Both ends start again with nothing stored, and the counter stands still or goes back.</summary>
    [Fact]
    public void No_IV_is_used_twice()
    {
        List<Iv> used = [];
        for (int life = 0; life < 20; life++)
        {
            var station = new StationFrames(Settings, Key);
            var sender = new TmSender(Settings);
            foreach (ulong counter in (ulong[])[5, 6, 6, 5, 0])
            {
                used.Add(Sdls.ReadHeader(TcFrame.Decode(station.Seal(Packet(9), counter)).Data).Iv);
                used.Add(Sdls.ReadHeader(TmFrame.Decode(sender.IdleFrame(Key, clcw: 0)).Data).Iv);
                Assert.Equal((counter, false, true), (used[^2].Counter, used[^2].GoesDown, used[^1].GoesDown));
            }
        }

        Assert.Distinct(used);
        Assert.Contains("kept for telemetry", _receiver.Receive(Frame(Packet(9), iv: used[^1])).Cause);
    }

    [Fact]
    public void A_TC_frame_holds_any_number_of_whole_packets_up_to_its_size()
    {
        byte[][] packets = [Packet(9), Packet(1), Packet(40)];
        byte[] data = [.. packets[0], .. PacketZone.IdlePacket([0]), .. packets[1], .. packets[2]];
        int maxDataBytes = _station.MaxPacketBytes - SpacePacket.HeaderBytes;

        Assert.Equal(packets, _receiver.Receive(Frame(data)).Packets);
        Assert.Contains("not a whole packet", _receiver.Receive(Frame(data[..^1])).Cause);
        Assert.Equal(1024, _station.Seal(Packet(maxDataBytes), 1).Length);
        Refusal.Says(() => _station.Seal(Packet(maxDataBytes + 1), 2), "a TC frame holds 987");
    }

    [Fact]
    public void The_longest_PDUs_that_a_station_sends_fit_a_TC_frame()
    {
        var station = new StationFrames(Settings with { HasSegmentHeader = true }, Key);
        var transaction = new CfdpSettings { GroundEntity = ulong.MaxValue }.Down(1);
        var receiver = new FileReceiver(transaction, mostFileBytes: 1000);
        for (uint offset = 0; offset < 1000; offset += 2)
            receiver.Receive(new FileDataPdu(transaction, offset, [0]));
        var end = new EndOfFilePdu(transaction, Condition.NoError, 0, 1000);
        receiver.Receive(end);
        var segment = new FileDataPdu(transaction, 0, new byte[station.FileSegmentBytes]) { HasCrc = true };
        Pdu[] pdus = [segment, .. receiver.Answers(end)];

        int roomBytes = station.MaxPacketBytes - SpacePacket.HeaderBytes - PusFrame.CrcBytes;
        Assert.Contains(pdus, pdu => pdu is NakPdu);
        Assert.All(pdus, pdu => Assert.InRange(PduCodec.Encode(pdu).Length, 1, roomBytes));
    }

    [Fact]
    public void A_frame_for_another_spacecraft_or_channel_is_refused_with_the_cause()
    {
        string CauseUnder(FrameSettings other) =>
            _receiver.Receive(new StationFrames(other, Key).Seal(Packet(9), 1)).Cause;

        Assert.Equal("the spacecraft id is 2, expected 1", CauseUnder(new() { SpacecraftId = 2 }));
        Assert.Equal("the virtual channel is 9, expected 0", CauseUnder(new() { TcChannel = 9 }));
    }

    [Fact]
    public void Frames_of_type_AD_pass_only_in_sequence_and_the_CLCW_says_what_is_due()
    {
        (TcVerdict, uint) After(byte[] frame) => (_receiver.Receive(frame).Verdict, _receiver.Clcw);
        byte[] Sequenced(byte sequence) => Frame(Packet(9), TcFrameType.Sequenced, sequence);
        byte[] Control(params byte[] order) => new TcFrame(TcFrameType.Control, 1, 0, 0, order).Encode();

        Assert.Equal((TcVerdict.Accepted, 0x0100_0001u), After(Sequenced(0)));
        Assert.Equal((TcVerdict.OutOfSequence, 0x0100_0001u), After(Sequenced(0)));
        Assert.Equal((TcVerdict.OutOfSequence, 0x0100_0801u), After(Sequenced(64)));
        Assert.Equal((TcVerdict.Accepted, 0x0100_0002u), After(Sequenced(1)));
        Assert.Equal((TcVerdict.OutOfSequence, 0x0100_2002u), After(Sequenced(66)));
        Assert.Equal((TcVerdict.OutOfSequence, 0x0100_2002u), After(Sequenced(2)));
        Assert.Equal((TcVerdict.Accepted, 0x0100_2202u), After(Frame(Packet(9))));
        Assert.Equal((TcVerdict.Control, 0x0100_2402u), After(Control(0x82, 0, 255)));
        Assert.Equal((TcVerdict.Control, 0x0100_0602u), After(Control(0)));
        Assert.Equal((TcVerdict.Control, 0x0100_00ffu), After(Control(0x82, 0, 255)));
        Assert.Equal((TcVerdict.Accepted, 0x0100_0000u), After(Sequenced(255)));
        Assert.Equal((TcVerdict.Malformed, 0x0100_0000u), After(Control(1)));
    }

    [Fact]
    public void Damaged_frames_and_zones_are_only_ever_refused()
    {
        static byte[] Checked(byte[] bytes) => bytes.Length > 2 ? PusFrame.WithCrc(bytes) : bytes;
        var extractor = new PacketExtractor();

        Mutations.Survive([Frame(Packet(9))], bytes => _receiver.Receive(Checked(bytes)));
        Mutations.Survive([Packet(9)], bytes => _receiver.Receive(Frame([.. bytes.Take(900)])));
        Mutations.Survive(Send(Introduce(_station), Packet(200)), bytes => _station.Open(Checked(bytes)));
        Mutations.Survive([Packet(9)], bytes => extractor.Add(new(bytes.Length % 20, bytes)));
    }

    private static SecurityAssociation NewKey(SecurityService service) =>
        new(1, service, RandomNumberGenerator.GetBytes(SecurityAssociation.KeyBytes));

    private static byte[] Packet(int dataBytes, int apid = Apids.Pus) =>
        new SpacePacket(false, false, apid, 0, RandomNumberGenerator.GetBytes(dataBytes)).Encode();

    private static byte[] Frame(
        byte[] data,
        TcFrameType type = TcFrameType.Expedited,
        byte sequence = 0,
        Iv iv = default
    )
    {
        byte[] secured = Sdls.Apply(Key, iv, TcFrame.MaskedHeader(0), data);
        return new TcFrame(type, Settings.SpacecraftId, 0, sequence, secured).Encode();
    }

    /// <summary>The frame with each bit of a part changed in turn, and its CRC made good.</summary>
    private static IEnumerable<byte[]> Flips(byte[] frame, Range part)
    {
        var (offset, length) = part.GetOffsetAndLength(frame.Length);
        for (int bit = 8 * offset; bit < 8 * (offset + length); bit++)
        {
            byte[] changed = [.. frame];
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            yield return PusFrame.WithCrc(changed);
        }
    }

    private FrameOrigin Introduce(StationFrames station) => _receiver.Receive(station.Seal(Packet(9), 1)).Origin!;

    private IReadOnlyList<byte[]> Send(FrameOrigin origin, params byte[][] packets)
    {
        foreach (byte[] packet in packets)
            _sender.Add(packet, Key, origin);
        return _sender.Flush(clcw: 0);
    }
}
