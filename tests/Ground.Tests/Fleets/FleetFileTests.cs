using System.Net;
using System.Text;
using Fsw.Ground.Fleets;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;

namespace Fsw.Ground.Tests.Fleets;

public sealed class FleetFileTests : IDisposable
{
    private const string Whole = """
        network = "mission/network.toml"
        plan = "day1.plan"
        timeout_s = 20

        [defaults]
        key = "keys/shared.key"
        rate_kbps = 64

        [[nodes]]
        name = "hilltop"
        address = "127.0.0.1:10025"

        [[nodes]]
        id = 1
        address = 10026
        light_time_s = 720.5
        timeout_s = 90
        spi = 3
        service = "HMAC"
        spacecraft_id = 42

        """;

    private const string Relay = "[[nodes]]\nid = 5\naddress = 10025\nkey = \"keys/shared.key\"\n";

    private readonly ScratchFolder _folder = new();

    public FleetFileTests()
    {
        Directory.CreateDirectory(_folder.PathOf("keys"));
        Directory.CreateDirectory(_folder.PathOf("mission"));
        _folder.Write("keys/shared.key", LinkKey.Generate().ToText());
        _folder.Write(
            "mission/network.toml",
            """
            nodes = [
              { ids = "1", names = ["Zoë"], role = "source", body = "mars", slew_deg_s = 2 },
              { ids = "9", names = ["Hilltop"], role = "ground", body = "earth", slew_deg_s = 2 },
            ]
            """
        );
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    public void A_node_takes_what_it_lacks_from_the_defaults_and_the_network_file(string encoding, string lineEnd)
    {
        string path = _folder.PathOf("fleet.toml");
        File.WriteAllText(path, Whole.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));

        var fleet = Fleet.Read(path);

        var (station, orbiter) = (fleet.Nodes[0], fleet.Nodes[1]);
        Assert.Equal(
            (9, 0, 20, 64_000),
            (station.Id, station.LightTimeS, station.Settings.PatienceS, station.Settings.RateBitsPerS)
        );
        Assert.Null(station.Association);
        Assert.Equal(("Zoë", 720.5, 90), (orbiter.Name, orbiter.LightTimeS, orbiter.Settings.PatienceS));
        Assert.Equal(new IPEndPoint(IPAddress.Loopback, 10026), orbiter.Address);
        Assert.Equal(
            (3, SecurityService.Hmac, 42),
            (orbiter.Association!.Spi, orbiter.Association.Service, orbiter.Frames.SpacecraftId)
        );
        Assert.Equal((_folder.PathOf("day1.plan"), _folder.PathOf("fleet.state")), (fleet.PlanPath, fleet.StateFolder));
        Assert.Same(orbiter, fleet.Find("ZOE\u0308"));
        Assert.Same(station, fleet.Find("9"));
    }

    [Theory]
    [InlineData("", "0 [[nodes]] tables")]
    [InlineData(Relay + Relay, ":6: node 5 is listed twice")]
    [InlineData(Relay + "[[nodes]]\nid = 6\naddress = \"127.0.0.1:10025\"\nkey = \"keys/shared.key\"", "same address")]
    [InlineData(Relay + "light_time = 3", "light_time_s")]
    [InlineData(Relay + "light_time_s = -1", "expected a number from 0 to 43200")]
    [InlineData(Relay + "spacecraft_id = 2", "needs spi")]
    [InlineData(
        "network = \"mission/network.toml\"\n" + Relay + "name = \"Hilltop\"",
        "node 5 here, and 9 in the network"
    )]
    [InlineData("[[nodes]]\nid = 5\naddress = 10025", "\"key\" is missing")]
    [InlineData("[[nodes]]\nid = 5\naddress = 10025\nkey = \"\"", ":4: key names no file")]
    [InlineData("[[nodes]]\nid = 5\naddress = \"relay\"", "HOST:PORT")]
    public void A_mistake_is_refused_with_its_cause(string text, string cause) =>
        Refusal.Says(() => Fleet.Read(_folder.Write("fleet.toml", text)), cause);

    [Fact]
    public void A_secret_in_place_of_its_file_is_not_repeated()
    {
        string secret = LinkKey.Generate().ToText().Trim();
        string path = _folder.Write("fleet.toml", Relay.Replace("keys/shared.key", secret));

        string message = Assert.Throws<InvalidDataException>(() => Fleet.Read(path)).Message;

        Assert.Contains("key names no file", message);
        Assert.DoesNotContain(secret, message);
    }

    public void Dispose() => _folder.Dispose();
}
