using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Constellations;

public sealed class TrafficFlightTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("earth", 0)]
    [InlineData("mars", 200)]
    public void Bundles_go_down_a_chain_of_relays_and_up_its_way_back_as_scheduled(string body, int rangeS)
    {
        // The imager and its relay are the first two nodes.
        var nodes = TrafficFiles.Network.Split("body = \"earth\"", 3);
        string network = string.Join($"body = \"{body}\"", nodes);
        string contacts = TrafficFiles.Contacts.Replace("+6000 5 6 0", $"+6000 5 6 {rangeS}", StringComparison.Ordinal);

        var figures = Scenarios.Figures(
            "constellation",
            "--plan",
            _folder.Write("plan.txt", contacts),
            "--network",
            _folder.Write("network.toml", network),
            "--schedule",
            _folder.Write("schedule.json", TrafficFiles.Schedule)
        );

        // A bundle stands for a third of a Gbit, and a burst is rounded up to whole ones.
        Assert.InRange(figures["flownTbit"], 0.067, 0.069);
        Assert.InRange(figures["flownUpTbit"], 0.004, 0.0044);
        Assert.Equal((0, 0), (figures["bundlesLost"], figures["repairs"]));
    }
}
