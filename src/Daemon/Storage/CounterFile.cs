using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Storage;

namespace Fsw.Daemon.Storage;

/// <summary>
/// The replay counter, in two blocks of one file that are written in place, one after the other. A torn write spoils
/// only one, and a full disk does not stop it. Each block starts with the record [counter, CRC-32C].
/// </summary>
internal sealed class CounterFile(IDisk disk)
{
    public const string Name = "counter";

    private const int BlockBytes = 4096;
    private const int CounterBytes = sizeof(ulong);
    private const int RecordBytes = CounterBytes + sizeof(uint);

    private static readonly int[] BlockOffsets = [0, BlockBytes];

    /// <summary>Makes the file if there is none.</summary>
    /// <exception cref="InvalidDataException">Neither block is whole.</exception>
    public ulong Read()
    {
        byte[]? bytes = disk.ReadAll(Name, BlockOffsets.Length * BlockBytes);
        if (bytes is null)
        {
            Create();
            return 0;
        }

        ulong? highest = bytes.Chunk(BlockBytes).Max(CounterIn);
        if (highest is null)
            throw new InvalidDataException("both copies of the counter are damaged");
        return highest.Value;
    }

    public void Write(ulong counter)
    {
        byte[] record = RecordOf(counter);
        using var file = disk.Open(Name);
        foreach (int offset in BlockOffsets)
        {
            file.Write(offset, record);
            file.Sync();
        }
    }

    /// <summary>Null if the block is damaged.</summary>
    private static ulong? CounterIn(byte[] block)
    {
        if (block.Length < RecordBytes)
            return null;

        ulong counter = BinaryPrimitives.ReadUInt64BigEndian(block);
        bool isWhole = block.AsSpan().StartsWith(RecordOf(counter));
        return isWhole ? counter : null;
    }

    private static byte[] RecordOf(ulong counter)
    {
        byte[] record = new byte[RecordBytes];
        BinaryPrimitives.WriteUInt64BigEndian(record, counter);
        uint crc = Checksums.Crc32C(record.AsSpan(0, CounterBytes));
        BinaryPrimitives.WriteUInt32BigEndian(record.AsSpan(CounterBytes), crc);
        return record;
    }

    private void Create()
    {
        byte[] bytes = new byte[BlockBytes + RecordBytes];
        foreach (int offset in BlockOffsets)
            RecordOf(0).CopyTo(bytes, offset);
        disk.Replace(Name, bytes);
    }
}
