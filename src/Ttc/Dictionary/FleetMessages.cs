using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>What lets the ground follow many nodes cheaply. The structures are numbered from 12.</summary>
public static class FleetMessages
{
    private static readonly Declarations Declared = new();

    public static MessageType SendPlan { get; } =
        Download(9, "send_plan", "Sends a packed plan that is on board down as a file.", Plan);

    public static MessageType SendLinks { get; } =
        Download(10, "send_links", "Sends the node's own links of the schedule in force down as a file.");

    public static MessageType SendEvents { get; } =
        Download(
            11,
            "send_events",
            "Sends the events that are kept down as a file of packets, but for so many from the daemon's start.",
            Field.Count("after", 4)
        );

    public static MessageType Outage { get; } =
        Declared.Add(
            Reports.Structure(
                12,
                "outage",
                "One for each of the 32 outages that end last, of those that the node knows. Terminal 255 is all.",
                NodeNumber("origin"),
                Field.Choice("certainty", "suspected", "failed", "announced"),
                Node,
                Terminal.Within(0, byte.MaxValue),
                Start,
                End
            ) with
            {
                Repeats = true,
            }
        );

    public static MessageType Digests { get; } =
        Declared.Add(
            Reports.Structure(
                13,
                "digests",
                "Those of the summary's three plans before any repair, and that of the node's own links as they are.",
                Field.Identifier("planned", 8),
                Field.Identifier("latest", 8),
                Field.Identifier("loaded", 8),
                Field.Identifier("own_links", 8)
            )
        );

    public static MessageType EventLog { get; } =
        Declared.Add(
            Reports.Structure(
                14,
                "event_log",
                "When the daemon started, how many events it has raised, and since when it has kept them all.",
                Field.Time("started"),
                Field.Count("events", 4),
                Field.Time("whole_since")
            )
        );

    public static MessageType Held { get; } =
        Declared.Add(
            Reports.Structure(
                15,
                "held",
                "The stored data that a repair would start from. A node with no bundle store gives none.",
                Field.Number("held_tbit")
            )
        );

    internal static bool IsDownload(MessageType type) => type == SendPlan || type == SendLinks || type == SendEvents;

    internal static IEnumerable<MessageType> InService(byte service) => Declared.InService(service);

    private static MessageType Download(byte subtype, string name, string meaning, params Field[] fields) =>
        Declared.Add(new(name, PusServices.Mission, subtype, meaning, [Transaction, LightTime, .. fields]));
}
