using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

/// <summary>fsw explain and fsw diff, as a planner uses them.</summary>
public sealed class ExplainCommandTests : IDisposable
{
    private const string Plan = """
        from,to,start,end,rate_mbps
        Alba,Hilltop,2027-03-20T06:00:00Z,2027-03-20T06:10:00Z,1000
        Bora,Hilltop,2027-03-20T06:00:00Z,2027-03-20T06:10:00Z,100
        """;

    private const string Network = """
        fairness = 0
        budget_steps = 20000
        nodes = [
          { ids = "1-3", names = ["Alba", "Bora", "Cora"], role = "source", body = "earth", slew_deg_s = 2 },
          { ids = 9, names = ["Hilltop"], role = "ground", body = "earth", slew_deg_s = 2 },
        ]

        """;

    private readonly ScratchFolder _folder = new();

    private string[] Inputs => [_folder.Write("plan.csv", Plan), "--network", _folder.Write("network.toml", Network)];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void With_no_question_it_lists_the_nodes_that_got_nothing()
    {
        string output = Repository.Output("fsw", ["explain", .. Inputs]);

        Assert.Contains(
            "Hilltop is taken by the link from Alba to Hilltop, 2027-03-20T06:00:00Z to 06:10:00Z",
            output,
            StringComparison.Ordinal
        );
        Assert.Contains("the contact plan has no window for Cora", output, StringComparison.Ordinal);
        Assert.DoesNotContain("Alba has", output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_printed_pin_costs_what_was_stated_as_diff_shows()
    {
        var answer = Answer([.. Inputs, "--from", "bora", "--to", "9", "--at", "2027-03-20T06:05:00Z"]);
        var force = answer.GetProperty("force");
        string pinned = _folder.Write("pinned.toml", Network + force.GetProperty("toml").GetString());
        string before = _folder.Write("a.json", Repository.Output("fsw", ["schedule", .. Inputs]));
        string after = _folder.PathOf("b.plan");
        Repository.Output("fsw", "pack", Inputs[0], "--network", pinned, "-o", after);

        var diff = JsonElement.Parse(Repository.Output("fsw", "diff", before, after, "--json"));

        // Each has 550.8 s of data, at 1000 and at 100 Mbit/s.
        Assert.Equal(0.4957, force.GetProperty("costTbit").GetDouble(), 1e-4);
        Assert.Equal(
            -0.4957,
            diff.GetProperty("totals").GetProperty("valueTbit").GetProperty("change").GetDouble(),
            1e-4
        );
        Assert.Equal(
            ["dropped", "added"],
            diff.GetProperty("links").EnumerateArray().Select(link => $"{link.GetProperty("change")}")
        );
    }

    [Fact]
    public void A_packed_plan_needs_no_network_and_a_given_schedule_takes_the_place_of_its_own()
    {
        string packed = _folder.PathOf("day.plan");
        Repository.Output("fsw", ["pack", .. Inputs, "-o", packed]);
        string empty = _folder.Write("empty.json", """{"links": []}""");

        Assert.Equal(["rival"], Kinds(Answer([packed, "--node", "2"])));
        Assert.Equal(["missed"], Kinds(Answer([packed, "--node", "2", "--schedule", empty])));
    }

    [Theory]
    [InlineData(1, "did you mean \"Bora\"", "--node", "Borra")]
    [InlineData(1, "no [[bursts]]", "--burst", "1")]
    [InlineData(2, "need --node", "--at", "5")]
    [InlineData(2, "ask one question", "--node", "Alba", "--to", "Hilltop")]
    public void A_question_that_means_nothing_is_refused(int exitCode, string cause, params string[] question)
    {
        var result = Repository.Run("fsw", ["explain", .. Inputs, .. question]);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(cause, result.Errors, StringComparison.Ordinal);
    }

    [TheoryNeeding("shared")]
    [InlineData("04-through-earth", "network.toml", "ephemerides.toml", "1", "5", "body")]
    [InlineData("04-below-horizon", "network.toml", "below.toml", "1", "9", "body")]
    [InlineData("04-below-horizon", "mask.toml", "low.toml", "1", "9", "gimbal")]
    public void A_window_that_ephemerides_rule_out_gets_their_cause(
        string folder,
        string network,
        string ephemerides,
        string tx,
        string rx,
        string kind
    )
    {
        string In(string file) => Repository.Shared($"inputs/{folder}/{file}");

        var answer = Answer([
            In("plan.csv"),
            "--network",
            In(network),
            "--ephemerides",
            In(ephemerides),
            "--from",
            tx,
            "--to",
            rx,
        ]);

        Assert.Equal([kind], Kinds(answer).Distinct());
    }

    private static JsonElement Answer(string[] arguments) =>
        Assert.Single(
            JsonElement
                .Parse(Repository.Output("fsw", ["explain", .. arguments, "--json"]))
                .GetProperty("answers")
                .EnumerateArray()
        );

    private static IEnumerable<string> Kinds(JsonElement answer) =>
        answer.GetProperty("causes").EnumerateArray().Select(cause => $"{cause.GetProperty("cause")}");
}
