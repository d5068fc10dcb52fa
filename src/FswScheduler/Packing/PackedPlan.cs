using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Packing;

/// <summary>The file that goes up the link. docs/formats.md has the layout.</summary>
public static class PackedPlan
{
    internal const string Description = "packed plan";

    /// <summary>Brotli's quality for a file that goes up, where bytes cost more than the ground's time.</summary>
    internal const int GroundQuality = 10;

    private static readonly SealedFile Frame = new("fsw-plan", PlanFormat.Newest, Description)
    {
        OldestVersion = PlanFormat.Oldest,
    };

    /// <summary>
    /// Packs a plan in the oldest format that holds it. Lines of sight are rounded to about 0.005°, so unpacking gives
    /// a slightly different plan.
    /// </summary>
    public static byte[] Pack(Plan plan) => Pack(plan, PlanFormat.OldestFor(plan));

    /// <exception cref="InvalidDataException">
    /// The format cannot hold the plan. The message names what it lacks.
    /// </exception>
    public static byte[] Pack(Plan plan, int format)
    {
        PlanFormat.CheckHolds(plan, format);
        var size = PlanSize.Of(plan);
        size.Check(long.MaxValue);
        byte[] body = new PlanCodec(format).Write(plan);
        return Seal(new(format, Checksums.Crc32C(body), size, body), GroundQuality);
    }

    /// <summary>Whether a file starts as a packed plan does. It may still be damaged.</summary>
    public static bool IsPlan(ReadOnlySpan<byte> file) => Frame.IsOfKind(file);

    /// <summary>The plan's name, which follows from its content however that is compressed.</summary>
    public static uint IdOf(ReadOnlyMemory<byte> file)
    {
        var content = Frame.Open(file, out uint format);
        return PackedBody.IdOf(content, (int)format);
    }

    /// <summary>Whether two files hold the same plan, however each is compressed.</summary>
    public static bool AreSamePlan(ReadOnlyMemory<byte> first, ReadOnlyMemory<byte> second)
    {
        var firstBody = Open(first, long.MaxValue);
        var secondBody = Open(second, long.MaxValue);
        return firstBody.Format == secondBody.Format && firstBody.Bytes.AsSpan().SequenceEqual(secondBody.Bytes);
    }

    public static int FormatOf(ReadOnlyMemory<byte> file)
    {
        Frame.Open(file, out uint format);
        return (int)format;
    }

    /// <summary>
    /// Checks the file, and then its size against the budget, before it allocates anything for the plan.
    /// </summary>
    /// <exception cref="InvalidDataException">The plan is refused. The message gives the cause.</exception>
    public static PlanIndex Unpack(ReadOnlyMemory<byte> file, long memoryBudgetBytes = long.MaxValue)
    {
        var body = Open(file, memoryBudgetBytes);
        var codec = new PlanCodec(body.Format);
        var plan = SealedFile.ReadFields(body.Bytes, Description, (ref reader) => codec.Read(ref reader, body.Size));
        if (PlanSize.Of(plan) != body.Size || Checksums.Crc32C(body.Bytes) != body.Id)
            throw Fields.Malformed("its header does not match its content");

        // A node that will search checks the ground's links too, so that no plan is taken by only a part of a fleet.
        var index = new PlanIndex(plan);
        var given = GivenLinks.Of(index);
        if (plan.GroundLinks is not null)
            _ = GroundSchedule.Of(given, plan.GroundLinks);
        return index;
    }

    internal static PackedBody Open(ReadOnlyMemory<byte> file, long memoryBudgetBytes)
    {
        var content = Frame.Open(file, out uint format);
        return PackedBody.Read(content, (int)format, memoryBudgetBytes);
    }

    internal static byte[] Seal(PackedBody body, int quality) => Frame.Seal(body.Write(quality), (uint)body.Format);
}
