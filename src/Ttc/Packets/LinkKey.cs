using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Fsw.Ttc.Packets;

/// <summary>
/// A secret that signs packets. A signed packet ends in a counter, the HMAC-SHA-256 of all before that code, and its
/// CRC.
/// </summary>
public sealed class LinkKey
{
    public const int CounterBytes = sizeof(ulong);
    public const int TrailerBytes = CounterBytes + CodeBytes;

    private const int CodeBytes = HMACSHA256.HashSizeInBytes;
    private const int SecretBytes = 32;
    private const int SecretDigits = 2 * SecretBytes;

    private readonly byte[] _secret;

    private LinkKey(byte[] secret) => _secret = secret;

    public static LinkKey Generate() => new(RandomNumberGenerator.GetBytes(SecretBytes));

    /// <summary>Reads a key file's text. The error does not repeat it.</summary>
    public static LinkKey Parse(string text)
    {
        string hex = text.Trim();
        if (hex.Length != SecretDigits || !hex.All(char.IsAsciiHexDigit))
        {
            throw new InvalidDataException(
                $"not a key: expected {SecretDigits} hexadecimal digits, as \"fsw key\" writes"
            );
        }

        return new(Convert.FromHexString(hex));
    }

    public string ToText() => Convert.ToHexStringLower(_secret) + "\n";

    public byte[] Sign(Telecommand command, ulong counter)
    {
        // A telecommand makes its own room for the CRC.
        var unsigned = command with { Arguments = WithBlankTrailer(command.Arguments, counter, spareBytes: 0) };
        return FillInTrailer(unsigned.Encode());
    }

    public byte[] Sign(SpacePacket packet, ulong counter)
    {
        var unsigned = packet with { Data = WithBlankTrailer(packet.Data, counter, PusFrame.CrcBytes) };
        return FillInTrailer(unsigned.Encode());
    }

    /// <summary>The counter of a packet that this key signed, or null for any other bytes.</summary>
    public ulong? Verify(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < SpacePacket.HeaderBytes + TrailerBytes + PusFrame.CrcBytes)
            return null;
        var signed = packet[..^(CodeBytes + PusFrame.CrcBytes)];
        var code = packet.Slice(signed.Length, CodeBytes);
        Span<byte> expectedCode = stackalloc byte[CodeBytes];
        HMACSHA256.HashData(_secret, signed, expectedCode);
        if (!CryptographicOperations.FixedTimeEquals(expectedCode, code))
            return null;
        return BinaryPrimitives.ReadUInt64BigEndian(signed[^CounterBytes..]);
    }

    /// <summary>The data of a packet without a PUS header, less its trailer.</summary>
    /// <exception cref="InvalidDataException">It is not a whole packet that this key signed.</exception>
    public byte[] Open(ReadOnlySpan<byte> packet)
    {
        if (Verify(packet) is null)
            throw new InvalidDataException("the packet's signature is wrong");
        var decoded = PusFrame.DecodeChecked(packet, isCommand: true);
        return decoded.Data[..^TrailerBytes];
    }

    /// <summary>The data, the counter, and zeros where the code and any spare bytes will go.</summary>
    private static byte[] WithBlankTrailer(byte[] data, ulong counter, int spareBytes)
    {
        var writer = new OctetWriter();
        writer.WriteBytes(data);
        writer.WriteUnsigned(counter, CounterBytes);
        writer.WriteBytes(new byte[CodeBytes + spareBytes]);
        return writer.ToArray();
    }

    private byte[] FillInTrailer(byte[] packet)
    {
        int signedBytes = packet.Length - CodeBytes - PusFrame.CrcBytes;
        HMACSHA256.HashData(_secret, packet.AsSpan(..signedBytes), packet.AsSpan(signedBytes..));
        return PusFrame.WithCrc(packet);
    }
}
