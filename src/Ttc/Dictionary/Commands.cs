using System.Security.Cryptography;
using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>Every telecommand.</summary>
public static class Commands
{
    /// <summary>The structures that the first release has. Its ground tool cannot take a status with others.</summary>
    public const int FirstStructures = 0;

    public const int EveryStructure = ushort.MaxValue;

    /// <summary>The few structures that a ground needs to follow a node, which are cheap to make and to send.</summary>
    public const int OverviewStructures = EveryStructure - 1;

    private const int MinPeriodMs = 100;

    // Declared first, because each declaration below adds itself.
    private static readonly List<MessageType> Declared = [];
    private static readonly Field Count = Field.Count("count", 1).Within(1, 1);
    private static readonly Field Structure = Field.Ordinal("structure", 2);

    public static IReadOnlyList<MessageType> All =>
        [
            .. Declared,
            .. FleetMessages.InService(PusServices.Mission),
            .. LinkMessages.InService(PusServices.Mission),
            .. AcquisitionMessages.InService(PusServices.Mission),
        ];

    public static MessageType Ping { get; } = Declare("ping", PusServices.Test, subtype: 1, "Asks for a pong.");

    public static MessageType ReportStatus { get; } =
        Declare(
            "report_status",
            PusServices.Housekeeping,
            subtype: 27,
            "Asks for one housekeeping structure, for all with 65535, for an overview with 65534, "
                + "or for those of release 1 with 0. The count is 1.",
            Count,
            Structure
        );

    public static MessageType EnableHousekeeping { get; } =
        Declare(
            "enable_housekeeping",
            PusServices.Housekeeping,
            subtype: 5,
            "Has a structure reported periodically, to the telemetry address and to the sender. The count is 1.",
            Count,
            Structure
        );

    public static MessageType DisableHousekeeping { get; } =
        Declare(
            "disable_housekeeping",
            PusServices.Housekeeping,
            subtype: 6,
            "Ends a structure's periodic reports. The count is 1.",
            Count,
            Structure
        );

    public static MessageType SetHousekeepingPeriod { get; } =
        Declare(
            "set_housekeeping_period",
            PusServices.Housekeeping,
            subtype: 31,
            "Sets how often a structure is reported while it is enabled. The count is 1.",
            Count,
            Structure,
            Field.Whole("period_ms", 4).Within(MinPeriodMs, uint.MaxValue)
        );

    public static MessageType LoadPlan { get; } =
        Declare(
            "load_plan",
            PusServices.Mission,
            subtype: 1,
            "Validates, schedules and stores the plan or update that a transfer has brought.",
            Transaction,
            Field.Binary("sha256", SHA256.HashSizeInBytes)
        );

    public static MessageType ActivatePlan { get; } =
        Declare(
            "activate_plan",
            PusServices.Mission,
            subtype: 2,
            "Puts a loaded plan in force at a time, or with time 0 as soon as it can be.",
            Plan,
            Field.Time("at")
        );

    public static MessageType RollBack { get; } =
        Declare(
            "roll_back",
            PusServices.Mission,
            subtype: 3,
            "Withdraws the plan last activated, which it names, for the one before.",
            Plan
        );

    public static MessageType SendSchedule { get; } =
        Declare(
            "send_schedule",
            PusServices.Mission,
            subtype: 4,
            "Sends the schedule in force down as a JSON file.",
            Transaction,
            LightTime
        );

    public static MessageType InhibitTerminal { get; } =
        Declare(
            "inhibit_terminal",
            PusServices.Mission,
            subtype: 5,
            "Stows one terminal with its laser off, or frees it again.",
            Terminal,
            Field.Flag("inhibited")
        );

    public static MessageType SetSafeMode { get; } =
        Declare(
            "set_safe_mode",
            PusServices.Mission,
            subtype: 6,
            "Stows every terminal with its laser off, or goes back to the schedule.",
            Field.Flag("safe")
        );

    public static MessageType SetAutonomy { get; } =
        Declare(
            "set_autonomy",
            PusServices.Mission,
            subtype: 7,
            "Sets how much the node may repair by itself.",
            RepairMessages.Level
        );

    public static MessageType SetDemand { get; } =
        Declare(
            "set_demand",
            PusServices.Mission,
            subtype: 40,
            "Sets whether the node may ask for links for deadlines, and how much of a plan's value it may displace.",
            RepairMessages.DemandsOn,
            RepairMessages.DemandLimit
        );

    public static MessageType AnnounceOutage { get; } =
        Declare(
            "announce_outage",
            PusServices.Mission,
            subtype: 8,
            "Says that a terminal, or with 255 a whole node, will be out. The node tells its peers, and all repair.",
            Node,
            Terminal.Within(0, byte.MaxValue),
            Start,
            End
        );

    /// <summary>Whether a command changes nothing, so that the ground may ask again when an answer is lost.</summary>
    public static bool OnlyAsks(MessageType type) =>
        type == Ping || type == ReportStatus || type == SendSchedule || FleetMessages.IsDownload(type);

    private static MessageType Declare(string name, byte service, byte subtype, string meaning, params Field[] fields)
    {
        var type = new MessageType(name, service, subtype, meaning, fields);
        Declared.Add(type);
        return type;
    }
}
