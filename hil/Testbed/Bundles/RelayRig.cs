using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Ltp;
using Fsw.Daemon.Bundles;

namespace Fsw.Testbed.Bundles;

/// <param name="LossShare">Of the datagrams in each direction on both links.</param>
public sealed record RigSettings(
    int PayloadBytes,
    int SegmentBytes,
    long WindowBytes,
    double LossShare = 0,
    ulong Seed = 1
);

/// <summary>A source and a sink on either side of a relay under test, over LTP on loopback in real time. Both run in the calling thread, on disks in memory.</summary>
public sealed class RelayRig : IDisposable
{
    public const long SourceNode = 1;
    public const long RelayNode = 2;
    public const long SinkNode = 3;

    private const double RateMbps = 20_000;
    private const double TimerMarginS = 0.5;

    private readonly RigSettings _settings;
    private readonly Instant _start = Instant.From(DateTimeOffset.UtcNow);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly SeededRandom _random;
    private readonly byte[] _payload;
    private readonly HashSet<int> _delivered = [];
    private readonly End _source;
    private readonly End _sink;

    public RelayRig(RigSettings settings)
    {
        (_settings, _random) = (settings, new(settings.Seed));
        _payload = [.. Enumerable.Range(0, settings.PayloadBytes).Select(_ => (byte)_random.NextBits())];
        (_source, _sink) = (new(this, SourceNode), new(this, SinkNode));
    }

    public double ElapsedS => _clock.Elapsed.TotalSeconds;

    public IPEndPoint SourceAddress => _source.Socket.Address;

    public IPEndPoint SinkAddress => _sink.Socket.Address;

    public int Offered { get; private set; }

    /// <summary>The bundles that the relay has acknowledged, and the source has let go.</summary>
    public long Acknowledged => _source.Agent.Counts.Forwarded;

    /// <summary>The different bundles that have reached the sink with every byte right.</summary>
    public int Delivered => _delivered.Count;

    public long Copies => _sink.Agent.Counts.Duplicates + _sink.Agent.Counts.Delivered - Delivered;

    public long DroppedDatagrams { get; private set; }

    private Instant Now => _start.PlusSeconds(ElapsedS);

    /// <summary>The [bundles] table of an fswd that is the relay.</summary>
    /// <param name="forwards">Whether its link to the sink is up.</param>
    public string RelayTables(bool forwards = true)
    {
        string Neighbour(long node, IPEndPoint address, bool isUp) =>
            $"""
                [[bundles.neighbours]]
                node = {node}
                address = "{address}"
                segment_bytes = {_settings.SegmentBytes}
                window_bytes = {_settings.WindowBytes}
                timer_margin_s = {TimerMarginS}
                {(isUp ? $"standing_mbps = {RateMbps}" : "")}

                """;
        return $"[bundles]\nlocal = \"127.0.0.1:0\"\nltp = \"127.0.0.1:0\"\n{Neighbour(SourceNode, SourceAddress, true)}{Neighbour(SinkNode, SinkAddress, forwards)}";
    }

    public void Aim(IPEndPoint relay)
    {
        _source.Socket.AddNeighbour(RelayNode, relay);
        _sink.Socket.AddNeighbour(RelayNode, relay);
    }

    /// <summary>Keeps the source supplied up to a number of bundles, and runs both ends until something holds or the time is up.</summary>
    public bool Run(int mostOffered, double mostS, Func<bool>? isDone = null)
    {
        for (double untilS = ElapsedS + mostS; ElapsedS < untilS; )
        {
            if (isDone?.Invoke() == true)
                return true;
            for (
                ;
                Offered < mostOffered && _source.Agent.Store.BundleBytes < _settings.WindowBytes + (1 << 20);
                Offered++
            )
            {
                BinaryPrimitives.WriteInt32LittleEndian(_payload, Offered);
                if (!_source.Agent.TrySend(new(SinkNode, 1), _payload))
                    break;
            }

            bool hasHeard = _source.Step(timeoutMs: 0);
            _sink.Step(timeoutMs: hasHeard ? 0 : 1);
            while (_sink.Agent.TryDeliver(new(SinkNode, 1), out var delivery))
            {
                if (delivery.Payload.Span[sizeof(int)..].SequenceEqual(_payload.AsSpan(sizeof(int))))
                    _delivered.Add(BinaryPrimitives.ReadInt32LittleEndian(delivery.Payload.Span));
                _sink.Agent.Acknowledge(delivery);
            }
        }

        return false;
    }

    public void Dispose()
    {
        _source.Dispose();
        _sink.Dispose();
    }

    private bool Passes()
    {
        bool isLost = _random.Fraction() < _settings.LossShare;
        if (isLost)
            DroppedDatagrams++;
        return !isLost;
    }

    private sealed class End : IDisposable
    {
        private readonly RelayRig _rig;
        private readonly SegmentHandler _send;
        private readonly Action<long, ReadOnlySpan<byte>> _receive;

        public End(RelayRig rig, long node)
        {
            _rig = rig;
            var relay = new NeighbourSettings
            {
                StandingRateBitsPerS = RateMbps * 1e6,
                SegmentBytes = rig._settings.SegmentBytes,
                WindowBytes = rig._settings.WindowBytes,
                BlockBytes = (int)Math.Min(1 << 19, rig._settings.WindowBytes / 4),
                TimerMarginS = TimerMarginS,
            };
            var settings = new AgentSettings
            {
                SendAheadS = 0.0005,
                Neighbours = new Dictionary<long, NeighbourSettings> { [RelayNode] = relay },

                // The source knows no more than that the relay leads to the sink.
                Groups = new Dictionary<long, long[]> { [SinkNode] = [RelayNode] },
            };
            Agent = new(settings, new(node), new MemoryDisk(), rig.Now);
            _send = (neighbour, segment, _) =>
            {
                if (rig.Passes())
                    Socket.Send(neighbour, segment);
            };
            _receive = (_, segment) =>
            {
                if (rig.Passes())
                    Agent.Receive(RelayNode, segment);
            };
        }

        public LtpSocket Socket { get; } = new(new(IPAddress.Loopback, 0));

        public Agent Agent { get; }

        public bool Step(int timeoutMs)
        {
            bool hasHeard = Socket.Pump(timeoutMs);
            while (Socket.HasWaiting)
                Socket.HandTo(_receive);
            Agent.Tick(_rig.Now, _send);
            return hasHeard;
        }

        public void Dispose()
        {
            Agent.Dispose();
            Socket.Dispose();
        }
    }
}
