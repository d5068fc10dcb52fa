using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>Every telecommand. Each can be sent twice without harm, which is how the ground gets past a lost report.</summary>
public static class Commands
{
    private const byte Mission = 128;

    // Declared first, because each declaration below adds itself.
    private static readonly List<MessageType> Declared = [];

    public static IReadOnlyList<MessageType> All => Declared;

    public static MessageType Ping { get; } = Declare(new("ping", 17, 1, "Asks for a pong."));

    public static MessageType ReportStatus { get; } =
        Declare(
            new(
                "report_status",
                3,
                27,
                "Asks for one housekeeping structure, or for all with structure 0. The count is 1.",
                Field.Whole("count", 1),
                Field.Whole("structure", 2)
            )
        );

    public static MessageType LoadPlan { get; } =
        Declare(
            new(
                "load_plan",
                Mission,
                1,
                "Validates, schedules and stores the plan or update that a transfer has brought.",
                Transaction,
                Field.Binary("sha256", 32)
            )
        );

    public static MessageType ActivatePlan { get; } =
        Declare(
            new(
                "activate_plan",
                Mission,
                2,
                "Puts a loaded plan in force at a time, or with time 0 as soon as it can be.",
                Plan,
                Field.Time("at")
            )
        );

    public static MessageType RollBack { get; } =
        Declare(
            new("roll_back", Mission, 3, "Withdraws the plan last activated, which it names, for the one before.", Plan)
        );

    public static MessageType SendSchedule { get; } =
        Declare(
            new(
                "send_schedule",
                Mission,
                4,
                "Sends the schedule in force down as a JSON file.",
                Transaction,
                Field.Number("light_time_s")
            )
        );

    public static MessageType InhibitTerminal { get; } =
        Declare(
            new(
                "inhibit_terminal",
                Mission,
                5,
                "Stows one terminal with its laser off, or frees it again.",
                Terminal,
                Field.Flag("inhibited")
            )
        );

    public static MessageType SetSafeMode { get; } =
        Declare(
            new(
                "set_safe_mode",
                Mission,
                6,
                "Stows every terminal with its laser off, or goes back to the schedule.",
                Field.Flag("safe")
            )
        );

    public static MessageType SetAutonomy { get; } =
        Declare(new("set_autonomy", Mission, 7, "Sets how much the node may repair by itself.", RepairMessages.Level));

    public static MessageType AnnounceOutage { get; } =
        Declare(
            new(
                "announce_outage",
                Mission,
                8,
                "Says that a terminal, or with 255 a whole node, will be out. The node tells its peers, and all repair.",
                Node,
                Terminal,
                Start,
                End
            )
        );

    private static MessageType Declare(MessageType type)
    {
        Declared.Add(type);
        return type;
    }
}
