using Fsw.BundleAgent.Ltp;
using Fsw.Support;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Ltp;

public class LtpTests
{
    [Fact]
    public void Only_the_lost_segment_is_sent_again_and_not_before_the_round_trip()
    {
        var network = new TestNetwork(new(), Link(1, 2, 0, 5000, rangeS: 1200));
        network.Drops = (_, _) => network.Sent.Count == 2;
        network[1].Send(2, 1, 5000);
        network.RunUntil(5000);
        Assert.Equal([0, 0, 0, 0, 2400], network.Sent.Where(sent => sent.IsData).Select(sent => sent.TimeS));
        Assert.Equal([1], network[2].Delivered);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(0)]
    public void A_bundle_that_is_damaged_on_the_way_in_a_shared_block_comes_again(int afterFirstBundleByte)
    {
        var sharing = new NeighbourSettings { BlockBytes = 100_000 };
        var network = new TestNetwork(new() { OtherNeighbours = sharing }, Link(1, 2, 0, 100));
        network.Drops = (_, segment) =>
        {
            // A bundle is a CBOR array of open length, so 0x9F starts it.
            if (network.Sent.Count == 1)
                segment[segment.AsSpan().IndexOf([(byte)0x9F, (byte)0x89]) + afterFirstBundleByte] ^= 0x80;
            return false;
        };
        for (int number = 0; number < 5; number++)
            network[1].Send(2, number, 1000);
        network.RunUntil(100);

        Assert.Equal(1, network[2].Agent.Counts.Malformed);
        Assert.Equal([0, 1, 2, 3, 4], network[2].Delivered.Order());
        Assert.Equal(0, network[2].Agent.Counts.Deleted);
    }

    [Fact]
    public void Timers_stand_between_contacts_and_the_report_waits_for_the_next()
    {
        var network = new TestNetwork(
            new() { OtherNeighbours = new() { ReturnPath = ReturnPath.Link } },
            Link(1, 2, 0, 4, rangeS: 10),
            Link(1, 2, 1000, 1100, rangeS: 10)
        );
        network[1].Send(2, 1, 100);
        network.RunUntil(5);
        network[2].Table.SetLock(1, null);
        network.RunUntil(999);
        Assert.Equal(1, network[1].Agent.Store.Bundles);
        network[2].Table.SetLock(1, 1);
        network.RunUntil(1100);
        Assert.Equal([(0, 1), (1010, 2), (1020, 1)], network.Sent.Select(sent => (sent.TimeS, sent.From)));
        Assert.Equal(0, network[1].Agent.Store.Bundles);
    }

    [Fact]
    public void A_receiver_that_restarts_after_claiming_part_of_a_block_still_gets_all_of_it()
    {
        var network = new TestNetwork(new(), Link(1, 2, 0, 500, rangeS: 10));
        network.Drops = (_, _) => network.Sent.Count == 1;
        network[1].Send(2, 1, 5000);
        network.RunUntil(15);
        network[2].Restart();
        network.RunUntil(100);
        Assert.Equal([1], network[2].Delivered);
    }

    [Fact]
    public void Incomplete_blocks_beyond_the_memory_limit_wait_on_disk()
    {
        var network = new TestNetwork(new() { ReceiveMemoryBytes = 30_000 }, Link(1, 2, 0, 2000, 20_000, 100))
        {
            Channel = new(LossShare: 0.1),
        };
        for (int number = 0; number < 100; number++)
            network[1].Send(2, number, 10_000);
        network.RunUntil(200);
        Assert.InRange(network[2].Disk.List().Count(name => name.Contains("part", StringComparison.Ordinal)), 20, 100);
        network.RunUntil(2000);
        Assert.Equal(Enumerable.Range(0, 100), network[2].Delivered.Order());
        Assert.Equal(0, network[2].Agent.Counts.CancelledSessions);
    }

    // The numbers are the examples of RFC 5326 section 2: 0xABC is 95 3C, and 0x1234 is A4 34.
    [Fact]
    public void A_segment_has_the_layout_of_the_RFC() =>
        Assert.Equal(
            "09953CA434007F",
            Convert.ToHexString(
                new Segment(SegmentType.ReportAck, 0xABC, 0x1234) { ReportSerial = 0x7F }.Write(new byte[64])
            )
        );

    [Fact]
    public void Both_ends_survive_damaged_segments_and_deliver_nothing_wrong()
    {
        var network = new TestNetwork(
            new()
            {
                MostBundleBytes = 1 << 16,
                OtherNeighbours = new() { SegmentBytes = 128 },
            },
            Link(1, 2, 0, 100_000)
        )
        {
            Channel = new(LossShare: 0.2),
        };
        network.RunUntil(10, () => network[1].Send(2, network.TimeS, 200));
        Mutations.Survive([.. network.Sent.Select(sent => sent.Bytes)], bytes =>
        {
            foreach (var node in network.Nodes)
                node.Agent.Receive(0, bytes);
            foreach (var node in network.Nodes)
                node.Tick(node.Agent.Now.PlusSeconds(1), (_, _, _) => { });
        });
        Assert.InRange(network[2].Agent.Counts.Malformed, 100, long.MaxValue);
    }
}
