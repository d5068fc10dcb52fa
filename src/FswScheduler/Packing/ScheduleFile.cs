using System.Buffers;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>The layout in which a daemon stores a packed plan with its schedule. The ground reads it too.</summary>
public static class ScheduleFile
{
    private const int FieldCount = 2;

    // The file's version is its plan's format. So an earlier daemon sees a later file, and leaves it whole.
    public static SealedFile Frame { get; } =
        new("fsw-schedule", PlanFormat.Newest, "stored plan") { OldestVersion = PlanFormat.Oldest };

    public static byte[] Encode(byte[] packed, IReadOnlyCollection<Link> links)
    {
        var content = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(content);
        writer.WriteArrayHeader(FieldCount);
        writer.Write(packed);
        LinkCodec.Write(ref writer, links);
        writer.Flush();
        return Frame.Seal(content.WrittenSpan, (uint)PackedPlan.FormatOf(packed));
    }

    /// <exception cref="InvalidDataException">The file is of another kind, damaged or too new.</exception>
    public static (byte[] Packed, Schedule Schedule) Decode(byte[] file) => Frame.Read(file, Read);

    private static (byte[] Packed, Schedule Schedule) Read(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        byte[] packed = reader.ReadBytes().GetValueOrDefault().ToArray();
        var index = PackedPlan.Unpack(packed);
        var links = LinkCodec.ReadAll(ref reader);
        return (packed, new(index, links));
    }
}
