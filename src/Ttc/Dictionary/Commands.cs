using System.Security.Cryptography;
using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>
/// Every telecommand. Each can be sent twice without harm, which is how the ground gets past a lost report.
/// </summary>
public static class Commands
{
    // Declared first, because each declaration below adds itself.
    private static readonly List<MessageType> Declared = [];

    public static IReadOnlyList<MessageType> All => Declared;

    public static MessageType Ping { get; } = Declare("ping", PusServices.Test, subtype: 1, "Asks for a pong.");

    public static MessageType ReportStatus { get; } =
        Declare(
            "report_status",
            PusServices.Housekeeping,
            subtype: 27,
            "Asks for one housekeeping structure, or for all with structure 0. The count is 1.",
            Field.Whole("count", 1),
            Field.Whole("structure", 2)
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
            Field.Number("light_time_s")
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

    public static MessageType AnnounceOutage { get; } =
        Declare(
            "announce_outage",
            PusServices.Mission,
            subtype: 8,
            "Says that a terminal, or with 255 a whole node, will be out. The node tells its peers, and all repair.",
            Node,
            Terminal,
            Start,
            End
        );

    private static MessageType Declare(string name, byte service, byte subtype, string meaning, params Field[] fields)
    {
        var type = new MessageType(name, service, subtype, meaning, fields);
        Declared.Add(type);
        return type;
    }
}
