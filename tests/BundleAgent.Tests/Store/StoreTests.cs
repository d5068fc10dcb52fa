using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Store;

public class StoreTests
{
    [Theory]
    [InlineData(100_000, long.MaxValue, AgentEventKind.StoreFull)]
    [InlineData(1 << 30, 100_000, AgentEventKind.StoreFailed)]
    public void A_full_relay_pushes_back_and_recovers_unattended(long storeBytes, long diskBytes, AgentEventKind kind)
    {
        var network = new TestNetwork(
            new() { StoreBytes = storeBytes },
            Link(1, 2, 0, 400, 20_000),
            Link(2, 3, 100, 400, 20_000)
        );
        network[2].Disk.CapacityBytes = diskBytes;
        int sent = 0;
        void Offer()
        {
            if (sent == 60)
                return;
            bool isTaken = network[1].Send(3, sent, 4000);
            if (isTaken)
                sent++;
        }

        network.RunUntil(99, Offer);
        Assert.InRange(network[2].Agent.Store.Bundles, 20, 25);
        Assert.Equal([kind], network[2].Events.Select(raised => raised.Kind));
        network.RunUntil(400, Offer);
        Assert.Equal(Enumerable.Range(0, 60), network[3].Delivered.Order());
        Assert.Equal(AgentEventKind.StoreAccepting, network[2].Events[^1].Kind);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(5, true)]
    [InlineData(300, true)]
    [InlineData(300, false)]
    public void One_damaged_record_costs_only_itself(int byteInRecord, bool restarts)
    {
        var network = new TestNetwork(new(), Link(1, 2, 10, 20));
        for (int number = 0; number < 5; number++)
            network[1].Send(2, number, 500);
        network.RunUntil(2);
        var log = network[1].Disk.Open(LogFile.NameOf(1));
        byte[] one = new byte[1];
        log.Read((2 * log.Length / 5) + byteInRecord, one);
        log.Write((2 * log.Length / 5) + byteInRecord, [(byte)~one[0]]);
        log.Sync();
        if (restarts)
            network[1].Restart();
        network.RunUntil(20);
        Assert.Equal([0, 1, 3, 4], network[2].Delivered);
        Assert.Equal(AgentEventKind.RecordDamaged, network[1].Events.Single().Kind);
    }

    [Fact]
    public void A_few_lasting_bundles_do_not_keep_the_store_full()
    {
        var network = new TestNetwork(new() { StoreBytes = 1 << 20 }, Link(1, 2, 0, 1000));
        network.RunUntil(600, () =>
        {
            network[1].Send(99, -1 - network.TimeS, 10);
            network[1].Send(2, network.TimeS, 9000);
        });
        Assert.InRange(network[2].Delivered.Count, 500, 600);
        network[1].Restart();
        network.RunUntil(610);
        Assert.Equal(network[1].Acknowledged.Count(number => number < 0), network[1].Agent.WithoutRoute);
    }

    [Fact]
    public void A_store_of_another_format_is_refused_and_left_as_it_is()
    {
        var disk = new SimulatedDisk();
        byte[] slot = [2, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0];
        disk.Open(SerialFile.Name).Write(0, [.. slot, .. BitConverter.GetBytes(Checksums.Crc32C(slot))]);
        Refusal.Says(() => new Agent(new(), new(1), disk, Epoch), "format 2, expected 1");
        Assert.Equal(16, disk.UsedBytes);
    }

    [Fact]
    public void Bundles_made_in_the_same_instant_across_a_restart_are_not_taken_for_copies()
    {
        var network = new TestNetwork(new(), Link(1, 2, 0, 10));
        for (int number = 0; number < 3; number++)
        {
            network[1].Send(2, number, 10);
            network[1].Agent.Flush();
            network[1].Restart();
        }

        network.RunUntil(10);
        Assert.Equal([0, 1, 2], network[2].Delivered);
    }

    [Fact]
    public void Reading_a_store_back_survives_damage_and_delivers_nothing_wrong()
    {
        var node = new TestNetwork(new())[1];
        for (int number = 0; number < 4; number++)
            node.Send(1, number, 30);
        byte[] log = new byte[node.Disk.Open(LogFile.NameOf(1)).Length];
        node.Disk.Open(LogFile.NameOf(1)).Read(0, log);
        Mutations.Survive(
            [log],
            bytes =>
            {
                var disk = new SimulatedDisk();
                disk.Open(LogFile.NameOf(1)).Write(0, bytes);
                using var agent = new Agent(new(), new(1), disk, Epoch);
                while (agent.TryDeliver(new(1, 1), out var delivery))
                    Assert.Equal(Payload(delivery.Payload.Span[0], 30), delivery.Payload.ToArray());
            },
            rounds: 1000
        );
    }
}
