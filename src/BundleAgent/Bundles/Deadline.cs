using System.Buffers.Binary;

namespace Fsw.BundleAgent.Bundles;

/// <summary>The data of our private block: a DTN time, as a CBOR unsigned integer of eight bytes.</summary>
internal static class Deadline
{
    public const int DataBytes = 1 + sizeof(ulong);

    private const byte NumberOfEightBytes = 0x1B;

    /// <summary>Null for data of another form. The type is private, so another agent may mean something else.</summary>
    public static long? Read(ReadOnlySpan<byte> data)
    {
        if (data.Length != DataBytes || data[0] != NumberOfEightBytes)
            return null;
        return DtnTime.Bounded(BinaryPrimitives.ReadUInt64BigEndian(data[1..]));
    }

    public static void Write(Span<byte> data, long dueMs)
    {
        data[0] = NumberOfEightBytes;
        BinaryPrimitives.WriteInt64BigEndian(data[1..], dueMs);
    }
}
