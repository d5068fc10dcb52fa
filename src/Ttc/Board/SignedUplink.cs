using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>The signed link, on which a datagram is one packet with a counter and an HMAC before its CRC.</summary>
public sealed class SignedUplink(LinkKey key) : IUplinkSecurity
{
    public IReadOnlyList<AuthenticPacket>? Open(ReadOnlySpan<byte> datagram)
    {
        if (datagram.Length > CommandGate.MaxPacketBytes)
            throw new InvalidDataException("the packet is too long");
        var packet = PusFrame.DecodeChecked(datagram, isCommand: true);
        if (key.Verify(datagram) is not { } counter)
            return null;

        var plain = packet with { Data = packet.Data[..^LinkKey.TrailerBytes] };
        return [new AuthenticPacket(AuthenticPacket.SignedChannel, counter, PusFrame.EncodeChecked(plain))];
    }
}
