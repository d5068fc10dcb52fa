using System.Security.Cryptography;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>
/// Space Data Link Security (CCSDS 355.0-B). The secured part of a frame is the SPI, the IV, the data and the MAC. The
/// IV is also the sequence number. HMAC needs no IV, so there the same bytes are the sequence number field.
/// </summary>
internal static class Sdls
{
    public const int OverheadBytes = SpiBytes + Iv.Bytes + MacBytes;

    private const int SpiBytes = sizeof(ushort);
    private const int MacBytes = 16;

    /// <param name="maskedHeader">All of the frame that is before the SPI, under its authentication mask.</param>
    public static byte[] Apply(SecurityAssociation key, Iv iv, byte[] maskedHeader, ReadOnlySpan<byte> data)
    {
        byte[] sent = data.ToArray();
        byte[] associated = AssociatedData(key, iv, maskedHeader, data);
        byte[] mac = new byte[MacBytes];
        if (key.Service == SecurityService.Hmac)
        {
            mac = Hmac(key, associated);
        }
        else
        {
            using var gcm = new AesGcm(key.Key, MacBytes);
            var hidden = HiddenPart(key, sent);
            gcm.Encrypt(iv.Encode(), hidden, hidden, mac, associated);
        }

        var writer = new OctetWriter();
        writer.WriteUInt16((ushort)key.Spi);
        writer.WriteBytes(iv.Encode());
        writer.WriteBytes(sent);
        writer.WriteBytes(mac);
        return writer.ToArray();
    }

    /// <summary>What a secured part claims, before it is verified.</summary>
    public static (int Spi, Iv Iv) ReadHeader(ReadOnlySpan<byte> secured)
    {
        if (secured.Length < OverheadBytes)
            throw new InvalidDataException("the frame is too short for a security header and a MAC");
        var reader = new OctetReader(secured, "security header");
        int spi = reader.ReadUInt16();
        return (spi, Iv.Read(reader.ReadBytes(Iv.Bytes)));
    }

    /// <summary>The data in clear, or null unless this key secured it.</summary>
    public static byte[]? Process(SecurityAssociation key, byte[] maskedHeader, ReadOnlySpan<byte> secured)
    {
        var (spi, iv) = ReadHeader(secured);
        if (spi != key.Spi)
            return null;

        byte[] data = secured[(SpiBytes + Iv.Bytes)..^MacBytes].ToArray();
        byte[] associated = AssociatedData(key, iv, maskedHeader, data);
        var mac = secured[^MacBytes..];
        if (key.Service == SecurityService.Hmac)
            return CryptographicOperations.FixedTimeEquals(Hmac(key, associated), mac) ? data : null;

        using var gcm = new AesGcm(key.Key, MacBytes);
        var hidden = HiddenPart(key, data);
        try
        {
            gcm.Decrypt(iv.Encode(), hidden, mac, hidden, associated);
            return data;
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    private static byte[] Hmac(SecurityAssociation key, byte[] bytes) =>
        HMACSHA256.HashData(key.Key, bytes)[..MacBytes];

    private static Span<byte> HiddenPart(SecurityAssociation key, byte[] data) =>
        key.Service == SecurityService.Gcm ? data : [];

    private static byte[] AssociatedData(SecurityAssociation key, Iv iv, byte[] header, ReadOnlySpan<byte> data)
    {
        var writer = new OctetWriter();
        writer.WriteBytes(header);
        writer.WriteUInt16((ushort)key.Spi);

        // The mask keeps a sequence number, and leaves out an IV, on which GCM's tag depends anyway.
        writer.WriteBytes(key.Service == SecurityService.Hmac ? iv.Encode() : new byte[Iv.Bytes]);
        if (key.Service != SecurityService.Gcm)
            writer.WriteBytes(data);
        return writer.ToArray();
    }
}
