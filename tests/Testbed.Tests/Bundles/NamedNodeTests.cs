using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Bundles;

/// <summary>An operator who knows the nodes only by name, at a real daemon.</summary>
public sealed class NamedNodeTests : IDisposable
{
    private const string Network = """
        nodes = [
          { ids = 1, role = "source", body = "earth", slew_deg_s = 2, names = ["Imager"] },
          { ids = 9, role = "ground", body = "earth", slew_deg_s = 2, names = ["Hilltop"] },
        ]
        budget_steps = 1000
        """;

    private const string Agent = "[bundles]\nlocal = \"127.0.0.1:0\"\nstatus_reports = true\necho = true\n";

    private readonly ScratchFolder _folder = new();
    private readonly DaemonProcess _daemon;
    private readonly string[] _names;

    public NamedNodeTests()
    {
        _daemon = Operator.Start(_folder, 1, Agent);
        _names = ["--network", _folder.Write("network.toml", Network)];
    }

    public void Dispose()
    {
        _daemon.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_plan_is_flown_watched_and_repaired_by_name()
    {
        string table = _folder.Write("plan.csv", "from,to,start_s,end_s,rate_mbps\nImager,Hilltop,600,9000,1000\n");
        string[] inputs = [table, .. _names, "--epoch", $"{DateTime.UtcNow:s}"];
        string[] link = [.. _daemon.LinkArguments, .. _names];
        string[] outage = ["255", "now", $"{DateTime.UtcNow.AddHours(1):s}", .. link];
        Repository.Output("fsw", ["pack", .. inputs, "-o", _folder.PathOf("p")]);
        Repository.Output("fsw", ["uplink", _folder.PathOf("p"), .. _daemon.LinkArguments]);

        string downloaded = Repository.Output("fsw", ["download", .. link]);
        Assert.Contains("\"rxName\": \"Hilltop\"", downloaded);
        Assert.Equal(Repository.Output("fsw", ["schedule", .. inputs]), downloaded);
        Assert.Contains("9 (Hilltop)", Repository.Output("fsw", ["status", .. link]));
        Assert.Contains("\"to_name\":\"Hilltop\"", Repository.Output("fsw", ["status", "--json", .. link]));

        var misspelt = Repository.Run("fsw", ["send", "announce_outage", "Hiltop", .. outage]);
        Assert.Equal(2, misspelt.ExitCode);
        Assert.Contains("did you mean \"Hilltop\"?", misspelt.Errors);
        Repository.Output("fsw", ["send", "announce_outage", "hilltop", .. outage]);

        var state = Inspect();
        var known = state.GetProperty("repairs")[0].GetProperty("outages").EnumerateArray();
        Assert.Contains(
            "announced Hilltop",
            known.Select(each => $"{each.GetProperty("certainty")} {each.GetProperty("nodeName")}")
        );
        Assert.Equal("Imager", state.GetProperty("nodeName").GetString());
        Assert.Equal("in force", state.GetProperty("activations")[0].GetProperty("status").GetString());
        Assert.Empty(state.GetProperty("faults").EnumerateArray());
    }

    [Fact]
    public void Bundles_go_to_names_and_the_store_is_listed_while_the_daemon_runs()
    {
        string[] send = ["send", _folder.Sample("f", 100), "--dest", "ipn:Hilltop.1"];
        string[] patience = ["--wait-s", "60"];

        Assert.Contains("(9 = Hilltop)", _daemon.Bundle([.. send, .. _names]));
        var store = Inspect().GetProperty("bundleStore");
        Assert.Equal(1, store.GetProperty("bundles").GetInt32());
        Assert.Equal("Hilltop", store.GetProperty("destinations")[0].GetProperty("destinationName").GetString());

        Assert.Contains("(1 = Imager)", _daemon.Bundle(["ping", "Imager.128", "--count", "1", .. patience, .. _names]));
        Assert.Contains(
            "--network",
            Repository.Run("fsw", ["bundle", .. send, "--to", _daemon.AddressOf("applications")]).Errors
        );
    }

    private JsonElement Inspect() =>
        JsonElement.Parse(
            Repository.Output("fsw", ["inspect", Path.Combine(_daemon.Folder, "state"), "--json", .. _names])
        );
}
