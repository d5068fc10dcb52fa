using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Tests.Bundles;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Forwarding;

public class BundleProcessorTests
{
    private static readonly SendOptions Traced = new() { Controls = BundleControls.AllReports, SourceService = 7 };

    [Theory]
    [InlineData(
        true,
        32,
        1000,
        "1 Forwarded None, 2 Forwarded None, 2 Received None, 3 Delivered None, 3 Received None"
    )]
    [InlineData(true, 1, 1000, "1 Forwarded None, 2 Deleted HopLimitExceeded, 2 Received None")]
    [InlineData(true, 32, 5, "1 Deleted LifetimeExpired")]
    [InlineData(false, 32, 1000, "")]
    public void Nodes_that_give_status_reports_tell_what_became_of_a_bundle(
        bool reports,
        int hopLimit,
        int lifetimeS,
        string expected
    )
    {
        var network = new TestNetwork(
            new() { SendsStatusReports = reports },
            Link(1, 2, 10, 99),
            Link(2, 1, 10, 99),
            Link(2, 3, 10, 99),
            Link(3, 2, 10, 99)
        );
        network[1].Send(3, 1, 100, Traced with { HopLimit = hopLimit, LifetimeS = lifetimeS });
        network.RunUntil(40);
        List<string> told = [];
        while (network[1].Agent.TryDeliver(new(1, 7), out var delivery))
        {
            var report = StatusReport.Decode(delivery.Payload);
            told.Add($"{delivery.Primary.Source.Node} {report.Status} {report.Reason}");
        }

        Assert.Equal(expected, string.Join(", ", told.Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData(BlockControls.None, 1, true)]
    [InlineData(BlockControls.Discard, 1, false)]
    [InlineData(BlockControls.DeleteBundle, 0, false)]
    public void An_unknown_block_is_handled_as_its_flags_say(BlockControls flags, int delivered, bool isForwarded)
    {
        byte[] plain = BundleTests.Make(BundleTests.Sample);
        byte[] unknown = [0x85, 0x18, 200, 9, (byte)flags, 0, 0x43, 1, 2, 3];
        int at = 1 + new Bundle().Read(plain).EncodedPrimary.Length;
        var network = new TestNetwork(new(), Link(5, 2, 0, 10));
        network[5].Agent.Processor.Intake.Receive((byte[])[.. plain[..at], .. unknown, .. plain[at..]], 1);
        network.RunUntil(10);
        Assert.Equal(delivered, network[2].Delivered.Count);
        Assert.Equal(isForwarded, network.Sent.Any(sent => sent.Bytes.AsSpan().IndexOf(unknown) >= 0));
    }

    [Theory]
    [InlineData(BundleControls.None, 1)]
    [InlineData(BundleControls.MustNotFragment, 0)]
    public void A_bundle_larger_than_any_contact_goes_in_fragments_if_it_may(BundleControls controls, int delivered)
    {
        var network = new TestNetwork(
            new(),
            Link(1, 2, 0, 10, 4000),
            Link(1, 2, 20, 30, 4000),
            Link(1, 2, 40, 50, 4000),
            Link(2, 3, 0, 99)
        );
        network[1].Send(3, 1, 90_000, new() { Controls = controls });
        network.RunUntil(35);
        network[3].Restart();
        network.RunUntil(70);
        Assert.Equal(delivered, network[3].Delivered.Count);
        Assert.Equal(1 - delivered, network.Nodes.Sum(node => node.Agent.Store.Bundles));
    }

    [Fact]
    public void A_dtn_endpoint_is_reached_by_its_node_s_name()
    {
        var network = new TestNetwork(
            new() { Names = new Dictionary<string, long> { ["ground"] = 2 } },
            Link(1, 2, 0, 10)
        );
        var inbox = Endpoint.Parse("dtn://ground/inbox")!.Value;
        network[1].Agent.TrySend(inbox, [1, 2, 3]);
        network.RunUntil(5);
        Assert.True(network[2].Agent.TryDeliver(inbox, out var delivery));
        Assert.Equal([1, 2, 3], delivery.Payload.ToArray());
        Support.Refusal.Says(() => network[1].Agent.TrySend(Endpoint.Parse("dtn://moon/x")!.Value, []), "\"moon\"");
    }

    [Fact]
    public void A_bundle_from_a_node_without_a_clock_expires_by_its_age()
    {
        var network = new TestNetwork(new());
        network[5].Agent.Processor.Intake.Receive(BundleTests.Make(BundleTests.Sample with { CreatedMs = 0 }), 1);
        network.RunUntil(59);
        Assert.Equal(1, network[5].Agent.Store.Bundles);
        network.RunUntil(62);
        Assert.Equal(0, network[5].Agent.Store.Bundles);
    }
}
