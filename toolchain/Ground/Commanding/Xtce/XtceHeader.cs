using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>The parameters of a telemetry packet that belong to no one message.</summary>
internal static class XtceHeader
{
    private const int CucBits = HeaderBits.TimeSeconds + HeaderBits.TimeFraction;
    private const double CucTickS = 1.0 / (1 << HeaderBits.TimeFraction);

    // From the end of the subtype to the end of the header.
    private const int AfterSubtypeBits = HeaderBits.MessageCount + HeaderBits.GroundId + HeaderBits.TimeCode + CucBits;

    /// <summary>The primary header and the PUS header.</summary>
    public static XtceItem[] Fields { get; } =
    [
        Whole("version", HeaderBits.Version),
        Whole("type", HeaderBits.Flag),
        Whole("secondary_header", HeaderBits.Flag),
        Whole("apid", HeaderBits.Apid),
        Whole("sequence_flags", HeaderBits.SequenceFlags),
        Whole("sequence_count", HeaderBits.SequenceCount),
        Whole("length", HeaderBits.Length),
        Whole("pus_version", HeaderBits.PusVersion),
        Whole("time_status", HeaderBits.PusFlags),
        Whole("service", HeaderBits.Service),
        Whole("subtype", HeaderBits.Subtype),
        Whole("message_count", HeaderBits.MessageCount),
        Whole("destination", HeaderBits.GroundId),
        Whole("time_code", HeaderBits.TimeCode),
        Whole("time_seconds", HeaderBits.TimeSeconds),
        Whole("time_fraction", HeaderBits.TimeFraction),
        new("time", XtceTypes.Parameter.Time("time", CucBits, CucTickS))
        {
            Description = "When the packet was made: its CUC code, read as one number.",
            OffsetBits = -CucBits,
        },
    ];

    /// <summary>A housekeeping structure's number, or an event's.</summary>
    public static XtceItem Id { get; } = Whole("id", DataUnits.BitsPerByte * MessageType.IdBytes);

    /// <summary>An event's subtype again, as a severity that has alarms, and then its number.</summary>
    public static XtceItem[] EventLead { get; } = [EventSeverity(), Id with { OffsetBits = AfterSubtypeBits }];

    /// <summary>Follows the request id of a report in service 1, and reads its end again.</summary>
    public static XtceItem RequestCount { get; } =
        Whole("request_sequence_count", HeaderBits.SequenceCount) with
        {
            Description = "The sequence count of the command that a report of service 1 answers.",
            OffsetBits = -HeaderBits.SequenceCount,
        };

    public static XtceItem Crc { get; } = new("crc", XtceTypes.Parameter.Crc("crc"));

    private static XtceItem Whole(string name, int bits) => new(name, XtceTypes.Parameter.Whole(name, bits));

    private static XtceItem EventSeverity()
    {
        const string Name = "severity";
        var labels = Enum.GetValues<Severity>().Select(Label);
        var type = XtceTypes.Parameter.Choice(Name, labels, firstValue: (int)Severity.Info);
        LabelAlarm[] alarms =
        [
            new(AlarmLevel.Warning, Label(Severity.Medium)),
            new(AlarmLevel.Critical, Label(Severity.High)),
        ];
        type.Add(XtceLimits.Alarm(alarms));
        return new(Name, type) { OffsetBits = -(HeaderBits.Subtype + AfterSubtypeBits) };
    }

    private static string Label(Severity severity) => severity.ToString().ToLowerInvariant();
}
