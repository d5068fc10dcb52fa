using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Testbed.Flights;

/// <summary>Reads the faults of a flight from a TOML file, which has a [[faults]] table for each.</summary>
internal static class FaultFile
{
    /// <summary>In the order of their starts.</summary>
    public static Fault[] Read(string path, PlanIndex index, NodeNames names)
    {
        var file = TomlFile.Read(path, "faults");
        var tables = file.Sections("faults", "kind", "node", "terminal", "start", "end", "announced");
        Fault[] faults = [.. tables.Select(table => ReadFault(table, index, names))];
        if (faults.Length == 0)
            throw file.Error(null, "no [[faults]] table, expected at least one");
        return [.. faults.OrderBy(fault => fault.Outage.StartS)];
    }

    private static Fault ReadFault(TomlSection table, PlanIndex index, NodeNames names)
    {
        var kind = table.Choice<FaultKind>("kind");
        if (kind == FaultKind.Silence && table.Has("terminal"))
            throw table.Error("terminal", "silence is of a whole node, expected no terminal, or the kind \"device\"");

        var outage = ReadOutage(table, index, names);
        int? announcedS = null;
        if (table.Has("announced"))
            announcedS = TimeKey.ReadSeconds(table, "announced", index.Plan.Epoch, 0, outage.EndS - 1);
        return new(kind, outage, announcedS);
    }

    private static Outage ReadOutage(TomlSection table, PlanIndex index, NodeNames names)
    {
        long id = NodeKey.ReadId(table, "node", names, id => index.FindNode(id) is not null);
        if (index.FindNode(id) is not { } node)
            throw table.Error("node", $"node {names.Label(id)} is not in the scenario");

        int startS = TimeKey.ReadSeconds(table, "start", index.Plan.Epoch, 0, index.Plan.HorizonS - 1);
        int endS = TimeKey.ReadSeconds(table, "end", index.Plan.Epoch, startS + 1, PlanLimits.HorizonS);
        int? terminal = null;
        if (table.Has("terminal"))
            terminal = (int)table.Whole("terminal", 0, node.Terminals - 1);
        return new(id, terminal, startS, endS);
    }
}
