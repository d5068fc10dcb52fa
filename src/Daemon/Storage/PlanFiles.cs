using System.Globalization;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>The plans on disk, each in a file that is named after its id.</summary>
internal sealed class PlanFiles(StateFiles files, NodeSettings settings, Action<Message> raise)
{
    private const string Prefix = "plan-";
    private const int IdDigits = 8;

    public static string NameOf(uint planId) => $"{Prefix}{planId:x8}";

    /// <summary>Empty if the folder cannot be read.</summary>
    public uint[] Ids()
    {
        try
        {
            var ids = files.List().Where(name => name.Length == Prefix.Length + IdDigits).Select(IdOf);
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
        var plan = files.Read(NameOf(planId), StoredPlan.Frame, file => Decode(planId, file), out cause);
        if (plan is null && cause is null)
        {
            cause = "it is missing";
            raise(Events.FileCorrupt.With(NameOf(planId), cause));
        }

        return plan;
    }

    public void Write(StoredPlan plan) => files.Write(NameOf(plan.Id), plan.Encode());

    /// <summary>Deletes some plans, with every file whose name starts with theirs.</summary>
    public void Delete(Func<uint, bool> isUnwanted)
    {
        foreach (string name in files.List())
        {
            if (IdOf(name) is { } planId && isUnwanted(planId))
                files.Delete(name);
        }
    }

    /// <summary>Null for a file that belongs to no plan.</summary>
    private static uint? IdOf(string name)
    {
        if (!name.StartsWith(Prefix, StringComparison.Ordinal) || name.Length < Prefix.Length + IdDigits)
            return null;
        var digits = name.AsSpan(Prefix.Length, IdDigits);
        return uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out uint planId) ? planId : null;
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
