using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Fsw.Ground.Fleets;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ground.Tests.Fleets;

/// <summary>
/// Real daemons on the wall clock, each a peer of the others, with their fleet file. Each keeps its address when it is
/// started again. Their benches say nothing, so no terminal locks.
/// </summary>
internal sealed class RealFleet : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly Dictionary<long, ChildProcess> _daemons = [];

    // The port of a node that is down stays bound, so that nothing else can come to have it.
    private readonly Dictionary<long, Socket> _heldPorts = [];
    private readonly Dictionary<long, IPEndPoint> _addresses = [];
    private readonly TcpListener _bench = new(IPAddress.Loopback, 0);

    /// <param name="moreTables">For every daemon's configuration.</param>
    public RealFleet(IReadOnlyList<Node> nodes, string moreTables = "")
    {
        _bench.Start();
        Folder.Write("peers.key", LinkKey.Generate().ToText());
        foreach (var node in nodes)
            HoldPort(node.Id, new IPEndPoint(IPAddress.Loopback, 0));
        foreach (var node in nodes)
        {
            Folder.Write($"{node.Id}.key", LinkKey.Generate().ToText());
            Folder.Write($"{node.Id}.toml", Configuration(node, moreTables));
        }

        Path = Folder.Write("fleet.toml", string.Concat(nodes.Select(node => Table(node.Id))));
    }

    public ScratchFolder Folder { get; } = new();

    public string Path { get; }

    public Fleet Fleet => Fleet.Read(Path);

    public static T Await<T>(Func<T> look, Func<T, bool> isThere)
    {
        var seen = look();
        for (var waited = TimeSpan.Zero; !isThere(seen); waited += TimeSpan.FromMilliseconds(20))
        {
            Assert.True(waited < Patience, $"it never came, and the last look gave {seen}");
            Thread.Sleep(20);
            seen = look();
        }

        return seen;
    }

    /// <summary>A node's table in a fleet file.</summary>
    public string Table(long id, long? daemon = null) =>
        $"""
            [[nodes]]
            id = {id}
            timeout_s = 60
            name = "Craft {id}"
            address = "{_addresses[daemon ?? id]}"
            key = "{daemon ?? id}.key"

            """;

    public RealFleet StartAll() => Start([.. _heldPorts.Keys]);

    public RealFleet Start(params long[] ids)
    {
        foreach (long id in ids)
        {
            _heldPorts.Remove(id, out var held);
            held!.Dispose();
            _daemons[id] = new([.. Repository.Programs.Fswd, "run", "--config", Folder.PathOf($"{id}.toml")]);
        }

        foreach (long id in ids)
            _daemons[id].AwaitErrorLine("\"traffic\":\"commands\"");
        return this;
    }

    public void Kill(long id)
    {
        _daemons.Remove(id, out var daemon);
        daemon!.Dispose();
        HoldPort(id, _addresses[id]);
    }

    /// <summary>Has the fleet file give up on one node soon, or wait for all again.</summary>
    public void ExpectSilenceOf(long? id)
    {
        string patient = File.ReadAllText(Path).Replace("timeout_s = 0.3", "timeout_s = 60");
        File.WriteAllText(Path, patient.Replace($"id = {id}\ntimeout_s = 60", $"id = {id}\ntimeout_s = 0.3"));
    }

    /// <summary>Has the fleet file reach a node through a go-between.</summary>
    public GoBetween Intercept(long id)
    {
        var between = new GoBetween(_addresses[id]);
        File.WriteAllText(Path, File.ReadAllText(Path).Replace($"\"{_addresses[id]}\"", $"\"{between.Address}\""));
        return between;
    }

    /// <summary>Where a daemon has said that it listens.</summary>
    public string AddressOf(long id, string traffic)
    {
        string line = _daemons[id].AwaitErrorLine($"\"traffic\":\"{traffic}\"");
        return JsonElement.Parse(line).GetProperty("address").GetString()!;
    }

    /// <summary>How often a daemon has raised an event since it started.</summary>
    public int Count(long id, MessageType raised)
    {
        using var link = new NodeLink(Fleet.NodeOf(id)!);
        return link.Station.DownloadEvents(after: 0).Count(each => each.Message.Type == raised);
    }

    public NodeStatus Status(long id)
    {
        using var link = new NodeLink(Fleet.NodeOf(id)!);
        return link.Status();
    }

    public void Send(long id, Message command)
    {
        using var link = new NodeLink(Fleet.NodeOf(id)!);
        link.Station.Run(command);
    }

    public (string Path, PackedFile File) Pack(Plan plan, string name = "day.plan")
    {
        var packed = PackedFile.PackWithDigest(plan).File;
        File.WriteAllBytes(Folder.PathOf(name), packed.Bytes);
        return (Folder.PathOf(name), packed);
    }

    public (int ExitCode, string Output, string Errors) Fsw(params string[] arguments) =>
        Repository.Run("fsw", [.. arguments, "--fleet", Path]);

    /// <summary>The same, which must succeed.</summary>
    public string Output(params string[] arguments) => Repository.Output("fsw", [.. arguments, "--fleet", Path]);

    public void Dispose()
    {
        foreach (var each in _daemons.Values.Concat<IDisposable>(_heldPorts.Values))
            each.Dispose();
        _bench.Dispose();
        Folder.Dispose();
    }

    private void HoldPort(long id, IPEndPoint address)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Bind(address);
        _heldPorts[id] = socket;
        _addresses[id] = (IPEndPoint)socket.LocalEndPoint!;
    }

    private string Configuration(Node node, string moreTables)
    {
        string terminal = $"[[terminals]]\nbench = \"{_bench.LocalEndpoint}\"\n";
        var peers = _addresses
            .Where(peer => peer.Key != node.Id)
            .Select(peer => $"{{ id = {peer.Key}, address = \"{peer.Value}\" }}");
        return $"""
            node = {node.Id}
            state_dir = "state-{node.Id}"
            key_file = "{node.Id}.key"
            command.listen = "{_addresses[node.Id]}"
            scheduler.cpu_share = 1
            pointing.rate_hz = 10

            [peers]
            key_file = "peers.key"
            nodes = [{string.Join(", ", peers)}]

            {string.Concat(Enumerable.Repeat(terminal, node.Terminals))}
            {moreTables}
            """;
    }
}
