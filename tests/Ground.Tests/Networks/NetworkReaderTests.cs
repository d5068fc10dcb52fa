using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Support;

namespace Fsw.Ground.Tests.Networks;

public class NetworkReaderTests
{
    private const string Text = """
        fairness = 0.9
        [[nodes]]
        ids = "1-4"
        role = "source"
        body = "mars"
        rate_mbps = 50
        slew_deg_s = 2
        [[nodes]]
        ids = 3
        role = "relay"
        body = "earth"
        terminals = 2
        rate_mbps = 1200
        slew_deg_s = 1
        buffer_tbit = 1.5
        [[pins]]
        tx = 1
        rx = 3
        rx_terminal = 1
        start = 10
        end = 900
        [[outages]]
        node = 3
        start = 1000
        end = 2000
        """;

    [Fact]
    public void A_network_s_nodes_and_constraints_are_read_and_a_later_group_overrides()
    {
        var network = NetworkReader.Parse(Text, "n.toml");
        Assert.Equal(
            (NodeRole.Source, NodeRole.Relay, 1.5, null),
            (network.FindNode(4)!.Role, network.FindNode(3)!.Role, network.FindNode(3)!.BufferTbit, network.FindNode(5))
        );
        Assert.Equal([SamplePlans.Link(1, 3, 10, 900, rxTerminal: 1)], network.Rules.Pins);
        Assert.Equal([new(3, null, 1000, 2000)], network.Rules.Outages);
    }

    [Theory]
    [InlineData("fairness", "fairnes", "n.toml:1: unknown key \"fairnes\"; did you mean \"fairness\"?")]
    [InlineData("0.9", "90", "n.toml:1: fairness is 90, expected a number from 0 to 1")]
    [InlineData("\"relay\"", "\"rely\"", "n.toml:10: role is \"rely\"; did you mean \"relay\"?")]
    [InlineData("\"1-4\"", "\"4-1\"", "n.toml:3: ids is \"4-1\", expected a node number")]
    [InlineData(
        "rx_terminal = 1",
        "rx_terminal = 2",
        "n.toml:19: rx_terminal is 2, expected a whole number from 0 to 1"
    )]
    [InlineData("node = 3", "node = 30", "n.toml:23: node is 30, which no [[nodes]] table has")]
    [InlineData("slew_deg_s = 2", "", "n.toml:2: \"slew_deg_s\" is missing in [nodes]")]
    public void A_mistake_is_refused_with_its_line(string right, string wrong, string message) =>
        Refusal.Says(() => NetworkReader.Parse(Text.Replace(right, wrong), "n.toml"), message);

    [Fact]
    public void Nesting_beyond_the_parser_s_limit_is_refused() =>
        Refusal.Says(
            () => NetworkReader.Parse($"seed = {new string('[', 99)}", "n.toml"),
            "n.toml:1: more than the limit of 16 levels",
            "nested"
        );
}
