using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Ttc.Packets;

namespace Fsw.Fuzz;

/// <summary>Gives damaged bytes the length, signature and CRC that they would have had from a good sender.</summary>
internal static class Mended
{
    private const int IdBytes = sizeof(uint);

    /// <summary>A space packet without its length field and its CRC: the form in which a fuzzer changes one.</summary>
    public static byte[] Bare(byte[] packet) =>
        [.. packet[..IdBytes], .. packet[SpacePacket.HeaderBytes..^PusFrame.CrcBytes]];

    /// <summary>The reverse of <see cref="Bare"/>.</summary>
    public static byte[] Packet(byte[] bare)
    {
        byte[] id = new byte[IdBytes];
        int idBytes = Math.Min(IdBytes, bare.Length);
        bare.AsSpan(..idBytes).CopyTo(id);
        byte[] data = bare[idBytes..];
        return WithCrc([.. id, .. BigEndian((ushort)(data.Length + PusFrame.CrcBytes - 1)), .. data]);
    }

    /// <summary>Signs a packet whatever its header says, which <see cref="LinkKey"/> would not.</summary>
    public static byte[] SignedPacket(byte[] bare, LinkKey key, ulong counter)
    {
        byte[] trailer = new byte[LinkKey.TrailerBytes];
        BinaryPrimitives.WriteUInt64BigEndian(trailer, counter);
        byte[] packet = Packet([.. Bare(Packet(bare)), .. trailer]);
        int signedBytes = packet.Length - PusFrame.CrcBytes - HMACSHA256.HashSizeInBytes;
        byte[] secret = Convert.FromHexString(key.ToText().Trim());
        HMACSHA256.HashData(secret, packet.AsSpan(..signedBytes), packet.AsSpan(signedBytes..));
        return PusFrame.WithCrc(packet);
    }

    public static byte[] WithCrc(byte[] bytes) => [.. bytes, .. BigEndian(Checksums.Crc16(bytes))];

    private static byte[] BigEndian(ushort value) => [(byte)(value >> 8), (byte)value];
}
