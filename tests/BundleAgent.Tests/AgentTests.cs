using System.Runtime;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Ltp;
using Fsw.Testbed.Bundles;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests;

public class AgentTests
{
    private const long Ground = 9000;

    private static readonly AgentSettings ThreeStations = new()
    {
        Groups = new Dictionary<long, long[]> { [Ground] = [9001, 9002, 9003] },
    };

    [Fact]
    public void Sources_at_Mars_fill_their_contacts_and_the_ground_gets_98_percent_of_that_volume()
    {
        // The second relay is the quicker for all of source 1's data, but the schedule counts on both of its contacts.
        Contact[] fromMars =
        [
            Link(1, 101, 1000, 2000, 2000, 1200),
            Link(1, 102, 2100, 3100, 2000, 1200),
            Link(2, 101, 2100, 3100, 2000, 1200),
        ];
        var network = new TestNetwork(
            ThreeStations with
            {
                OtherNeighbours = new() { SegmentBytes = 4000 },
            },
            [
                .. fromMars,
                Link(102, 9001, 4400, 4500, 48_000, 1),
                Link(101, 9002, 5000, 5050, 48_000, 1),
                Link(101, 9003, 6000, 6050, 48_000, 1),
            ]
        );
        network.RunUntil(6100, () =>
        {
            if (network.TimeS % 10 != 0 || network.TimeS is < 980 or > 3100)
                return;
            network[1].Send(Ground, network.TimeS, 20_000);
            network[2].Send(Ground, -network.TimeS, 20_000);
        });
        int[] delivered = [.. network.Nodes.SelectMany(node => node.Delivered)];
        Assert.Equal(delivered.Length, delivered.Distinct().Count());
        Assert.InRange(delivered.Length * 20_000 / 6e6, 0.98, 1);
        Assert.All([9001, 9002, 9003], station => Assert.NotEmpty(network[station].Delivered));
        Assert.Equal(0, network[101].Agent.Store.Bundles + network[102].Agent.Store.Bundles);
        Assert.Equal(
            network[1].Acknowledged.Count - delivered.Count(number => number > 0),
            network[1].Agent.Store.Bundles
        );
    }

    [Theory]
    [InlineData(1, ReturnPath.Radio)]
    [InlineData(2, ReturnPath.Radio)]
    [InlineData(3, ReturnPath.Link)]
    [InlineData(4, ReturnPath.Link)]
    public void No_acknowledged_bundle_is_lost_to_a_lossy_channel_and_power_cuts_at_every_node(
        ulong seed,
        ReturnPath path
    )
    {
        var settings = new AgentSettings
        {
            StoreBytes = 4 << 20,
            ReceiveMemoryBytes = 40_000,
            OtherNeighbours = new() { ReturnPath = path },
        };
        static Contact[] Pass(int startS) =>
            [Link(1, 2, startS, startS + 60, 50_000, 3), Link(2, 3, startS + 40, startS + 90, 200_000, 1)];

        var passes = Enumerable.Range(0, 30).SelectMany(pass => Pass(100 * pass));
        var network = new TestNetwork(settings, [.. passes])
        {
            Channel = new(ScatterS: 2, LossShare: 0.05, RepeatShare: 0.02),
            Seed = seed,
        };
        var random = new SeededRandom(seed);
        network.RunUntil(1500, () =>
        {
            network[1].Send(3, network.TimeS, 4 + random.Below(12_000));
            foreach (var node in network.Nodes)
                node.Disk.ChangesUntilCut ??= random.Below(600);
        });
        foreach (var node in network.Nodes)
            node.Disk.ChangesUntilCut = null;
        network.RunUntil(3000);
        Assert.All(network.Nodes, node => Assert.InRange(node.Restarts, 10, 1000));
        Assert.InRange(network[1].Acknowledged.Count, 1400, 1500);
        Assert.Empty(network[1].Acknowledged.Except(network[3].Delivered));
        Assert.All(network.Nodes, node => Assert.Equal(0, node.Agent.Store.Bundles));
    }

    [Fact]
    public void Sending_keeps_to_the_rate_and_stops_while_lock_is_lost()
    {
        var network = new TestNetwork(
            new() { OtherNeighbours = new() { ReturnPath = ReturnPath.Link } },
            Link(1, 2, 10, 40, 10_000)
        );
        for (int number = 0; number < 100; number++)
            network[1].Send(2, number, 5000);
        network.RunUntil(20);
        network[1].Table.SetLock(2, null);
        network.RunUntil(25);
        network[1].Table.SetLock(2, 2);
        network.RunUntil(60);
        var seconds = network
            .Sent.Where(sent => sent.From == 1)
            .GroupBy(sent => sent.TimeS, sent => sent.Bytes.Length)
            .ToArray();
        Assert.Equal([.. Enumerable.Range(10, 10), .. Enumerable.Range(25, 15)], seconds.Select(second => second.Key));
        Assert.All(seconds, second => Assert.InRange(second.Sum(), 0, 10_000 + 1400));
        Assert.InRange(seconds.Sum(second => second.Sum()), 240_000, 250_000 + 1400);
    }

    [Fact]
    public void Bundles_sent_into_a_link_that_has_died_go_by_the_next_neighbour()
    {
        var network = new TestNetwork(
            ThreeStations,
            Link(1, 9001, 0, 20, 10_000, 1),
            Link(1, 9002, 100, 120, 100_000, 1)
        );
        network.Drops = (_, _) => network.TimeS is >= 10 and < 100;
        for (int number = 0; number < 50; number++)
            network[1].Send(Ground, number, 5000);
        network.RunUntil(130);
        Assert.InRange(network[9001].Delivered.Count, 15, 20);
        Assert.Equal(Enumerable.Range(0, 50), network[9001].Delivered.Union(network[9002].Delivered).Order());
        Assert.Equal(0, network[1].Agent.Store.Bundles);
    }

    [Fact]
    public void Forwarding_a_bundle_allocates_next_to_nothing()
    {
        // The count is exact only without background collections, which the tests' build settings turn off.
        Assert.Equal(GCLatencyMode.Batch, GCSettings.LatencyMode);

        var network = new TestNetwork(new(), Link(1, 2, 0, 1000, 1e9));
        using var sender = new Agent(new(), network[1].Table, new MemoryDisk(), Epoch);
        using var receiver = new Agent(new(), network[2].Table, new MemoryDisk(), Epoch);
        SegmentHandler forth = (_, segment, _) => receiver.Receive(1, segment);
        SegmentHandler back = (_, segment, _) => sender.Receive(2, segment);
        byte[] payload = new byte[1500];
        long before = 0;
        for (int round = 0; round < 500; round++)
        {
            if (round == 100)
                before = GC.GetAllocatedBytesForCurrentThread();
            sender.TrySend(new(2, 1), payload);
            sender.Tick(At(round), forth);
            receiver.Tick(At(round), back);
            while (receiver.TryDeliver(new(2, 1), out var delivery))
                receiver.Acknowledge(delivery);
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.Equal(500, sender.Counts.Forwarded);
        Assert.InRange(allocated / 400, 0, 16);
    }
}
