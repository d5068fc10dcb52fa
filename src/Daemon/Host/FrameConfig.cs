using System.Net;
using Fsw.Daemon.Commanding;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>The [frames] table. docs/ground-link.md lists its keys.</summary>
internal sealed record FrameConfig(FrameLinkSettings Settings, IPEndPoint Listen, IPEndPoint? Telemetry)
{
    private static readonly string[] TableKeys =
    [
        "listen",
        "telemetry",
        "telemetry_spi",
        "only",
        "spacecraft_id",
        "tc_channel",
        "segment_header",
        "tm_channel",
        "tm_file_channel",
        "tm_frame_bytes",
        "keys",
    ];

    /// <summary>Null if the file has no such table.</summary>
    public static FrameConfig? Read(TomlSection file)
    {
        if (!file.Has("frames"))
            return null;

        var table = file.Section("frames", TableKeys);
        var keyTables = table.Sections("keys", "spi", "service", "key_file");
        if (keyTables.Length is 0 or > KeyTable.MaxWorkingKeys)
        {
            throw table.Error(
                "keys",
                $"{keyTables.Length} [[frames.keys]] tables, expected 1 to {KeyTable.MaxWorkingKeys}"
            );
        }

        List<string> faults = [];
        var keys = ReadKeys(keyTables, faults);
        int telemetrySpi = table.Has("telemetry_spi") ? ReadSpi(table, "telemetry_spi") : ReadSpi(keyTables[0], "spi");
        var settings = new FrameLinkSettings(ReadFrames(table), keys, telemetrySpi)
        {
            IsOnlyLink = table.Flag("only", absent: false),
            Faults = faults,
        };

        var listen = ConfigValues.ReadAddress(table, "listen", absent: "127.0.0.1:10026");
        var telemetry = table.Has("telemetry") ? ConfigValues.ReadDestination(table, "telemetry", listen) : null;
        return new FrameConfig(settings, listen, telemetry);
    }

    /// <summary>Opens the link's socket. If that fails there is none, and the signed link stays open.</summary>
    public (CommandSocket? Socket, FrameLinkSettings Settings) Open()
    {
        try
        {
            var socket = new CommandSocket(Listen);
            return (socket, Settings with { Telemetry = Telemetry is null ? null : socket.PathTo(Telemetry) });
        }
        catch (IOException error)
        {
            return (null, Settings with { IsOnlyLink = false, Faults = [.. Settings.Faults, error.Message] });
        }
    }

    private static FrameSettings ReadFrames(TomlSection table)
    {
        int Whole(string key, int max, int absent, int min = 0) => (int)table.Whole(key, min, max, absent);

        var usual = new FrameSettings();
        return new FrameSettings
        {
            SpacecraftId = Whole("spacecraft_id", FrameSettings.MaxSpacecraftId, usual.SpacecraftId),
            TcChannel = Whole("tc_channel", FrameSettings.MaxTcChannel, usual.TcChannel),
            HasSegmentHeader = table.Flag("segment_header", usual.HasSegmentHeader),
            TmChannel = Whole("tm_channel", FrameSettings.MaxTmChannel, usual.TmChannel),
            TmFileChannel = Whole("tm_file_channel", FrameSettings.MaxTmChannel, usual.TmFileChannel),
            TmFrameBytes = Whole(
                "tm_frame_bytes",
                FrameSettings.MaxTmFrameBytes,
                usual.TmFrameBytes,
                FrameSettings.MinTmFrameBytes
            ),
        };
    }

    /// <summary>A key that cannot be used is left out, since another may still let the ground in.</summary>
    private static List<SecurityAssociation> ReadKeys(TomlSection[] tables, List<string> faults)
    {
        List<SecurityAssociation> keys = [];
        foreach (var table in tables)
        {
            int spi = ReadSpi(table, "spi");
            var service = table.Choice<SecurityService>("service", SecurityService.Gcm);
            string path = table.Path("key_file");
            try
            {
                var key = SecurityAssociation.Of(spi, service, InputFile.ParseKey(path, LinkKey.Parse));
                if (keys.Find(other => other.Spi == spi || other.Fingerprint == key.Fingerprint) is { } twin)
                    throw new InvalidDataException($"it has the SPI or the key of key {twin.Spi}");
                keys.Add(key);
            }
            catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
            {
                faults.Add($"key {spi} is left out: {error.Message}");
            }
        }

        return keys;
    }

    private static int ReadSpi(TomlSection table, string key) =>
        (int)table.Whole(key, SecurityAssociation.MinSpi, SecurityAssociation.MaxSpi);
}
