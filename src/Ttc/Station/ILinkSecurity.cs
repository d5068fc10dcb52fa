using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Station;

/// <summary>How the ground's packets are protected on their way up, and how those that come down are found.</summary>
public interface ILinkSecurity
{
    /// <summary>How much of a file may go up in one PDU.</summary>
    int FileSegmentBytes => FileSender.SegmentBytes;

    /// <summary>The datagram that carries a packet.</summary>
    /// <param name="packet">A plain space packet, with its CRC.</param>
    /// <param name="counter">Higher at every call.</param>
    byte[] Seal(byte[] packet, ulong counter);

    /// <summary>The plain packets that a datagram completes.</summary>
    /// <exception cref="InvalidDataException">The datagram is malformed, forged or old.</exception>
    IReadOnlyList<byte[]> Open(byte[] datagram);
}
