using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Fsw.Astro;
using Fsw.Hal.Devices;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Station;

namespace Fsw.Testbed.Processes;

/// <summary>What differs between one daemon's configuration and another's.</summary>
public sealed record DaemonSetup(long Node, int Terminals)
{
    public bool InLockstep { get; init; } = true;

    /// <summary>Lines for every [[terminals]] table.</summary>
    public string TerminalLines { get; init; } = "";

    /// <summary>More tables for the file.</summary>
    public string MoreTables { get; init; } = "";

    public double CpuShare { get; init; } = 1;

    /// <summary>By terminal, the address of a bench that is not the testbed.</summary>
    public IReadOnlyDictionary<int, string> RealBenches { get; init; } = new Dictionary<int, string>();
}

/// <summary>A real fswd in a folder of its own, with its terminals on the bench and its events coming to the testbed.</summary>
public sealed class DaemonProcess : INodeUnderTest, IDisposable
{
    private readonly Programs _programs;
    private readonly string _configPath;
    private readonly BenchPort[] _simulatedPorts;
    private readonly Socket _telemetry = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
    {
        ReceiveBufferSize = 1 << 20,
    };
    private readonly byte[] _packet = new byte[ushort.MaxValue];

    public DaemonProcess(Programs programs, string folder, DaemonSetup setup)
    {
        (_programs, Node, Folder) = (
            programs,
            setup.Node,
            Directory.CreateDirectory(Path.Combine(folder, $"node-{setup.Node}")).FullName
        );
        (_configPath, KeyPath) = (Path.Combine(Folder, "fswd.toml"), Path.Combine(Folder, "fsw.key"));
        Ports = [.. Enumerable.Range(0, setup.Terminals).Select(_ => new BenchPort())];
        _simulatedPorts = [.. Ports.Where((_, at) => !setup.RealBenches.ContainsKey(at))];
        _telemetry.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        programs.RunFsw("key", "-o", KeyPath);
        File.WriteAllText(
            _configPath,
            $"""
            node = {Node}
            state_dir = "state"
            key_file = "fsw.key"

            [command]
            listen = "127.0.0.1:0"
            telemetry = "{_telemetry.LocalEndPoint}"

            [scheduler]
            cpu_share = {setup.CpuShare}

            [pointing]
            lockstep = {(setup.InLockstep ? "true" : "false")}

            {string.Concat(
                Ports.Select(
                    (port, at) =>
                        $"[[terminals]]\nbench = \"{setup.RealBenches.GetValueOrDefault(at, $"{port.Address}")}\"\n{setup.TerminalLines}\n"
                )
            )}
            {setup.MoreTables}
            """
        );
    }

    public long Node { get; }

    public string Folder { get; }

    public string KeyPath { get; }

    public IReadOnlyList<BenchPort> Ports { get; }

    public ChildProcess Process
    {
        get => field ?? throw new InvalidOperationException("The daemon has not been started.");
        private set;
    }

    public string CommandAddress { get; private set; } = "";

    /// <summary>The options by which fsw reaches this daemon.</summary>
    public string[] LinkArguments => ["--to", CommandAddress, "--key", KeyPath];

    /// <summary>Starts it, or kills it and starts it again, and waits until it is on the bench.</summary>
    public DaemonProcess Start(IReadOnlyDictionary<string, string>? environment = null)
    {
        if (CommandAddress != "")
            Process.Dispose();
        Process = new([.. _programs.Fswd, "run", "--config", _configPath], environment);
        CommandAddress = "starting";
        CommandAddress = AddressOf("commands");
        foreach (var port in _simulatedPorts)
            port.Accept();
        return this;
    }

    /// <summary>Where it has said that it listens.</summary>
    public string AddressOf(string traffic)
    {
        using var line = JsonDocument.Parse(Process.AwaitErrorLine($"\"traffic\":\"{traffic}\""));
        return line.RootElement.GetProperty("address").GetString()!;
    }

    public void Send(int terminal, in Sensors sensors) => Ports[terminal].Send(sensors);

    public Actuation Receive(int terminal) => Ports[terminal].Receive();

    public (Instant Time, Message Event)? NextEvent() =>
        _telemetry.Available > 0 ? GroundStation.Decode(_packet.AsSpan(0, _telemetry.Receive(_packet))) : null;

    public void Dispose()
    {
        if (CommandAddress != "")
            Process.Dispose();
        foreach (var port in Ports)
            port.Dispose();
        _telemetry.Dispose();
    }
}
