using System.Buffers;

namespace Fsw.Ttc.Packets;

/// <summary>Writes big-endian fields. A value that is too wide for its field loses its high bits.</summary>
internal sealed class OctetWriter
{
    private const int InitialBytes = 64;

    private readonly ArrayBufferWriter<byte> _bytes = new(InitialBytes);

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public void WriteByte(int value) => WriteUnsigned((ulong)value, 1);

    public void WriteUInt16(ushort value) => WriteUnsigned(value, sizeof(ushort));

    public void WriteUInt32(uint value) => WriteUnsigned(value, sizeof(uint));

    public void WriteUnsigned(ulong value, int widthBytes)
    {
        for (int shift = 8 * (widthBytes - 1); shift >= 0; shift -= 8)
            _bytes.Write([(byte)(value >> shift)]);
    }

    public void WriteBytes(ReadOnlySpan<byte> bytes) => _bytes.Write(bytes);

    public byte[] ToArray() => Written.ToArray();
}
