using System.Buffers;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using MessagePack;

namespace Fsw.Daemon.Storage;

/// <summary>A packed plan with its schedule, so that a restart need not search again.</summary>
public sealed record StoredPlan(byte[] Packed, Schedule Schedule)
{
    private const int FieldCount = 2;

    // The file's version is its plan's format. So an earlier daemon sees a later file, and leaves it whole.
    internal static readonly SealedFile Frame = new("fsw-schedule", PlanFormat.Newest, "stored plan")
    {
        OldestVersion = PlanFormat.Oldest,
    };

    public uint Id { get; } = PackedPlan.IdOf(Packed);

    internal static StoredPlan Decode(byte[] file) => Frame.Read(file, ReadFields);

    internal byte[] Encode()
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(FieldCount);
        writer.Write(Packed);
        LinkCodec.Write(ref writer, [.. Schedule.PlainLinks()]);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan, (uint)PackedPlan.FormatOf(Packed));
    }

    private static StoredPlan ReadFields(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        byte[] packed = reader.ReadBytes().GetValueOrDefault().ToArray();
        var index = PackedPlan.Unpack(packed);
        var links = LinkCodec.ReadAll(ref reader);
        return new(packed, new(index, links));
    }
}
