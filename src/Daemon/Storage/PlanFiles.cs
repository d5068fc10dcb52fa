using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>The plans on disk, each in a file that is named after its id.</summary>
internal sealed class PlanFiles(StateFiles files, NodeSettings settings, Action<Message> raise)
{
    /// <summary>Empty if the folder cannot be read.</summary>
    public uint[] Ids()
    {
        try
        {
            var ids = files.List().Select(StateFolderNames.PlanIn);
            return [.. ids.OfType<uint>().Order()];
        }
        catch (IOException)
        {
            return [];
        }
    }

    /// <summary>Null, with an event, for a plan that is missing, cannot be read or does not fit this node.</summary>
    public StoredPlan? Read(uint planId, out string? cause)
    {
        var plan = files.Read(StateFolderNames.Plan(planId), StoredPlan.Frame, file => Decode(planId, file), out cause);
        if (plan is null && cause is null)
        {
            cause = "it is missing";
            raise(Events.FileCorrupt.With(StateFolderNames.Plan(planId), cause));
        }

        return plan;
    }

    public void Write(StoredPlan plan) => files.Write(StateFolderNames.Plan(plan.Id), plan.Encode());

    /// <summary>Deletes some plans, with every file whose name starts with theirs.</summary>
    public void Delete(Func<uint, bool> isUnwanted)
    {
        foreach (string name in files.List())
        {
            if (StateFolderNames.PlanOwning(name) is { } planId && isUnwanted(planId))
                files.Delete(name);
        }
    }

    private StoredPlan Decode(uint planId, byte[] file)
    {
        var plan = StoredPlan.Decode(file);
        if (plan.Id != planId)
            throw new InvalidDataException($"it holds plan {plan.Id:x8}");

        // The configuration may have changed since the plan was stored.
        settings.CheckFits(plan.Schedule.Index);
        return plan;
    }
}
