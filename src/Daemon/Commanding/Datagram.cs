namespace Fsw.Daemon.Commanding;

/// <summary>What is left of a datagram that has been screened, on its way to the node's own thread.</summary>
internal abstract record Datagram;

/// <summary>Another node's packet, whose signature has not been checked yet.</summary>
internal sealed record PeerDatagram(byte[] Packet) : Datagram;

internal sealed record GroundDatagram(IReadOnlyList<ScreenedPacket> Packets, IReturnPath Path) : Datagram
{
    /// <summary>Then it must reach the node, which alone can let them go.</summary>
    public bool HoldsTerminals => Packets.Any(packet => packet.Held.Count > 0);
}
