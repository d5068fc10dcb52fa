using System.Net;
using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Plans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Demo;

/// <summary>A file's way from a source through the relay to the ground, each a real daemon. The two ends fly only until the downlink has had its time.</summary>
internal sealed class FileTransfer : IDisposable
{
    /// <summary>A step of a second at a laser's rate would overflow any socket, so the daemons send only so much in each.</summary>
    public const int BytesPerStep = 64_000;

    private const int FileBytes = 1_000_000;
    private const string Name = "image.bin";

    // Time for the file at that pace, with room for a fade.
    private const int NeededS = 45;

    private readonly TimedLink _up;
    private readonly TimedLink _down;
    private readonly string _folder;
    private readonly Dictionary<long, (DaemonProcess Daemon, Flight Flight, IPEndPoint Ltp)> _nodes = [];

    private FileTransfer(TimedLink up, TimedLink down, string folder, ulong seed)
    {
        (_up, _down, _folder) = (up, down, folder);
        Hops =
        [
            new(Source, Relay, up.RangeS),
            new(Relay, Source, up.RangeS),
            new(Relay, Ground, down.RangeS),
            new(Ground, Relay, down.RangeS),
        ];
        var random = new SeededRandom(seed);
        File.WriteAllBytes(
            Path.Combine(folder, Name),
            [.. Enumerable.Range(0, FileBytes).Select(_ => (byte)random.NextBits())]
        );
    }

    public IReadOnlyList<LaserHop> Hops { get; }

    public long[] Ends => [Source, Ground];

    public bool HasReachedGround => Hops[2].Bytes >= FileBytes;

    private long Source => _up.Link.Tx.Node;

    private long Relay => _up.Link.Rx.Node;

    private long Ground => _down.Link.Rx.Node;

    /// <summary>Takes the first downlink that can carry what an uplink has brought. Null if the schedule has no such pair.</summary>
    public static FileTransfer? Plan(Leg leg, Node relay, double untilS, string folder, ulong seed)
    {
        var links = leg
            .Schedule.Links.Where(timed =>
                timed.EffectiveS >= NeededS && timed.DataStartS < untilS && timed.RateMbps * 1e6 >= 8.0 * BytesPerStep
            )
            .ToArray();
        var pairs =
            from up in links
            where up.Link.Rx.Node == relay.Id && relay.Role == NodeRole.Relay
            from down in links
            where down.Link.Tx.Node == relay.Id && ArrivalS(up, down) <= down.Link.EndS
            orderby ArrivalS(up, down), up.DataStartS
            select (up, down);
        return pairs.FirstOrDefault() is ({ } first, { } second) ? new(first, second, folder, seed) : null;
    }

    /// <summary>A node's [bundles] table.</summary>
    public string Tables(long node) =>
        $"""
            [bundles]
            local = "127.0.0.1:0"
            ltp = "127.0.0.1:0"
            send_ahead_s = {Math.Max(1e-6, 8.0 * BytesPerStep / 1e6 / (node == Source ? _up : _down).RateMbps):0.000000}

            {string.Concat(
                Hops.Where(hop => hop.From == node).Select(hop =>
                    $"[[bundles.neighbours]]\nnode = {hop.To}\naddress = \"{hop.Address}\"\n"
                )
            )}
            """;

    public void Join(DaemonProcess daemon, Flight flight) =>
        _nodes[daemon.Node] = (daemon, flight, IPEndPoint.Parse(daemon.AddressOf("ltp")));

    public string[] SendArguments() =>
        [
            "bundle",
            "send",
            Path.Combine(_folder, Name),
            "--dest",
            $"ipn:{Ground}.1",
            "--to",
            _nodes[Source].Daemon.AddressOf("applications"),
        ];

    public string[] ReceiveArguments() =>
        [
            "bundle",
            "receive",
            $"ipn:{Ground}.1",
            "-o",
            Path.Combine(_folder, "received"),
            "--count",
            "1",
            "--wait-s",
            "10",
            "--to",
            _nodes[Ground].Daemon.AddressOf("applications"),
        ];

    /// <summary>Call it after each of the relay's steps.</summary>
    public void CatchUp()
    {
        var relay = _nodes[Relay].Flight;
        Exchange(Relay);
        if (relay.PlanS > ArrivalS(_up, _down) + (2 * _down.RangeS) + NeededS)
            return;
        foreach (long end in Ends)
        {
            for (var flight = _nodes[end].Flight; flight.PlanS < relay.PlanS; Exchange(end))
                flight.Step();
        }
    }

    /// <summary>The second is null if the file has not arrived.</summary>
    public (string Sent, string? Received) Hashes()
    {
        static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));
        string received = Path.Combine(_folder, "received", Name);
        return (Hash(Path.Combine(_folder, Name)), File.Exists(received) ? Hash(received) : null);
    }

    public void Dispose()
    {
        foreach (var hop in Hops)
            hop.Dispose();
    }

    private static double ArrivalS(TimedLink up, TimedLink down) =>
        Math.Max(up.DataStartS + up.RangeS + NeededS, down.DataStartS) + NeededS;

    private void Exchange(long node)
    {
        var (_, flight, ltp) = _nodes[node];
        foreach (var hop in Hops)
        {
            if (hop.From == node)
                hop.Collect(flight);
            if (hop.To == node)
                hop.Deliver(flight.PlanS, ltp);
        }
    }
}
