using System.Buffers;
using System.IO.Compression;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>What a packed plan and an update both hold: the plan's id and counts in the clear, then compressed bytes.</summary>
/// <param name="Id">The CRC-32C of the plan's body.</param>
/// <param name="Bytes">That body, or for an update the way to make it.</param>
internal sealed record PackedBody(uint Id, PlanSize Size, byte[] Bytes)
{
    private const int HeaderFields = 9;

    public static uint IdOf(ReadOnlyMemory<byte> content) =>
        SealedFile.ReadFields(content, "packed plan", (ref reader) =>
        {
            reader.ExpectFields(HeaderFields, "the header");
            return reader.ReadUInt32();
        });

    /// <summary>Checks the counts against the limits and the budget before it allocates anything.</summary>
    public static PackedBody Read(ReadOnlyMemory<byte> content, long memoryBudgetBytes) =>
        SealedFile.ReadFields(content, "packed plan", (ref reader) =>
        {
            reader.ExpectFields(HeaderFields, "the header");
            uint id = reader.ReadUInt32();
            var size = new PlanSize(
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32()
            );
            size.Check(memoryBudgetBytes);
            int length = reader.ReadInt32();
            if (length < 0 || length > size.MostBodyBytes)
            {
                throw new InvalidDataException(
                    $"the packed plan is malformed: {length:N0} bytes unpacked, limit {size.MostBodyBytes:N0} for its counts"
                );
            }

            byte[] bytes = new byte[length];
            return
                BrotliDecoder.TryDecompress((reader.ReadBytes() ?? default).FirstSpan, bytes, out int written)
                && written == length
                ? new PackedBody(id, size, bytes)
                : throw new InvalidDataException("the packed plan is malformed: its content does not decompress");
        });

    /// <param name="quality">Brotli's, from 0, fast and light, to 11.</param>
    public byte[] Write(int quality)
    {
        byte[] compressed = new byte[BrotliEncoder.GetMaxCompressedLength(Bytes.Length)];
        if (!BrotliEncoder.TryCompress(Bytes, compressed, out int compressedBytes, quality, window: 18))
            throw new InvalidOperationException("Brotli overran its own bound.");
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(HeaderFields);
        writer.Write(Id);
        foreach (
            int count in (int[])
                [
                    Size.Nodes,
                    Size.Terminals,
                    Size.Windows,
                    Size.ListedItems,
                    Size.HorizonS,
                    Size.EphemerisStates,
                    Bytes.Length,
                ]
        )
        {
            writer.Write(count);
        }

        writer.Write(compressed.AsSpan(0, compressedBytes));
        writer.Flush();
        return content.WrittenSpan.ToArray();
    }
}
