using System.Net;
using Fsw.Daemon.Bundles;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Daemon.Host;

/// <summary>The daemon's configuration file. docs/configuration.md lists its keys.</summary>
internal sealed record DaemonConfig
{
    public required NodeSettings Node { get; init; }

    public required IReadOnlyList<TerminalDevices> Devices { get; init; }

    public required string StateFolder { get; init; }

    public required LinkKey Key { get; init; }

    public required IPEndPoint CommandAddress { get; init; }

    public required IPEndPoint? TelemetryAddress { get; init; }

    public required IReadOnlyDictionary<long, IPEndPoint> PeerAddresses { get; init; }

    public required double CpuShare { get; init; }

    public required bool InLockstep { get; init; }

    public required double RateHz { get; init; }

    /// <summary>0 for none.</summary>
    public required int RealTimePriority { get; init; }

    public required double StowTimeoutS { get; init; }

    /// <summary>Null for a daemon without a bundle agent.</summary>
    public required BundleConfig? Bundles { get; init; }

    public required IReadOnlyList<FeedConfig> Feeds { get; init; }

    public static DaemonConfig Read(string path)
    {
        var file = TomlFile.Read(
            path,
            "node",
            "state_dir",
            "key_file",
            "command",
            "scheduler",
            "pointing",
            "terminals",
            "peers",
            "bundles",
            "feeds"
        );
        var command = file.Section("command", "listen", "telemetry");
        var scheduler = file.Section("scheduler", "cpu_share", "memory_budget_mib");
        var pointing = file.Section("pointing", "rate_hz", "lockstep", "real_time_priority", "stow_timeout_s");
        var terminals = file.Sections("terminals", TerminalDevices.Keys);
        if (terminals.Length is 0 or > PlanLimits.TerminalsPerNode)
        {
            throw file.Error(
                "terminals",
                $"{terminals.Length} [[terminals]] tables, expected 1 to {PlanLimits.TerminalsPerNode}"
            );
        }

        var (node, inLockstep) = (file.Whole("node", 1, long.MaxValue), pointing.Flag("lockstep", false));
        var listen = ReadAddress(command, "listen", "127.0.0.1:10025");
        string stateFolder = ReadFolder(file, "state_dir");
        var peers = PeerConfig.Read(file, listen);
        return new()
        {
            Node = new(node, [.. terminals.Select(TerminalDevices.ReadSettings)])
            {
                MemoryBudgetBytes =
                    scheduler.Whole("memory_budget_mib", 1, 1 << 20, NodeSettings.DefaultMemoryBudgetMib) << 20,
                Peers = peers?.Settings,
            },
            PeerAddresses = peers?.Addresses ?? new Dictionary<long, IPEndPoint>(),
            Devices = [.. terminals.Select(terminal => TerminalDevices.Read(terminal, inLockstep))],
            StateFolder = stateFolder,
            Key = ReadKey(file, "key_file"),
            CommandAddress = listen,
            TelemetryAddress = command.Has("telemetry") ? ReadDestination(command, "telemetry", listen) : null,
            CpuShare = scheduler.Number("cpu_share", 0.01, 1, 0.5),
            InLockstep = inLockstep,
            RateHz = pointing.Number("rate_hz", 10, 10_000, 1000),
            RealTimePriority = (int)pointing.Whole("real_time_priority", 0, 99, 0),
            StowTimeoutS = pointing.Number("stow_timeout_s", 0, 3600, 60),
            Bundles = BundleConfig.Read(file, node, stateFolder, inLockstep),
            Feeds = FeedConfig.ReadAll(file),
        };
    }

    public static IPEndPoint ReadAddress(TomlSection table, string key, string? absent = null) =>
        Addresses.Resolve(table.Parsed(key, Addresses.Parse, Addresses.Expected, absent));

    /// <summary>An address that a UDP socket is to send to. A send that fails would look like a lost packet, and nobody would be told.</summary>
    public static IPEndPoint ReadDestination(TomlSection table, string key, IPEndPoint from)
    {
        var to = ReadAddress(table, key);
        return
            to.AddressFamily == from.AddressFamily
            && (IPAddress.IsLoopback(to.Address) || !IPAddress.IsLoopback(from.Address))
            ? to
            : throw table.Error(key, $"{to} cannot be reached from {from}; listen on an address of the same network");
    }

    /// <summary>In a form that can be compared with another's.</summary>
    public static string ReadFolder(TomlSection table, string key) =>
        table.Text(key) == ""
            ? throw table.Error(key, $"{key} is empty, expected a folder")
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(table.Path(key)));

    public static LinkKey ReadKey(TomlSection table, string key) => InputFile.Parse(table.Path(key), LinkKey.Parse);
}
