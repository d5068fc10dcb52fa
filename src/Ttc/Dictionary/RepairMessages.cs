using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>How much a node may do about a failed link by itself.</summary>
public enum AutonomyLevel
{
    /// <summary>It flies what it has, and refuses every change.</summary>
    Off,

    /// <summary>It answers other nodes and drops links that have failed, but starts no repair.</summary>
    Answer,

    /// <summary>It also repairs its links with nodes at its own planet.</summary>
    Near,
    Full,
}

/// <summary>What set a repair going.</summary>
public enum RepairCause
{
    LinkFailed,
    Outage,
    Buffer,
    TimeFreed,
    ChangeFailed,
}

/// <summary>The autonomy's housekeeping structures, numbered from 10, and its events, from 40.</summary>
public static class RepairMessages
{
    internal static readonly Field Level = Field.Choice("autonomy", "off", "answer", "near", "full");

    internal static readonly Field DemandsOn = Field.Flag("enabled");
    internal static readonly Field DemandLimit = Field.Number("limit_percent");

    private static readonly Declarations Declared = new();
    private static readonly Field Kind = Field.Choice("change", "add", "cut", "yield");
    private static readonly Field Link = Field.Text("link");
    private static readonly Field Origin = NodeNumber("origin");
    private static readonly Field ChangeState = Field.Choice(
        "state",
        "queued",
        "offered",
        "awaited",
        "accepted",
        "booked",
        "released",
        "reserved",
        "tentative",
        "done",
        "dead"
    );

    public static MessageType Summary { get; } =
        Declared.Add(
            Reports.Structure(
                10,
                "repair",
                "Repairs since the plan or the daemon started, the outages that still hold, "
                    + "and packets that no peer signed.",
                Level,
                Field.Count("repairs", 4),
                Field.Count("outages", 4).AlarmAbove(0, AlarmLevel.Watch),
                Field.Count("refused_packets", 4).AlarmAbove(0, AlarmLevel.Watch)
            )
        );

    public static MessageType Change { get; } =
        Rows(
            11,
            "change",
            "One for each of the latest 32 changes to this node's links. Times are on the sender's clock.",
            Origin,
            Kind,
            NodeNumber("from"),
            NodeNumber("to"),
            Start,
            End,
            ChangeState
        );

    public static MessageType DemandStatus { get; } =
        Declared.Add(
            Reports.Structure(
                16,
                "demand",
                "Whether the node may ask for links, its limit, and what it has displaced under this plan. "
                    + "The requests are counted since the plan or the daemon started.",
                DemandsOn,
                DemandLimit,
                Field.Number("displaced_tbit"),
                Field.Count("requests", 4)
            )
        );

    public static MessageType AcquisitionMissed { get; } =
        Declared.Event(
            40,
            Severity.Medium,
            "acquisition_missed",
            "terminal {terminal} has not found {partner} in two searches",
            "None. The node asks the partner, and repairs.",
            Terminal,
            Partner
        );

    public static MessageType LockLost { get; } =
        Declared.Event(
            41,
            Severity.Medium,
            "lock_lost",
            "terminal {terminal} has lost {partner}, and not found it again",
            "None. The node asks the partner, and repairs.",
            Terminal,
            Partner
        );

    public static MessageType OutageKnown { get; } =
        Declared.Event(
            42,
            Severity.Medium,
            "outage_known",
            "{origin} reports an {outage}: {certainty}",
            "If you know how long it will last, send announce_outage.",
            Field.Choice("certainty", "suspected", "failed", "announced"),
            Field.Text("outage"),
            Origin
        );

    public static MessageType RepairProposed { get; } =
        Declared.Event(
            43,
            Severity.Low,
            "repair_proposed",
            "a repair for {reason} proposes {adds} adds and {cuts} cuts, to gain {gain_tbit} Tbit",
            "",
            Field.Choice("reason", "link_failed", "outage", "buffer", "time_freed", "change_failed"),
            Field.Count("adds", 2),
            Field.Count("cuts", 2),
            Field.Number("gain_tbit")
        );

    public static MessageType LinkChanged { get; } =
        Declared.Event(
            44,
            Severity.Low,
            "link_changed",
            "{change} by {origin}: {link}",
            "Download the schedule before you pack a plan to follow it.",
            Kind,
            Link,
            Origin
        );

    public static MessageType ChangeFailed { get; } =
        Declared.Event(
            45,
            Severity.Low,
            "change_failed",
            "{change} of {link}: {cause}",
            "If it repeats, check the radio link between the two nodes.",
            Kind,
            Link,
            Cause
        );

    public static MessageType AutonomySet { get; } =
        Declared.Event(46, Severity.Low, "autonomy_set", "autonomy: {autonomy}", "", Level);

    public static MessageType PlanDiffers { get; } =
        Declared.Event(
            47,
            Severity.Medium,
            "plan_differs",
            "{partner} flies plan {partner_plan} of {partner_epoch}, and this node plan {plan} of {epoch}",
            "Activate one plan on both, with one start. Until then they agree no change. Plan 0 is none.",
            Partner,
            Field.Identifier("partner_plan", 4),
            Field.Time("partner_epoch"),
            Plan,
            Field.Time("epoch")
        );

    public static MessageType LinkDemanded { get; } =
        Declared.Event(
            48,
            Severity.Low,
            "link_demanded",
            "{gbit} Gbit that are due at {due} ask for {links}, at a cost of {cost_tbit} Tbit",
            "None. If the node asks too much, send set_demand.",
            Field.Number("gbit"),
            Field.Time("due"),
            Field.Text("links"),
            Field.Number("cost_tbit")
        );

    public static MessageType DemandUnmet { get; } =
        Declared.Event(
            49,
            Severity.Medium,
            "demand_unmet",
            "{gbit} Gbit that are due at {due} are likely to be late: {cause}",
            "They are still delivered. If the cause is the limit, set_demand raises it.",
            Field.Number("gbit"),
            Field.Time("due"),
            Cause
        );

    public static MessageType DemandSet { get; } =
        Declared.Event(
            50,
            Severity.Low,
            "demand_set",
            "links on demand: {enabled}, up to {limit_percent}% of a plan's value",
            "",
            DemandsOn,
            DemandLimit
        );

    public static bool IsRepairEvent(MessageType type) => InService(Events.Service).Contains(type);

    internal static IEnumerable<MessageType> InService(byte service) => Declared.InService(service);

    private static MessageType Rows(ushort id, string name, string meaning, params Field[] fields) =>
        Declared.Add(Reports.Structure(id, name, meaning, fields) with { Repeats = true });
}
