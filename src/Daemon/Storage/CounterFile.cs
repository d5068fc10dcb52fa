using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Storage;

namespace Fsw.Daemon.Storage;

/// <summary>
/// The replay counter, in two blocks of one file that are written in place, one after the other. A torn write spoils
/// only one, and a full disk does not stop it.
/// </summary>
internal sealed class CounterFile(IDisk disk)
{
    public const string Name = "counter";

    private const int BlockBytes = 4096;
    private const int RecordBytes = sizeof(ulong) + sizeof(uint);

    /// <summary>Makes the file if there is none.</summary>
    /// <exception cref="InvalidDataException">Neither block is whole.</exception>
    public ulong Read()
    {
        if (disk.ReadAll(Name, 2 * BlockBytes) is not { } bytes)
        {
            disk.Replace(Name, [.. Record(0), .. new byte[BlockBytes - RecordBytes], .. Record(0)]);
            return 0;
        }

        return bytes
            .Chunk(BlockBytes)
            .Where(block => block.Length >= RecordBytes)
            .Select(block =>
                BinaryPrimitives.ReadUInt64BigEndian(block) is var counter && block.AsSpan().StartsWith(Record(counter))
                    ? counter
                    : (ulong?)null
            )
            .Max()
            ?? throw new InvalidDataException("both copies of the counter are damaged");
    }

    public void Write(ulong counter)
    {
        using var file = disk.Open(Name);
        foreach (int offset in (ReadOnlySpan<int>)[0, BlockBytes])
        {
            file.Write(offset, Record(counter));
            file.Sync();
        }
    }

    private static byte[] Record(ulong counter)
    {
        byte[] record = new byte[RecordBytes];
        BinaryPrimitives.WriteUInt64BigEndian(record, counter);
        BinaryPrimitives.WriteUInt32BigEndian(
            record.AsSpan(sizeof(ulong)),
            Checksums.Crc32C(record.AsSpan(0, sizeof(ulong)))
        );
        return record;
    }
}
