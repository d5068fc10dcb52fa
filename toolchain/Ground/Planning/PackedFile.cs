using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Ground.Planning;

/// <summary>A packed plan as the ground has it.</summary>
public sealed record PackedFile(byte[] Bytes, PlanIndex Index)
{
    private const int TagBytes = 16;

    public uint Id => PackedPlan.IdOf(Bytes);

    public static PackedFile Read(string path) =>
        InputFile.Named(path, () => Open(InputFile.ReadBytes(path, PlanLimits.PackedBytes)));

    /// <summary>Looks at the start of a file that can seek, and goes back there.</summary>
    public static bool IsPacked(Stream file)
    {
        Span<byte> head = stackalloc byte[TagBytes];
        int length = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return PackedPlan.IsPlan(head[..length]);
    }

    /// <summary>Unpacking applies every check that the spacecraft will.</summary>
    public static PackedFile Pack(Plan plan) => Open(PackedPlan.Pack(plan));

    /// <summary>
    /// Packing rounds the lines of sight, so only a packed plan gives the very schedule that the spacecraft computes.
    /// </summary>
    public static Schedule Solve(Plan plan) => LinkScheduler.Solve(Pack(plan with { GroundLinks = null }).Index);

    /// <summary>Packs a plan with the digest of its schedule, in the oldest format that holds it.</summary>
    public static (PackedFile File, Schedule Schedule) PackWithDigest(
        Plan plan,
        Func<PlanIndex, Schedule>? solve = null
    ) => PackInFormat(plan, PlanFormat.OldestFor(plan), solve ?? LinkScheduler.Solve);

    /// <summary>
    /// Packs a plan with the digest of its schedule, and with the links too if the format carries them.
    /// </summary>
    /// <exception cref="InvalidDataException">The format cannot hold the plan.</exception>
    public static (PackedFile File, Schedule Schedule) PackInFormat(
        Plan plan,
        int format,
        Func<PlanIndex, Schedule> solve
    )
    {
        plan = PlanFormat.ForFormat(plan with { GroundLinks = null }, format);
        var schedule = solve(Pack(plan).Index);
        plan = plan with
        {
            ExpectedDigest = schedule.Digest(),
            GroundLinks = PlanFormat.CarriesGroundLinks(format) ? [.. schedule.PlainLinks()] : null,
        };
        return (Open(PackedPlan.Pack(plan, format)), schedule);
    }

    private static PackedFile Open(byte[] bytes) => new(bytes, PackedPlan.Unpack(bytes));
}
