using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>
/// The spacecraft's end of the downlink to one address: from packets to TM frames. Its frame counts rise by one, and so
/// do its IVs under each key.
/// </summary>
public sealed class TmSender(FrameSettings settings)
{
    // Packets that follow one another under one key and on one channel, and so may share frames.
    private readonly List<Batch> _batches = [];
    private readonly Dictionary<int, Iv> _nextIvs = [];
    private readonly byte[] _channelCounts = new byte[FrameSettings.MaxTmChannel + 1];
    private byte _masterCount;

    private int ZoneBytes => settings.TmFrameBytes - TmFrame.OverheadBytes - Sdls.OverheadBytes;

    /// <summary>Holds a packet until the next <see cref="Flush"/>.</summary>
    /// <param name="origin">A frame from the station that it is for, or null if it is for whoever listens.</param>
    public void Add(byte[] packet, SecurityAssociation key, FrameOrigin? origin)
    {
        int channel = PacketZone.ApidOf(packet) == Apids.Files ? settings.TmFileChannel : settings.TmChannel;
        bool joinsLast = _batches is [.., var last] && last.Key == key && last.Channel == channel;
        if (!joinsLast)
            _batches.Add(new(key, channel, []));

        var packets = _batches[^1].Packets;
        if (origin is { IsStock: false })
            packets.Add(origin.Echo);
        packets.Add(packet);
    }

    /// <summary>The frames of all that is held. No packet is left unfinished.</summary>
    public IReadOnlyList<byte[]> Flush(uint clcw)
    {
        List<byte[]> frames = [];
        foreach (var (key, channel, packets) in _batches)
        {
            foreach (var zone in PacketZone.Pack(packets, ZoneBytes))
                frames.Add(Seal(zone, key, channel, clcw));
        }

        _batches.Clear();
        return frames;
    }

    /// <summary>A frame that carries only the CLCW.</summary>
    public byte[] IdleFrame(SecurityAssociation key, uint clcw) =>
        Seal(new(TmFrame.OnlyIdleData, new byte[ZoneBytes]), key, settings.TmChannel, clcw);

    private byte[] Seal(PacketZone zone, SecurityAssociation key, int channel, uint clcw)
    {
        if (!_nextIvs.TryGetValue(key.Spi, out var iv))
            iv = Iv.DrawDown();
        _nextIvs[key.Spi] = iv.Next();

        byte[] secured = Sdls.Apply(key, iv, TmFrame.MaskedHeader(channel), zone.Data);
        byte channelCount = _channelCounts[channel];
        var frame = new TmFrame(
            settings.SpacecraftId,
            channel,
            _masterCount,
            channelCount,
            zone.FirstHeader,
            secured,
            clcw
        );
        _masterCount++;
        _channelCounts[channel]++;
        return frame.Encode();
    }

    private sealed record Batch(SecurityAssociation Key, int Channel, List<byte[]> Packets);
}
