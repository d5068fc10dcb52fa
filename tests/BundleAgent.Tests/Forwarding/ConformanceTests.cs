using Fsw.BundleAgent.Bundles;
using Fsw.Support;
using static Fsw.BundleAgent.Tests.Forwarding.Arrivals;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Forwarding;

/// <summary>Rules of RFC 9171 and RFC 9758.</summary>
public class ConformanceTests
{
    // Node 5 of allocator 977000, as one number.
    private const long FarNode = 0x000E_E868_0000_0005;

    [Theory]
    [InlineData("ipn:0.3.1", 3, "ipn:3.1")]
    [InlineData("ipn:977000.5.1", FarNode, "ipn:977000.5.1")]
    [InlineData("ipn:4196183048192005.1", FarNode, "ipn:4196183048192005.1")]
    [InlineData("ipn:!.1", 4_294_967_295, "ipn:4294967295.1")]
    public void Every_form_of_an_ipn_name_is_the_same_endpoint(string text, long node, string shown)
    {
        var parsed = Endpoint.Parse(text);
        Assert.NotNull(parsed);
        var read = new Bundle().Read(Numbered(1, Plain with { Destination = parsed.Value })).Primary.Destination;
        Assert.Equal((new Endpoint(node, 1), shown), (read, $"{read}"));
        Assert.Equal(new Endpoint(node, 1).GetHashCode(), read.GetHashCode());
    }

    [Theory]
    [InlineData("ipn:4294967296.1.1")]
    [InlineData("ipn:1.4294967296.1")]
    [InlineData("ipn:1.!.1")]
    [InlineData("ipn:1.2.3.4")]
    public void An_ipn_name_with_a_part_out_of_range_is_refused(string text) => Assert.Null(Endpoint.Parse(text));

    [Fact]
    public void A_node_number_that_would_spill_into_the_allocator_is_malformed() =>
        Refusal.Says(() => new Bundle().Read(Between([1, 1], [0, 1UL << 32, 1])), "limit 4294967295");

    [Theory]
    [InlineData(20)]
    [InlineData(60_000)]
    public void A_bundle_with_names_of_three_elements_is_routed_and_keeps_its_primary_block(int payloadBytes)
    {
        var network = new TestNetwork(new(), Link(2, FarNode, 0, 10, 4000), Link(2, FarNode, 20, 30, 4000));
        byte[] sent = Between([0, 3, 1], [977_000, 5, 9], payloadBytes);
        network[2].Agent.Processor.Intake.Receive(sent, 3);
        network.RunUntil(35);

        var far = network[FarNode].Agent;
        Assert.True(far.TryDeliver(new(FarNode, 9), out var delivery));
        Assert.Equal(new Endpoint(3, 1), delivery.Primary.Source);
        Assert.True(far.Processor.Reader.TryRead(delivery.Stored));
        var arrived = far.Processor.Reader.Bundle;
        Assert.Equal(new Bundle().Read(sent).EncodedPrimary.ToArray(), arrived.EncodedPrimary.ToArray());
    }

    [Fact]
    public void A_bundle_for_LocalNode_is_delivered_here_and_never_leaves()
    {
        var network = new TestNetwork(new(), Link(2, uint.MaxValue, 0, 10));
        network[2].Send(uint.MaxValue, 1, 20);
        network.RunUntil(5);
        Assert.Equal([1], network[2].Delivered);
        Assert.Empty(network.Sent);
    }

    [Theory]
    [InlineData(1, uint.MaxValue)]
    [InlineData(uint.MaxValue, 2)]
    [InlineData(uint.MaxValue, 3)]
    public void A_bundle_from_outside_that_names_LocalNode_is_deleted(ulong source, ulong destination)
    {
        var network = new TestNetwork(new());
        network[2].Agent.Processor.Intake.Receive(Between([source, 1], [destination, 1]), 1);
        network.RunUntil(3);
        Assert.Empty(network[2].Delivered);
        Assert.Equal((1, 0), (network[2].Agent.Counts.Deleted, network[2].Agent.Store.Bundles));
        Assert.Contains("LocalNode", Assert.Single(network[2].Deletions()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, uint.MaxValue)]
    public void No_report_is_made_about_an_anonymous_bundle_or_to_another_node_s_LocalNode(long source, long reportTo)
    {
        var network = new TestNetwork(new() { SendsStatusReports = true });
        var primary = Plain with
        {
            Controls = BundleControls.AllReports,
            Source = source == 0 ? Endpoint.None : new(source, 1),
            ReportTo = new(reportTo, ReportService),
        };
        network[2].Agent.Processor.Intake.Receive(Numbered(1, primary), 1);
        network.RunUntil(3);
        Assert.Equal([1], network[2].Delivered);
        Assert.Equal(0, network[2].Agent.Counts.Created);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1000, 255)]
    public void A_new_bundle_s_hop_limit_is_from_1_to_255(int asked, ulong expected) =>
        Assert.Equal((expected, 0UL), Created(new() { HopLimit = asked }).Hops);

    [Fact]
    public void A_new_bundle_s_primary_block_always_has_a_CRC() =>
        Assert.NotEqual(CrcType.None, Created(new() { Crc = CrcType.None }).Primary.Crc);

    [Fact]
    public void A_new_administrative_record_asks_for_no_reports()
    {
        var options = new SendOptions { Controls = BundleControls.IsAdministrative | BundleControls.AllReports };
        Assert.Equal(BundleControls.IsAdministrative, Created(options).Primary.Controls);
    }

    [Theory]
    [InlineData(64)]
    [InlineData(1024)]
    public void A_bundle_with_many_blocks_passes_from_node_to_node(int blocks)
    {
        byte[] unknown = [0x85, 0x18, 200, 9, 0, 0, 0x40];
        byte[] added = [.. Enumerable.Repeat(unknown, blocks - 2).SelectMany(block => block)];
        var network = new TestNetwork(new(), Link(5, 2, 0, 10));
        network[5].Agent.Processor.Intake.Receive(WithBlocks(Numbered(1, Plain), added), 1);
        network.RunUntil(5);
        Assert.Equal([1], network[2].Delivered);
    }

    private static Bundle Created(SendOptions options)
    {
        var node = new TestNetwork(new())[2];
        node.Send(2, 1, 20, options);
        node.Agent.Flush();
        Assert.True(node.Agent.TryDeliver(new(2, 1), out var delivery));
        Assert.True(node.Agent.Processor.Reader.TryRead(delivery.Stored));
        return node.Agent.Processor.Reader.Bundle;
    }
}
