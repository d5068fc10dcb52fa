using System.Buffers;

namespace Fsw.Ttc.Packets;

/// <summary>Reads big-endian fields, and refuses bytes that end too soon.</summary>
/// <param name="what">What the bytes are called in errors.</param>
internal ref struct OctetReader(ReadOnlySpan<byte> bytes, string what)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public byte Byte() => Bytes(1)[0];

    public ulong Whole(int width)
    {
        ulong value = 0;
        foreach (byte octet in Bytes(width))
            value = (value << 8) | octet;
        return value;
    }

    public ReadOnlySpan<byte> Bytes(int count)
    {
        if (count > Rest.Length)
            throw new InvalidDataException($"the {what} is cut short: {Rest.Length} bytes left, expected {count}");
        var taken = Rest[..count];
        Rest = Rest[count..];
        return taken;
    }
}

/// <summary>Writes big-endian fields.</summary>
internal sealed class OctetWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new(64);

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public OctetWriter Byte(int value) => Whole((ulong)value, 1);

    public OctetWriter Whole(ulong value, int width)
    {
        for (int shift = 8 * (width - 1); shift >= 0; shift -= 8)
            _bytes.Write([(byte)(value >> shift)]);
        return this;
    }

    public OctetWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        _bytes.Write(bytes);
        return this;
    }

    public byte[] ToArray() => Written.ToArray();
}
