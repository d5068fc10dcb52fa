using System.Buffers;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>One node's links, with its repairs, as it sends them to the ground.</summary>
/// <param name="Epoch">Second 0 of the plan.</param>
public sealed record OwnLinks(uint PlanId, Instant Epoch, IReadOnlyList<Link> Links)
{
    private const int FieldCount = 3;

    private static readonly SealedFile Frame = new("fsw-links", 1, "list of links");

    /// <exception cref="InvalidDataException">The file is not whole, or of another kind.</exception>
    public static OwnLinks Decode(byte[] file) => Frame.Read(file, ReadFields);

    public byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(FieldCount);
        writer.Write(PlanId);
        writer.Write(Epoch.UnixMicroseconds);
        LinkCodec.Write(ref writer, Links);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan);
    }

    private static OwnLinks ReadFields(ref MessagePackReader reader)
    {
        reader.ExpectFields(FieldCount, "a list of links");
        uint planId = reader.ReadUInt32();
        var epoch = new Instant(reader.ReadInt64());
        return new(planId, epoch, LinkCodec.ReadAll(ref reader));
    }
}
