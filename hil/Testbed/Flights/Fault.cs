using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Testbed.Flights;

public enum FaultKind
{
    /// <summary>No light gets in or out, and the node's own devices report nothing wrong.</summary>
    Cloud,

    /// <summary>A terminal's gimbal reports nonsense.</summary>
    Device,

    /// <summary>A node's terminals and its radio are all dead.</summary>
    Silence,
}

/// <summary>Something that the testbed breaks for a time.</summary>
/// <param name="AnnouncedS">When the ground tells the nodes of it, with its end, or null if it never does.</param>
public sealed record Fault(FaultKind Kind, Outage Outage, int? AnnouncedS = null)
{
    private const int NoticeS = 600;

    /// <summary>Two clouds, a relay's terminal, a source's terminal and a silent source, each for one to six hours of a day.</summary>
    public static Fault[] Draw(Plan plan, ulong seed)
    {
        var random = new SeededRandom(seed ^ 0xFA017);
        Fault? One(FaultKind kind, NodeRole role)
        {
            if (plan.Nodes.Where(node => node.Role == role).ToArray() is not { Length: > 0 } nodes)
                return null;
            var node = nodes[random.Below(nodes.Length)];
            int startS = (int)(plan.HorizonS * random.Between(1, 21) / 24),
                endS = startS + (int)(plan.HorizonS * random.Between(1, 6) / 24);
            return new(
                kind,
                new(node.Id, kind == FaultKind.Device ? random.Below(node.Terminals) : null, startS, endS),
                random.OneIn(4) ? startS + NoticeS : null
            );
        }

        Fault?[] faults =
        [
            One(FaultKind.Cloud, NodeRole.Ground),
            One(FaultKind.Cloud, NodeRole.Ground),
            One(FaultKind.Device, NodeRole.Relay),
            One(FaultKind.Device, NodeRole.Source),
            One(FaultKind.Silence, NodeRole.Source),
        ];
        return [.. faults.OfType<Fault>().OrderBy(fault => fault.Outage.StartS)];
    }

    public static Fault[] Read(string path, PlanIndex index)
    {
        var file = TomlFile.Read(path, "faults");
        Fault[] faults =
        [
            .. file.Sections("faults", "kind", "node", "terminal", "start", "end", "announced")
                .Select(table => Read(table, index))
                .OrderBy(fault => fault.Outage.StartS),
        ];
        return faults.Length > 0 ? faults : throw file.Error(null, "no [[faults]] table, expected at least one");
    }

    public bool Afflicts(TerminalId terminal, double planS) =>
        Outage.Node == terminal.Node
        && (Outage.Terminal ?? terminal.Index) == terminal.Index
        && planS >= Outage.StartS
        && planS < Outage.EndS;

    public override string ToString() =>
        $"{Kind.ToString().ToLowerInvariant()}: {Outage}{(AnnouncedS is { } announcedS ? $", announced at {announcedS}" : "")}";

    private static Fault Read(TomlSection table, PlanIndex index)
    {
        var kind = table.Choice<FaultKind>("kind");
        if (kind == FaultKind.Silence && table.Has("terminal"))
            throw table.Error("terminal", "silence is of a whole node, expected no terminal, or the kind \"device\"");
        long id = table.Whole("node", 1, long.MaxValue);
        var node = index.FindNode(id) ?? throw table.Error("node", $"node {id} is not in the scenario");
        int startS = (int)table.Whole("start", 0, index.Plan.HorizonS - 1),
            endS = (int)table.Whole("end", startS + 1, PlanLimits.HorizonS);
        var outage = new Outage(
            id,
            table.Has("terminal") ? (int)table.Whole("terminal", 0, node.Terminals - 1) : null,
            startS,
            endS
        );
        return new(kind, outage, table.Has("announced") ? (int)table.Whole("announced", 0, endS - 1) : null);
    }
}
