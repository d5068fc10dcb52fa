using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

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
    /// <summary>
    /// Two clouds, a relay's terminal, a source's terminal and a silent source, each for one to six hours of a day.
    /// </summary>
    public static Fault[] Draw(Plan plan, ulong seed) => RandomFaults.Draw(plan, seed);

    public static Fault[] Read(string path, PlanIndex index) => FaultFile.Read(path, index, NodeNames.None);

    public bool Afflicts(TerminalId terminal, double planS)
    {
        if (Outage.Node != terminal.Node)
            return false;
        bool coversTerminal = Outage.Terminal is null || Outage.Terminal == terminal.Index;
        return coversTerminal && planS >= Outage.StartS && planS < Outage.EndS;
    }

    public override string ToString()
    {
        string kind = Kind.ToString().ToLowerInvariant();
        string announcement = AnnouncedS is { } announcedS ? $", announced at {announcedS}" : "";
        return $"{kind}: {Outage}{announcement}";
    }
}
