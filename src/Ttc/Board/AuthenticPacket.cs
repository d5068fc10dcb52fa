namespace Fsw.Ttc.Board;

/// <summary>A packet that is known to come from a key holder, though perhaps long ago.</summary>
/// <param name="Channel">Each has counters of its own: the signed link, or a security association.</param>
/// <param name="Bytes">A plain space packet, with its CRC.</param>
public sealed record AuthenticPacket(int Channel, ulong Counter, byte[] Bytes)
{
    public const int SignedChannel = 0;

    /// <summary>Its place among the packets that came under the same counter, as those of one frame do.</summary>
    public int Place { get; init; }
}
