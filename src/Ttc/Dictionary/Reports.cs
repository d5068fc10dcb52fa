using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>Why a command was not accepted, or did not complete.</summary>
public enum FailureCode
{
    Malformed,
    Replayed,
    TooFast,
    Refused,
    StorageFailed,
}

/// <summary>Every telemetry packet but the events: verification, housekeeping and the pong.</summary>
public static class Reports
{
    public const byte HousekeepingService = PusServices.Housekeeping;

    private const byte StructureSubtype = 25;

    // Alarm limits follow from MemoryMax in the sample unit file, and from the default control rate.
    private const int ServiceMemoryKib = 192 * 1024;
    private const int DefaultStepUs = 1000;

    // Declared first, because each declaration below adds itself.
    private static readonly List<MessageType> Declared = [];
    private static readonly ushort[] FirstStructureIds = [1, 2, 3, 4, 5, 6, 10, 11, 20, 21, 22, 23];
    private static readonly ushort[] OverviewStructureIds = [1, 3, 10, 12, 13, 14, 15];
    private static readonly Field Request = Field.Identifier("request", 4);
    private static readonly Field Code = Field.Choice(
        "code",
        "malformed",
        "replayed",
        "too_fast",
        "refused",
        "storage_failed"
    );

    public static IReadOnlyList<MessageType> All =>
        [
            .. Declared,
            .. LinkMessages.InService(HousekeepingService),
            .. RepairMessages.InService(HousekeepingService),
            .. FleetMessages.InService(HousekeepingService),
            .. BundleMessages.InService(HousekeepingService),
            .. AcquisitionMessages.InService(HousekeepingService),
        ];

    public static MessageType Accepted { get; } =
        Verification(subtype: 1, "accepted", "The command is authentic and well formed.", Request);

    public static MessageType Rejected { get; } =
        Verification(
            subtype: 2,
            "rejected",
            "The command is authentic, but was not run. The counter is the highest so far.",
            Request,
            Code,
            Field.Ordinal("counter", 8),
            Cause
        );

    public static MessageType Completed { get; } =
        Verification(
            subtype: 7,
            "completed",
            "The command has taken effect, and gave so many other reports.",
            Request,
            Field.Count("packets", 2)
        );

    public static MessageType Failed { get; } =
        Verification(subtype: 8, "failed", "The command ran, and changed nothing.", Request, Code, Cause);

    public static MessageType Stale { get; } =
        Declare(
            new(
                "stale",
                PusServices.Mission,
                Subtype: 100,
                "A command or a PDU had an old counter, and needs one above the highest. "
                    + "It has not run in the last not_run_s seconds, and never will.",
                Request,
                Field.Ordinal("counter", 8),
                Field.Ordinal("highest_counter", 8),
                Field.Number("not_run_s")
            )
        );

    public static MessageType Pong { get; } =
        Declare(new("pong", PusServices.Test, Subtype: 2, "The answer to a ping."));

    public static MessageType Summary { get; } =
        Housekeeping(
            1,
            "summary",
            "The node, its plan in force, the plan last activated and the one last loaded.",
            Node,
            Field.Time("time"),
            Field.Flag("safe_mode").AlarmOn(AlarmLevel.Warning, "yes"),
            Plan.AlarmBelow(1, AlarmLevel.Warning),
            Digest,
            Start,
            End,
            Field.Count("links", 4),
            Field.Identifier("latest_plan", 4),
            Field.Time("latest_plan_from"),
            Field.Identifier("loaded_plan", 4),
            Field.Flag("scheduling")
        );

    public static MessageType Uplink { get; } =
        Housekeeping(
            2,
            "uplink",
            "Counts of packets since the daemon started.",
            Field.Count("accepted", 4),
            Field.Count("malformed", 4),
            Field.Count("forged", 4).AlarmAbove(0, AlarmLevel.Warning),
            Field.Count("replayed", 4),
            Field.Count("too_fast", 4).AlarmAbove(0, AlarmLevel.Watch)
        );

    public static MessageType TerminalStatus { get; } =
        Rows(
            3,
            "terminal",
            "One for each terminal.",
            Terminal,
            State.AlarmOn(AlarmLevel.Watch, "coasting", "reacquiring").AlarmOn(AlarmLevel.Critical, "faulted"),
            Fault.AlarmOn(AlarmLevel.Critical, Fault.Labels.Except(["none"])),
            Field.Flag("inhibited").AlarmOn(AlarmLevel.Watch, "yes"),
            Partner,
            Field.Count("locks", 4)
        );

    public static MessageType Contact { get; } =
        Rows(
            4,
            "contact",
            "One for each of the node's next 16 contacts. Times are after acquisition, on the sender's clock.",
            Terminal,
            NodeNumber("from"),
            NodeNumber("to"),
            Start,
            End,
            Field.Number("rate_mbps"),
            Field.Whole("range_s", 4),
            Field.Flag("open")
        );

    public static MessageType ShortfallStatus { get; } =
        Rows(5, "shortfall", "One for each of the first 32 constraints that the schedule misses.", Shortfall);

    public static MessageType Process { get; } =
        Housekeeping(
            6,
            "process",
            "The daemon's own health. Lateness is the pointing loop's, since the last report.",
            Field
                .Whole("resident_kib", 4)
                .AlarmAbove(ServiceMemoryKib * 3 / 4, AlarmLevel.Warning)
                .AlarmAbove(ServiceMemoryKib * 7 / 8, AlarmLevel.Critical),
            Field.Count("loop_steps", 8),
            Field.Whole("lateness_p99_us", 4).AlarmAbove(DefaultStepUs, AlarmLevel.Warning),
            Field.Whole("lateness_max_us", 4).AlarmAbove(10 * DefaultStepUs, AlarmLevel.Watch)
        );

    public static MessageType Counters { get; } =
        Rows(
            7,
            "counters",
            "The highest counters so far. Channel 0 is the signed link, and any other a security association.",
            Field.Ordinal("channel", 2),
            Field.Ordinal("command_counter", 8),
            Field.Ordinal("upload_counter", 8)
        );

    /// <summary>The structures that a command's number stands for.</summary>
    /// <exception cref="InvalidDataException">There is none.</exception>
    public static IReadOnlyList<MessageType> Structures(ulong number)
    {
        var structures = All.Where(type => type.Service == HousekeepingService);
        MessageType[] named = number switch
        {
            Commands.EveryStructure => [.. structures],
            Commands.FirstStructures => [.. structures.Where(type => FirstStructureIds.Contains(type.Id!.Value))],
            Commands.OverviewStructures => [.. structures.Where(type => OverviewStructureIds.Contains(type.Id!.Value))],
            _ => [.. structures.Where(type => type.Id == number)],
        };
        if (named.Length == 0)
            throw new InvalidDataException($"there is no housekeeping structure {number}");
        return named;
    }

    internal static MessageType Structure(ushort id, string name, string meaning, params Field[] fields) =>
        new(name, HousekeepingService, StructureSubtype, meaning, fields) { Id = id };

    private static MessageType Verification(byte subtype, string name, string meaning, params Field[] fields) =>
        Declare(new(name, PusServices.Verification, subtype, meaning, fields));

    private static MessageType Housekeeping(ushort id, string name, string meaning, params Field[] fields) =>
        Declare(Structure(id, name, meaning, fields));

    /// <summary>A housekeeping structure of which a status has any number.</summary>
    private static MessageType Rows(ushort id, string name, string meaning, params Field[] fields) =>
        Declare(Structure(id, name, meaning, fields) with { Repeats = true });

    private static MessageType Declare(MessageType type)
    {
        Declared.Add(type);
        return type;
    }
}
