using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Ttc.Frames;

/// <summary>
/// A ground station's end of the frame link. It takes a packet only from an authentic frame that it has not seen
/// before, and only after the echo of a frame that it has itself sent.
/// </summary>
/// <param name="settings">The length and the channels of TM frames are taken as they come.</param>
public sealed class StationFrames(FrameSettings settings, SecurityAssociation key) : ILinkSecurity
{
    // The most that a file data PDU adds to its segment: a header with the widest ids, an offset and a CRC.
    private const int PduOverheadBytes = 34;
    private const int FileOverheadBytes = SpacePacket.HeaderBytes + PusFrame.CrcBytes + PduOverheadBytes;

    private readonly HashSet<Iv> _sent = [];
    private readonly PacketExtractor _extractor = new();

    // By stream. The spacecraft starts a new one when it boots.
    private readonly Dictionary<UInt128, Iv> _highestReceived = [];

    private uint _station = Iv.DrawStation();
    private Iv _lastReceived;
    private bool _followsEcho;

    public int MaxPacketBytes => TcFrame.MaxDataBytes - SegmentHeader.Length - Sdls.OverheadBytes;

    public int FileSegmentBytes => MaxPacketBytes - FileOverheadBytes;

    private byte[] SegmentHeader => settings.HasSegmentHeader ? [TcFrame.Unsegmented] : [];

    /// <summary>A frame of type BD that holds one packet.</summary>
    public byte[] Seal(byte[] packet, ulong counter)
    {
        if (packet.Length > MaxPacketBytes)
        {
            throw new InvalidDataException(
                $"the packet has {packet.Length} bytes, and a TC frame holds {MaxPacketBytes}"
            );
        }

        // A counter may come round again, but an IV must not.
        while (!_sent.Add(Iv.Up(_station, counter)))
            _station = Iv.DrawStation();

        byte[] maskedHeader = [.. TcFrame.MaskedHeader(settings.TcChannel), .. SegmentHeader];
        byte[] data = [.. SegmentHeader, .. Sdls.Apply(key, Iv.Up(_station, counter), maskedHeader, packet)];
        return new TcFrame(
            TcFrameType.Expedited,
            settings.SpacecraftId,
            settings.TcChannel,
            Sequence: 0,
            data
        ).Encode();
    }

    /// <summary>The packets for this station that end in a TM frame.</summary>
    /// <exception cref="InvalidDataException">The frame is damaged, forged, replayed or late.</exception>
    public IReadOnlyList<byte[]> Open(byte[] datagram)
    {
        var frame = TmFrame.Decode(datagram);
        if (frame.SpacecraftId != settings.SpacecraftId)
        {
            throw new InvalidDataException(
                $"the spacecraft id is {frame.SpacecraftId}, expected {settings.SpacecraftId}"
            );
        }

        var (_, iv) = Sdls.ReadHeader(frame.Data);
        byte[]? data = Sdls.Process(key, TmFrame.MaskedHeader(frame.Channel), frame.Data);
        if (data is null || !iv.GoesDown)
            throw new InvalidDataException($"the TM frame is not telemetry under key {key.Spi}");
        FollowSequence(iv);

        List<byte[]> fresh = [];
        foreach (byte[] packet in _extractor.Add(new(frame.FirstHeader, data)))
        {
            bool isIdle = PacketZone.ApidOf(packet) == PacketZone.IdleApid;
            if (_followsEcho && !isIdle)
                fresh.Add(packet);
            _followsEcho = isIdle && IsEcho(packet.AsSpan(SpacePacket.HeaderBytes));
        }

        return fresh;
    }

    private bool IsEcho(ReadOnlySpan<byte> idleData) =>
        idleData.Length == Iv.Bytes && _sent.Contains(Iv.Read(idleData));

    // A loss is told by the IV, because the frame counts are not authenticated. The frames of a packet are sent
    // together, so one extractor serves every virtual channel.
    private void FollowSequence(Iv iv)
    {
        if (_highestReceived.TryGetValue(iv.Stream, out var highest) && iv.Value <= highest.Value)
            throw new InvalidDataException("the TM frame is a repeat, or has been overtaken");
        _highestReceived[iv.Stream] = iv;

        if (iv != _lastReceived.Next())
        {
            _extractor.LosePlace();
            _followsEcho = false;
        }

        _lastReceived = iv;
    }
}
