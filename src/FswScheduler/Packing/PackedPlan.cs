using System.Buffers;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Packing;

/// <summary>The file that goes up the link. docs/formats.md has the layout.</summary>
public static class PackedPlan
{
    internal const int GroundQuality = 10;

    internal static readonly SealedFile Frame = new("fsw-plan", 1, "packed plan");

    /// <summary>Lines of sight are rounded to about 0.005°, so unpacking gives a slightly different plan.</summary>
    public static byte[] Pack(Plan plan)
    {
        var size = PlanSize.Of(plan);
        size.Check(long.MaxValue);
        var body = new ArrayBufferWriter<byte>();
        PlanWriter.Write(body, plan);
        return Frame.Seal(
            new PackedBody(Checksums.Crc32C(body.WrittenSpan), size, body.WrittenSpan.ToArray()).Write(GroundQuality)
        );
    }

    /// <summary>The plan's name, which follows from its content however that is compressed.</summary>
    public static uint IdOf(ReadOnlyMemory<byte> file) => PackedBody.IdOf(Frame.Open(file));

    /// <summary>Checks the file, and then its size against the budget, before it allocates anything for the plan.</summary>
    /// <exception cref="InvalidDataException">The plan is refused. The message gives the cause.</exception>
    public static PlanIndex Unpack(ReadOnlyMemory<byte> file, long memoryBudgetBytes = long.MaxValue)
    {
        var body = PackedBody.Read(Frame.Open(file), memoryBudgetBytes);
        var plan = SealedFile.ReadFields(body.Bytes, "packed plan", (ref reader) =>
            PlanReader.Read(ref reader, body.Size)
        );
        if (PlanSize.Of(plan) != body.Size || Checksums.Crc32C(body.Bytes) != body.Id)
            throw new InvalidDataException("the packed plan is malformed: its header does not match its content");
        var index = new PlanIndex(plan);
        _ = GivenLinks.Of(index);
        return index;
    }
}
