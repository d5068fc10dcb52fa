using System.Security.Cryptography;

namespace Fsw.Ttc.Packets;

/// <summary>A secret that signs packets. A signed packet ends in a counter, the HMAC-SHA-256 of all before that code, and its CRC.</summary>
public sealed class LinkKey
{
    public const int CounterBytes = sizeof(ulong);
    public const int TrailerBytes = CounterBytes + HMACSHA256.HashSizeInBytes;

    private const int SecretBytes = 32;

    private readonly byte[] _secret;

    private LinkKey(byte[] secret) => _secret = secret;

    public static LinkKey Generate() => new(RandomNumberGenerator.GetBytes(SecretBytes));

    /// <summary>Reads a key file's text. The error does not repeat it.</summary>
    public static LinkKey Parse(string text) =>
        text.Trim() is { Length: 2 * SecretBytes } hex && hex.All(char.IsAsciiHexDigit)
            ? new(Convert.FromHexString(hex))
            : throw new InvalidDataException(
                $"not a key: expected {2 * SecretBytes} hexadecimal digits, as \"fsw key\" writes"
            );

    public string ToText() => Convert.ToHexStringLower(_secret) + "\n";

    public byte[] Sign(Telecommand command, ulong counter) =>
        Sign((command with { Arguments = WithTrailer(command.Arguments, counter, 0) }).Encode());

    public byte[] Sign(SpacePacket packet, ulong counter) =>
        Sign((packet with { Data = WithTrailer(packet.Data, counter, PusFrame.CrcBytes) }).Encode());

    /// <summary>The counter of a packet that this key signed, or null for any other bytes.</summary>
    public ulong? Verify(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < SpacePacket.HeaderBytes + TrailerBytes + PusFrame.CrcBytes)
            return null;
        var signed = packet[..^(HMACSHA256.HashSizeInBytes + PusFrame.CrcBytes)];
        Span<byte> code = stackalloc byte[HMACSHA256.HashSizeInBytes];
        HMACSHA256.HashData(_secret, signed, code);
        return CryptographicOperations.FixedTimeEquals(code, packet.Slice(signed.Length, code.Length))
            ? new OctetReader(signed[^CounterBytes..], "counter").Whole(CounterBytes)
            : null;
    }

    /// <summary>The data of a packet without a PUS header, less its trailer.</summary>
    /// <exception cref="InvalidDataException">It is not a whole packet that this key signed.</exception>
    public byte[] Open(ReadOnlySpan<byte> packet) =>
        Verify(packet) is null
            ? throw new InvalidDataException("the packet's signature is wrong")
            : PusFrame.Checked(packet, isCommand: true).Data[..^TrailerBytes];

    private static byte[] WithTrailer(byte[] data, ulong counter, int spareBytes) =>
        new OctetWriter()
            .Bytes(data)
            .Whole(counter, CounterBytes)
            .Bytes(new byte[HMACSHA256.HashSizeInBytes + spareBytes])
            .ToArray();

    private byte[] Sign(byte[] packet)
    {
        int signedBytes = packet.Length - HMACSHA256.HashSizeInBytes - PusFrame.CrcBytes;
        HMACSHA256.HashData(_secret, packet.AsSpan(..signedBytes), packet.AsSpan(signedBytes..));
        return PusFrame.WithCrc(packet);
    }
}
