using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Ltp;
using Fsw.Testbed.Simulation;

namespace Fsw.BundleAgent.Tests;

/// <summary>
/// Agents on simulated disks, ticked once a second, with a channel that has the contacts' light times. Every terminal
/// has lock unless a test says otherwise.
/// </summary>
internal sealed class TestNetwork(AgentSettings settings, params Contact[] contacts)
{
    public static readonly Instant Epoch = Instant.FromUnixSeconds(1_800_000_000);

    private readonly Dictionary<long, TestNode> _nodes = [];
    private LossyChannel<(long From, long To, byte[] Bytes)>? _channel;

    public ChannelSettings Channel { get; init; } = new();

    public ulong Seed { get; init; } = 1;

    public int TimeS { get; private set; }

    public List<(int TimeS, long From, long To, byte[] Bytes, bool IsData)> Sent { get; } = [];

    public Func<long, byte[], bool> Drops { get; set; } = (_, _) => false;

    public IEnumerable<TestNode> Nodes => _nodes.Values;

    public TestNode this[long node]
    {
        get
        {
            if (!_nodes.ContainsKey(node))
                _nodes[node] = new(node, settings, contacts, Seed, At(TimeS));
            return _nodes[node];
        }
    }

    public static Instant At(double seconds) => Epoch.PlusSeconds(seconds);

    /// <summary>A node has a terminal for each partner, which has the partner's number.</summary>
    public static Contact Link(
        long from,
        long to,
        double startS,
        double endS,
        double bytesPerS = 1e6,
        double rangeS = 0
    ) =>
        new(from, to, At(startS), At(endS), 8 * bytesPerS, rangeS)
        {
            FromTerminal = (int)to,
            ToTerminal = (int)from,
            ShiftS = rangeS,
        };

    /// <summary>Bytes that follow from a number, which leads them.</summary>
    public static byte[] Payload(int number, int bytes)
    {
        var random = new SeededRandom((ulong)number);
        byte[] payload = new byte[bytes];
        for (int at = 0; at < bytes; at++)
            payload[at] = (byte)random.NextBits();
        BinaryPrimitives.WriteInt32LittleEndian(payload, number);
        return payload;
    }

    public void RunUntil(int endS, Action? eachSecond = null)
    {
        _channel ??= new(Channel, new(Seed));
        foreach (var contact in contacts)
            _ = (this[contact.From], this[contact.To]);
        for (; TimeS < endS; TimeS++)
        {
            eachSecond?.Invoke();
            while (_channel.TryReceive(At(TimeS), out var packet))
                this[packet.To].Do(agent => agent.Receive(packet.From, packet.Bytes));
            foreach (var node in Nodes)
                node.Tick(At(TimeS), (to, segment, isData) => Carry(node.Number, to, segment.ToArray(), isData));
        }
    }

    private void Carry(long from, long to, byte[] segment, bool isData)
    {
        Sent.Add((TimeS, from, to, segment, isData));
        bool Joins(Contact contact) =>
            (contact.From, contact.To) == (from, to) || (contact.To, contact.From) == (from, to);

        double lightS = Array.Find(contacts, Joins)?.RangeS ?? 0;
        if (!Drops(from, segment))
            _channel!.Send((from, to, segment), At(TimeS), lightS);
    }
}

/// <summary>
/// One agent, which starts again whenever its disk loses power, and an application that checks what it is given.
/// </summary>
internal sealed class TestNode
{
    private readonly AgentSettings _settings;

    public TestNode(long number, AgentSettings settings, Contact[] contacts, ulong seed, Instant now)
    {
        _settings = settings;
        Disk = new(seed + (ulong)number);
        Table = new(number);
        Table.Replace(contacts);
        foreach (var contact in Table.Own)
            Table.SetLock(contact.TerminalOf(number), contact.PartnerOf(number));
        Agent = new(settings, Table, Disk, now, Events.Add);
    }

    public long Number => Table.Node;

    public ContactTable Table { get; }

    public SimulatedDisk Disk { get; }

    public Agent Agent { get; private set; }

    public bool Collects { get; set; } = true;

    public int Restarts { get; private set; }

    public List<AgentEvent> Events { get; } = [];

    public List<int> Acknowledged { get; } = [];

    public List<int> Delivered { get; } = [];

    public bool Send(long to, int number, int bytes, SendOptions? options = null)
    {
        void Settle(bool isDurable)
        {
            if (isDurable)
                Acknowledged.Add(number);
        }

        byte[] payload = TestNetwork.Payload(number, bytes);
        bool isTaken = false;
        Do(agent => isTaken = agent.TrySend(new Endpoint(to, 1), payload, options, Settle));
        return isTaken;
    }

    public void Tick(Instant now, SegmentHandler send) =>
        Do(agent =>
        {
            agent.Tick(now, send);
            while (Collects && agent.TryDeliver(new(Number, 1), out var delivery))
            {
                Delivered.Add(BinaryPrimitives.ReadInt32LittleEndian(delivery.Payload.Span));
                Assert.True(
                    delivery.Payload.Span.SequenceEqual(TestNetwork.Payload(Delivered[^1], delivery.Payload.Length))
                );
                agent.Acknowledge(delivery);
            }
        });

    public void Do(Action<Agent> act)
    {
        try
        {
            act(Agent);
        }
        catch (PowerCutException)
        {
            Restart();
        }
    }

    public void Restart()
    {
        Disk.CutPower();
        Restarts++;
        Agent = new(_settings, Table, Disk, Agent.Now, Events.Add);
    }
}
