using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Ground.Planning;

/// <summary>A packed plan as the ground has it.</summary>
public sealed record PackedFile(byte[] Bytes, PlanIndex Index)
{
    public uint Id => PackedPlan.IdOf(Bytes);

    public static PackedFile Read(string path) =>
        InputFile.Named(path, () => Open(InputFile.ReadBytes(path, PlanLimits.PackedBytes)));

    /// <summary>Unpacking applies every check that the spacecraft will.</summary>
    public static PackedFile Pack(Plan plan) => Open(PackedPlan.Pack(plan));

    /// <summary>Packing rounds the lines of sight, so only a packed plan gives the very schedule that the spacecraft computes.</summary>
    public static Schedule Solve(Plan plan) => LinkScheduler.Solve(Pack(plan).Index);

    /// <summary>Packs a plan with the digest of its schedule.</summary>
    public static (PackedFile File, Schedule Schedule) PackWithDigest(
        Plan plan,
        Func<PlanIndex, Schedule>? solve = null
    )
    {
        var schedule = (solve ?? LinkScheduler.Solve)(Pack(plan).Index);
        return (Pack(plan with { ExpectedDigest = schedule.Digest() }), schedule);
    }

    private static PackedFile Open(byte[] bytes) => new(bytes, PackedPlan.Unpack(bytes));
}
