namespace Fsw.Ttc.Frames;

/// <summary>Puts packets together again from the zones of TM frames. It holds at most one unfinished packet.</summary>
internal sealed class PacketExtractor
{
    // Null while the place in the stream is not known.
    private byte[]? _unfinished;

    /// <summary>Drops the packet that a lost frame has cut. The next first header pointer gives the place.</summary>
    public void LosePlace() => _unfinished = null;

    /// <summary>The packets that end in this zone, idle ones too.</summary>
    public List<byte[]> Add(PacketZone zone)
    {
        if (zone.FirstHeader == TmFrame.OnlyIdleData)
            return [];

        ReadOnlySpan<byte> bytes;
        if (_unfinished is not null)
            bytes = (byte[])[.. _unfinished, .. zone.Data];
        else if (zone.FirstHeader < zone.Data.Length)
            bytes = zone.Data.AsSpan(zone.FirstHeader);
        else
            return [];

        // The pointer is not authenticated, so it is heeded only when there is nothing better.
        var packets = PacketZone.TakePackets(ref bytes);
        _unfinished = bytes.ToArray();
        return packets;
    }
}
