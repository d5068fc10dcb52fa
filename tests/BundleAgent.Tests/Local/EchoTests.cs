using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Tests.Forwarding;
using static Fsw.BundleAgent.Tests.Forwarding.Arrivals;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Local;

public class EchoTests
{
    private static readonly AgentSettings Echoing = new() { EchoServices = [128, 9] };
    private static readonly PrimaryBlock Request = Plain with { Source = new(1, 5), Destination = new(2, 9) };

    private readonly TestNetwork _network = new(Echoing, Link(1, 2, 0, 9999), Link(2, 1, 0, 9999));

    [Fact]
    public void A_payload_returns_once_from_the_endpoint_that_was_addressed()
    {
        const BundleControls AsksApplication = (BundleControls)0x20;
        var request = Request with { Controls = BundleControls.ReportDelivery | AsksApplication, ReportTo = new(8, 8) };
        _network[2].Agent.Processor.Intake.Receive(Numbered(1, request, payloadBytes: 5000), 1);
        _network.RunUntil(10);

        Assert.True(_network[1].Agent.TryDeliver(new(1, 5), out var response));
        Assert.Equal(Payload(1, 5000), response.Payload.ToArray());
        var primary = response.Primary;
        Assert.Equal(
            (new Endpoint(2, 9), new Endpoint(8, 8), BundleControls.ReportDelivery, request.LifetimeMs),
            (primary.Source, primary.ReportTo, primary.Controls, primary.LifetimeMs)
        );
        Assert.Equal((0, 0), (_network[1].Agent.AwaitingDelivery, _network[2].Agent.Store.Bundles));
    }

    [Fact]
    public void There_is_no_echo_unless_it_is_turned_on()
    {
        var network = new TestNetwork(new());
        network[2].Agent.Processor.Intake.Receive(Numbered(1, Request with { Destination = new(2, 128) }), 1);
        network.RunUntil(5);
        Assert.Equal((0, 1), (network[2].Agent.Counts.Created, network[2].Agent.AwaitingDelivery));
    }

    [Theory]
    [InlineData("dtn:none", BundleControls.None)]
    [InlineData("ipn:0.0", BundleControls.None)]
    [InlineData("ipn:1.5", BundleControls.IsAdministrative)]
    [InlineData("ipn:1.128", BundleControls.None)]
    [InlineData("ipn:2.9", BundleControls.None)]
    public void An_anonymous_source_a_record_and_an_echo_get_no_answer(string source, BundleControls controls)
    {
        var request = Request with { Source = Endpoint.Parse(source)!.Value, Controls = controls };
        _network[2].Agent.Processor.Intake.Receive(Numbered(1, request), 1);
        _network.RunUntil(5);
        Assert.Equal((0, 0), (_network[2].Agent.Counts.Created, _network[2].Agent.Store.Bundles));
    }

    [Fact]
    public void Two_echoes_on_other_services_do_not_answer_each_other_for_ever()
    {
        _network[2].Agent.Processor.Intake.Receive(Numbered(1, Request with { Source = new(1, 9) }), 1);
        _network.RunUntil(1000);
        Assert.All(_network.Nodes, node =>
            Assert.Equal((100, 0), (node.Agent.Counts.Created, node.Agent.Store.Bundles))
        );
    }

    [Fact]
    public void A_request_whose_response_finds_no_room_is_deleted()
    {
        var network = new TestNetwork(Echoing with { StoreBytes = 8000 });
        network[2].Agent.Processor.Intake.Receive(Numbered(1, Request, payloadBytes: 5000), 1);
        network.RunUntil(5);
        Assert.Equal(["1 found no room"], network[2].Deletions());
        Assert.Equal(0, network[2].Agent.Store.Bundles);
    }
}
