namespace Fsw.Ttc.Packets;

/// <summary>Reads big-endian fields, and refuses bytes that end too soon.</summary>
/// <param name="what">What the bytes are called in errors.</param>
internal ref struct OctetReader(ReadOnlySpan<byte> bytes, string what)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public byte ReadByte() => ReadBytes(1)[0];

    public ushort ReadUInt16() => (ushort)ReadUnsigned(sizeof(ushort));

    public uint ReadUInt32() => (uint)ReadUnsigned(sizeof(uint));

    public ulong ReadUnsigned(int widthBytes)
    {
        var octets = ReadBytes(widthBytes);
        ulong value = 0;
        foreach (byte octet in octets)
            value = (value << 8) | octet;
        return value;
    }

    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        if (count > Rest.Length)
            throw new InvalidDataException($"the {what} is cut short: {Rest.Length} bytes left, expected {count}");
        var taken = Rest[..count];
        Rest = Rest[count..];
        return taken;
    }
}
