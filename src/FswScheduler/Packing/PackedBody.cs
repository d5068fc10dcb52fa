using System.Buffers;
using System.IO.Compression;
using Fsw.Astro;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// What a packed plan and an update both hold: the plan's id and counts in the clear, then compressed bytes.
/// </summary>
/// <param name="Id">The CRC-32C of the plan's body.</param>
/// <param name="Bytes">That body, or for an update the way to make it.</param>
internal sealed record PackedBody(int Format, uint Id, PlanSize Size, byte[] Bytes)
{
    private const int OldestHeaderFields = 9;
    private const int GroundLinkHeaderFields = 1;
    private const int TrafficHeaderFields = 4;
    private const int SkyHeaderFields = 1;

    // Brotli looks back 2 to this power of bytes, which is what the decoder must hold.
    private const int BrotliWindowBits = 18;

    public static uint IdOf(ReadOnlyMemory<byte> content, int format) =>
        SealedFile.ReadFields(content, PackedPlan.Description, (ref reader) => ReadId(ref reader, format));

    /// <summary>Checks the counts against the limits and the budget before it allocates anything.</summary>
    public static PackedBody Read(ReadOnlyMemory<byte> content, int format, long memoryBudgetBytes) =>
        SealedFile.ReadFields(content, PackedPlan.Description, (ref reader) =>
            Read(ref reader, format, memoryBudgetBytes)
        );

    /// <param name="quality">Brotli's, from 0, fast and light, to 11.</param>
    public byte[] Write(int quality)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(HeaderFields(Format));
        writer.Write(Id);
        WriteSize(ref writer);
        writer.Write(Bytes.Length);
        writer.Write(Compress(quality));
        writer.Flush();
        return content.WrittenSpan.ToArray();
    }

    private static int HeaderFields(int format) =>
        OldestHeaderFields
        + (PlanFormat.CarriesGroundLinks(format) ? GroundLinkHeaderFields : 0)
        + (PlanFormat.CarriesTraffic(format) ? TrafficHeaderFields : 0)
        + (PlanFormat.CarriesSky(format) ? SkyHeaderFields : 0);

    private static uint ReadId(ref MessagePackReader reader, int format)
    {
        reader.ExpectFields(HeaderFields(format), "the header");
        return reader.ReadUInt32();
    }

    private static PackedBody Read(ref MessagePackReader reader, int format, long memoryBudgetBytes)
    {
        uint id = ReadId(ref reader, format);
        var size = ReadSize(ref reader, format);
        size.Check(memoryBudgetBytes);
        int length = reader.ReadInt32();
        if (length < 0 || length > size.MaxBodyBytes)
            throw Fields.Malformed($"{length:N0} bytes unpacked, limit {size.MaxBodyBytes:N0} for its counts");

        var compressed = reader.ReadBinary();
        byte[] bytes = new byte[length];
        bool isWhole = BrotliDecoder.TryDecompress(compressed, bytes, out int writtenBytes);
        if (!isWhole || writtenBytes != length)
            throw Fields.Malformed("its content does not decompress");
        return new(format, id, size, bytes);
    }

    private static PlanSize ReadSize(ref MessagePackReader reader, int format)
    {
        var size = new PlanSize
        {
            Nodes = reader.ReadInt32(),
            Terminals = reader.ReadInt32(),
            Windows = reader.ReadInt32(),
            ListedItems = reader.ReadInt32(),
            HorizonS = reader.ReadInt32(),
            EphemerisStates = reader.ReadInt32(),
        };
        if (PlanFormat.CarriesGroundLinks(format))
            size = size with { GroundLinks = reader.ReadInt32() };
        if (PlanFormat.CarriesSky(format))
            size = size with { FittedTerms = reader.ReadInt32() };
        if (!PlanFormat.CarriesTraffic(format))
            return size;

        return size with
        {
            IsTraffic = reader.ReadBoolean(),
            Bursts = reader.ReadInt32(),
            BurstParts = reader.ReadInt32(),
            ProductionSteps = reader.ReadInt32(),
        };
    }

    private void WriteSize(ref MessagePackWriter writer)
    {
        writer.Write(Size.Nodes);
        writer.Write(Size.Terminals);
        writer.Write(Size.Windows);
        writer.Write(Size.ListedItems);
        writer.Write(Size.HorizonS);
        writer.Write(Size.EphemerisStates);
        if (PlanFormat.CarriesGroundLinks(Format))
            writer.Write(Size.GroundLinks);
        if (PlanFormat.CarriesSky(Format))
            writer.Write(Size.FittedTerms);
        if (!PlanFormat.CarriesTraffic(Format))
            return;

        writer.Write(Size.IsTraffic);
        writer.Write(Size.Bursts);
        writer.Write(Size.BurstParts);
        writer.Write(Size.ProductionSteps);
    }

    private ReadOnlySpan<byte> Compress(int quality)
    {
        byte[] compressed = new byte[BrotliEncoder.GetMaxCompressedLength(Bytes.Length)];
        bool fits = BrotliEncoder.TryCompress(Bytes, compressed, out int writtenBytes, quality, BrotliWindowBits);
        Invariant.Check(fits, "Brotli overran its own bound");
        return compressed.AsSpan(0, writtenBytes);
    }
}
