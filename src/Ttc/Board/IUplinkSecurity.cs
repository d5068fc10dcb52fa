namespace Fsw.Ttc.Board;

/// <summary>Tells what a key holder has sent from all else. Any thread may call it, and it waits for nothing.</summary>
public interface IUplinkSecurity
{
    /// <summary>The packets in a datagram, or null if it is not authentic.</summary>
    /// <exception cref="InvalidDataException">The datagram is malformed.</exception>
    IReadOnlyList<AuthenticPacket>? Open(ReadOnlySpan<byte> datagram);
}
