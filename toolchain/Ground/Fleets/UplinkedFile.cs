using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets;

/// <summary>A plan or an update that is to go up, and what the ground knows of the plan that it gives.</summary>
/// <param name="BaseId">The plan that it updates, or null for a whole plan.</param>
/// <param name="Whole">Null for an update whose base the ground lacks.</param>
internal sealed record UplinkedFile(byte[] Bytes, uint PlanId, uint? BaseId, PackedFile? Whole)
{
    public Plan? Plan => Whole?.Index.Plan;

    /// <summary>Whether a node checks its own digest against the ground's, as with all that fsw packs.</summary>
    public bool CarriesDigest => Plan is null || Plan.ExpectedDigest is not null;

    public static UplinkedFile Read(string path)
    {
        byte[] bytes = InputFile.ReadBytes(path, PlanLimits.PackedBytes);
        return InputFile.Named(path, () => Open(bytes));
    }

    public UplinkedFile WithBase(PackedFile basePlan)
    {
        byte[] whole = PlanUpdate.Apply(basePlan.Bytes, Bytes, memoryBudgetBytes: long.MaxValue);
        return this with { Whole = new PackedFile(whole, PackedPlan.Unpack(whole)) };
    }

    /// <summary>A node that has missed an update's base gets the whole plan.</summary>
    public byte[] For(NodeStatus status) =>
        BaseId is { } baseId && !status.Has(baseId) && Whole is not null ? Whole.Bytes : Bytes;

    private static UplinkedFile Open(byte[] bytes)
    {
        if (!PlanUpdate.IsUpdate(bytes))
        {
            var whole = new PackedFile(bytes, PackedPlan.Unpack(bytes));
            return new UplinkedFile(bytes, whole.Id, BaseId: null, whole);
        }

        var (baseId, resultId) = PlanUpdate.IdsOf(bytes);
        return new UplinkedFile(bytes, resultId, baseId, Whole: null);
    }
}
