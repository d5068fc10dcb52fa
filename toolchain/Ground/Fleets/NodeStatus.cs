using Fsw.Astro;
using Fsw.Ttc.Dictionary;
using Structures = Fsw.Ttc.Dictionary.Reports;

namespace Fsw.Ground.Fleets;

/// <summary>What one node says of itself. Plan 0 is none.</summary>
/// <param name="Time">On its own clock.</param>
/// <param name="Plan">The plan in force, or before any is, the first that will be.</param>
/// <param name="Digest">Of that plan's schedule, with the repairs that this node knows of.</param>
/// <param name="Start">Second 0 of that plan.</param>
/// <param name="LatestPlan">The plan last activated, which may still be waiting.</param>
public sealed record NodeStatus(
    long Node,
    Instant Time,
    bool IsSafe,
    uint Plan,
    ulong Digest,
    Instant Start,
    Instant End,
    uint LatestPlan,
    Instant LatestPlanFrom,
    uint LoadedPlan
)
{
    public IReadOnlyList<TerminalView> Terminals { get; init; } = [];

    /// <summary>A label of set_autonomy.</summary>
    public string Autonomy { get; init; } = "";

    public int Repairs { get; init; }

    /// <summary>How many outages still hold.</summary>
    public int OpenOutages { get; init; }

    /// <summary>What its bundle store holds, or null if it has none.</summary>
    public double? StoredTbit { get; init; }

    /// <summary>As the node sent them.</summary>
    public IReadOnlyList<Message> Reports { get; init; } = [];

    /// <summary>Whether it is a daemon of the first release, which gives no digests, outages or past events.</summary>
    public bool IsFirstRelease => Digests is null;

    /// <summary>The digest of its plan's schedule before any repair, if it tells.</summary>
    public ulong? PlannedDigest => Digests?.Whole("planned");

    /// <summary>Nodes agree no change unless they have the same.</summary>
    internal PlanKey Key => new(Plan, Start.UnixSeconds);

    internal Message? Digests => Find(Reports, FleetMessages.Digests);

    internal Message? EventLog => Find(Reports, FleetMessages.EventLog);

    internal IEnumerable<FleetOutage> Outages =>
        Reports.Where(report => report.Type == FleetMessages.Outage).Select(OutageOf);

    internal static NodeStatus Of(IReadOnlyList<Message> reports)
    {
        var summary = Find(reports, Structures.Summary) ?? throw new InvalidDataException("its status has no summary");
        var repair = Find(reports, RepairMessages.Summary);
        return new NodeStatus(
            (long)summary.Whole("node"),
            summary.Time("time"),
            summary.Flag("safe_mode"),
            (uint)summary.Whole("plan"),
            summary.Whole("digest"),
            summary.Time("start"),
            summary.Time("end"),
            (uint)summary.Whole("latest_plan"),
            summary.Time("latest_plan_from"),
            (uint)summary.Whole("loaded_plan")
        )
        {
            Terminals = [.. reports.Where(report => report.Type == Structures.TerminalStatus).Select(TerminalOf)],
            Autonomy = repair?.Show("autonomy") ?? "",
            Repairs = int.CreateSaturating(repair?.Whole("repairs") ?? 0),
            OpenOutages = int.CreateSaturating(repair?.Whole("outages") ?? 0),
            StoredTbit = StoredTbitIn(reports),
            Reports = reports,
        };
    }

    /// <summary>Whether it says that it has a plan on board. It may have others too.</summary>
    internal bool Has(uint planId) => planId == Plan || planId == LatestPlan || planId == LoadedPlan;

    /// <summary>The digest of one of those plans before any repair, if it tells.</summary>
    internal ulong? PlannedDigestOf(uint planId)
    {
        if (planId == Plan)
            return PlannedDigest;
        if (planId == LatestPlan)
            return Digests?.Whole("latest");
        return planId == LoadedPlan ? Digests?.Whole("loaded") : null;
    }

    private static Message? Find(IReadOnlyList<Message> reports, MessageType type) =>
        reports.FirstOrDefault(report => ReferenceEquals(report.Type, type));

    private static double? StoredTbitIn(IReadOnlyList<Message> reports)
    {
        if (Find(reports, FleetMessages.Held) is { } held)
            return held.Number("held_tbit");

        double? bytes = Find(reports, BundleMessages.Store)?.Whole("bundle_bytes");
        return bytes * DataUnits.BitsPerByte / DataUnits.BitsPerMbit / Scheduler.Plans.Plan.MbitPerTbit;
    }

    private static TerminalView TerminalOf(Message report) =>
        new(
            (int)report.Whole("terminal"),
            report.Show("state"),
            report.Show("fault"),
            report.Flag("inhibited"),
            (long)report.Whole("partner"),
            (long)report.Whole("locks")
        );

    private static FleetOutage OutageOf(Message report)
    {
        int terminal = (int)report.Whole("terminal");
        return new FleetOutage(
            (long)report.Whole("node"),
            terminal == FleetOutage.AllTerminals ? null : terminal,
            report.Time("start"),
            report.Time("end"),
            report.Show("certainty"),
            (long)report.Whole("origin")
        );
    }
}

/// <param name="State">A label of the terminal report, such as "tracking".</param>
/// <param name="Fault">Likewise, and "none" if it has none.</param>
/// <param name="Partner">0 if it has none.</param>
public sealed record TerminalView(int Index, string State, string Fault, bool IsInhibited, long Partner, long Locks)
{
    internal const string Tracking = "tracking";

    public bool IsLocked => State == Tracking;

    public bool IsFaulted => State == "faulted";
}

/// <summary>A time in which a terminal or a whole node is out.</summary>
/// <param name="Terminal">Null for the whole node.</param>
/// <param name="End">Only an estimate, unless the outage is planned or announced.</param>
/// <param name="Certainty">"planned" for one of the plan's own, or else "suspected", "failed" or "announced".</param>
/// <param name="Origin">The node that found it or was told, and 0 for a planned one.</param>
public sealed record FleetOutage(long Node, int? Terminal, Instant Start, Instant End, string Certainty, long Origin)
{
    /// <summary>The terminal's number by which a packet means a whole node.</summary>
    internal const int AllTerminals = byte.MaxValue;
}

/// <summary>A plan and its start, in Unix seconds.</summary>
internal readonly record struct PlanKey(uint Plan, long StartS);
