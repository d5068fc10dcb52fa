namespace Fsw.Ttc.Frames;

/// <summary>What an authentic TC frame says of its sender.</summary>
public sealed class FrameOrigin
{
    private readonly Iv _iv;

    internal FrameOrigin(int spi, Iv iv)
    {
        Spi = spi;
        _iv = iv;
    }

    public int Spi { get; }

    public ulong Counter => _iv.Counter;

    /// <summary>Whether it counts its IVs from 0, as a stock ground system does, and so names no station.</summary>
    public bool IsStock => _iv.Station == 0;

    /// <summary>
    /// An idle packet that holds the frame's IV. One goes before each packet to a named station, and proves that the
    /// packet was made after that frame. No recording can, and other ground systems skip it.
    /// </summary>
    internal byte[] Echo => PacketZone.IdlePacket(_iv.Encode());
}
