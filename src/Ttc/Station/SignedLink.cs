using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>The signed link: a packet goes up with a counter and an HMAC, and comes down plain.</summary>
internal sealed class SignedLink(LinkKey key) : ILinkSecurity
{
    public byte[] Seal(byte[] packet, ulong counter) =>
        key.Sign(PusFrame.DecodeChecked(packet, isCommand: true), counter);

    public IReadOnlyList<byte[]> Open(byte[] datagram) => [datagram];
}
