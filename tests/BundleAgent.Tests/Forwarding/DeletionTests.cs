using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using static Fsw.BundleAgent.Tests.Forwarding.Arrivals;

namespace Fsw.BundleAgent.Tests.Forwarding;

public class DeletionTests
{
    private readonly TestNetwork _network = new(new() { SendsStatusReports = true });

    private TestNode Node => _network[2];

    [Theory]
    [InlineData("too large a whole", "limit 16,777,216", 4)]
    [InlineData("a damaged payload", "block 1 fails its CRC", 8)]
    [InlineData("two hop counts", "two blocks of type 10", 8)]
    [InlineData("no payload", "no payload block", 8)]
    [InlineData("a damaged primary block", "block 0 fails its CRC", null)]
    [InlineData("another version", "version 6", null)]
    public void A_bad_bundle_in_a_block_is_deleted_and_the_others_arrive(string fault, string cause, int? reason)
    {
        byte[] behind = [.. Enumerable.Range(2, 20).SelectMany(number => Numbered(number, Plain))];
        byte[] block = [.. Numbered(1, Plain), .. Bad(fault), .. behind];

        // Damage on the way cannot be told from a fault at the sender until the same bytes come again.
        if (fault != "too large a whole")
            Assert.Equal(Reception.Unreadable, Receive(block));
        Assert.Equal(Reception.Accepted, Receive(block));
        _network.RunUntil(3);

        Assert.Equal(Enumerable.Range(1, 21), Node.Delivered);
        Assert.Equal(1, Node.Agent.Counts.Deleted);
        Assert.Contains(cause, Assert.Single(Node.Deletions()), StringComparison.Ordinal);
        (BundleStatus, int, ulong)[] expected = reason is null ? [] : [(BundleStatus.Deleted, reason.Value, 99)];
        Assert.Equal(expected, Node.Reports().Select(report => (report.Status, (int)report.Reason, report.Sequence)));
    }

    [Fact]
    public void Bytes_that_are_no_bundle_cost_what_follows_them_only_if_they_come_twice()
    {
        byte[] block = [.. Numbered(1, Plain), 0x9F, 0x1C, .. Numbered(2, Plain)];
        Assert.Equal(Reception.Unreadable, Receive(block));
        Assert.Equal(Reception.Accepted, Receive(block));
        _network.RunUntil(3);
        Assert.Equal([1], Node.Delivered);
        Assert.Contains("from node 1", Assert.Single(Node.Deletions()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_bundle_that_comes_alone_is_left_with_its_sender()
    {
        Assert.Equal(Reception.Unreadable, Receive(Bad("a damaged payload")));
        _network.RunUntil(3);
        Assert.Equal(AgentEventKind.BundleRefused, Assert.Single(Node.Events).Kind);
        Assert.Empty(Node.Reports());
    }

    [Fact]
    public void A_bundle_that_expires_while_it_waits_for_an_application_is_not_delivered()
    {
        Node.Collects = false;
        foreach (int lifetimeS in (int[])[1, 2, 3, 60])
            Node.Send(2, lifetimeS, 20, new() { LifetimeS = lifetimeS });
        _network.RunUntil(5);
        Node.Collects = true;
        _network.RunUntil(20);

        Assert.Equal([60], Node.Delivered);
        Assert.Equal((3, 0), (Node.Agent.Counts.Deleted, Node.Agent.Store.Bundles));
        Assert.Equal(["1 outlived their lifetime", "2 outlived their lifetime"], Node.Deletions());
    }

    [Theory]
    [InlineData("expired", "outlived their lifetime")]
    [InlineData("at its hop limit", "reached their hop limit")]
    [InlineData("an unknown block", "had an unknown block that demands it")]
    [InlineData("for no endpoint", "had no destination that can be reached")]
    public void Deletions_on_arrival_raise_events_with_their_count_and_reason_at_a_limited_rate(
        string fault,
        string why
    )
    {
        for (int count = 0; count < 50; count++)
            Receive(Bad(fault));
        _network.RunUntil(9);
        Assert.Equal([$"1 {why}"], Node.Deletions());
        _network.RunUntil(30);
        Assert.Equal([$"1 {why}", $"49 {why}"], Node.Deletions());
    }

    [Fact]
    public void A_delivery_is_settled_only_once()
    {
        Node.Collects = false;
        Node.Send(2, 1, 20);
        Node.Send(2, 2, 20);
        _network.RunUntil(1);
        Assert.True(Node.Agent.TryDeliver(new(2, 1), out var delivery));
        Node.Agent.Acknowledge(delivery);
        Node.Agent.Acknowledge(delivery);
        Node.Agent.GiveBack(delivery);
        Assert.Equal((1, 1, 1), (Node.Agent.Counts.Delivered, Node.Agent.Store.Bundles, Node.Agent.AwaitingDelivery));
    }

    [Fact]
    public void Deliveries_that_are_given_back_keep_their_turn()
    {
        Node.Collects = false;
        for (int number = 1; number <= 3; number++)
            Node.Send(2, number, 20);
        _network.RunUntil(1);
        Node.Agent.TryDeliver(new(2, 1), out var first);
        Node.Agent.TryDeliver(new(2, 1), out var second);
        Node.Agent.GiveBack(second);
        Node.Agent.GiveBack(first);
        Node.Collects = true;
        _network.RunUntil(2);
        Assert.Equal([1, 2, 3], Node.Delivered);
    }

    private static byte[] Bad(string fault)
    {
        byte[] sound = Numbered(99, Watched);
        int primaryEnd = 1 + new Bundle().Read(sound).EncodedPrimary.Length;
        var fragment = Watched with { Controls = Watched.Controls | BundleControls.IsFragment, WholeBytes = 1 << 30 };
        return fault switch
        {
            "too large a whole" => Numbered(99, fragment),
            "a damaged payload" => Flipped(sound, sound.Length - 10),
            "a damaged primary block" => Flipped(sound, primaryEnd - 1),
            "another version" => Flipped(sound, 2),
            "two hop counts" => WithBlocks(sound, [0x85, 10, 9, 0, 0, 0x43, 0x82, 5, 0]),
            "no payload" => [.. sound[..primaryEnd], 0xFF],
            "expired" => Numbered(99, Plain with { CreatedMs = 1 }),
            "at its hop limit" => WithBlocks(Between([1, 1], [3, 1]), [0x85, 10, 9, 0, 0, 0x43, 0x82, 5, 5]),
            "an unknown block" => WithBlocks(Numbered(99, Plain), [0x85, 0x18, 200, 9, 4, 0, 0x40]),
            _ => Numbered(99, Plain with { Destination = Endpoint.None }),
        };
    }

    private static byte[] Flipped(byte[] bytes, int at)
    {
        bytes[at] ^= 1;
        return bytes;
    }

    private Reception Receive(byte[] block) => Node.Agent.Processor.Intake.Receive(block, 1);
}
