using Fsw.Ttc.Frames;
using static Fsw.Ttc.Dictionary.CommonFields;

namespace Fsw.Ttc.Dictionary;

/// <summary>The frame link's commands, numbered from 20, its housekeeping structure, and its events, from 80.</summary>
public static class LinkMessages
{
    private static readonly Declarations Declared = new();
    private static readonly Field Spi = SpiField("spi");
    private static readonly Field Service = Field.Choice("service", "gcm", "gmac", "hmac");
    private static readonly Field Fingerprint = Field.Identifier("fingerprint", 8);

    public static MessageType LoadKey { get; } =
        Command(
            20,
            "load_key",
            "Stores another key of the frame link, wrapped with the one that the command comes under. "
                + "\"fsw rekey\" sends it.",
            Spi,
            Service,
            Field.Binary("wrapped_key", SecurityAssociation.WrappedKeyBytes)
        );

    public static MessageType RetireKey { get; } =
        Command(21, "retire_key", "Ends a key of the frame link for good. It must come under another key.", Spi);

    public static MessageType Key { get; } =
        Declared.Add(
            Reports.Structure(
                8,
                "key",
                "One for each working key of the frame link. The telemetry address is sent to under one of them.",
                Spi,
                Service,
                Fingerprint,
                Field.Flag("sends_telemetry")
            ) with
            {
                Repeats = true,
            }
        );

    public static MessageType KeyLoaded { get; } =
        Declared.Event(
            80,
            Severity.Low,
            "key_loaded",
            "key {spi} is loaded for {service}, with fingerprint {fingerprint}",
            "",
            Spi,
            Service,
            Fingerprint
        );

    public static MessageType KeyRetired { get; } =
        Declared.Event(
            81,
            Severity.Low,
            "key_retired",
            "key {spi} is retired, by a command under key {successor}",
            "",
            Spi,
            SpiField("successor")
        );

    public static MessageType KeysLost { get; } =
        Declared.Event(
            82,
            Severity.High,
            "keys_lost",
            "the stored keys cannot be used, so only the configured keys work, retired or not: {cause}",
            "Command the node under a configured key, and change it for a new one.",
            Cause
        );

    public static MessageType FrameLinkDegraded { get; } =
        Declared.Event(
            83,
            Severity.High,
            "frame_link_degraded",
            "the frame link is not as it is configured: {cause}",
            "Mend the configuration or the key file. The signed link stays open while the frame link cannot be used.",
            Cause
        );

    public static MessageType FrameRefused { get; } =
        Declared.Event(
            84,
            Severity.Low,
            "frame_refused",
            "{frames} TC frames were refused, the last because {cause}",
            "If they are yours, compare the ground's settings with the [frames] table.",
            Field.Count("frames", 4),
            Cause
        );

    internal static IEnumerable<MessageType> InService(byte service) => Declared.InService(service);

    private static Field SpiField(string name) =>
        Field.Ordinal(name, sizeof(ushort)).Within(SecurityAssociation.MinSpi, SecurityAssociation.MaxSpi);

    private static MessageType Command(byte subtype, string name, string meaning, params Field[] fields) =>
        Declared.Add(new(name, PusServices.Mission, subtype, meaning, fields));
}
