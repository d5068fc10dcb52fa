using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public sealed class NamesAndDatesTests : IDisposable
{
    private const string Network = """
        nodes = [
          { ids = 1, role = "source", body = "earth", slew_deg_s = 2, names = ["=1+1"] },
          { ids = 9, role = "ground", body = "earth", slew_deg_s = 2, names = ["<script>"] },
        ]
        budget_steps = 1000
        """;

    private readonly ScratchFolder _folder = new();
    private readonly string[] _inputs;

    public NamesAndDatesTests()
    {
        string plan = _folder.Write("plan.ionrc", "a contact 2027/03/20-06:00:00 2027/03/20-06:10:00 1 9 125000000\n");
        _inputs = [plan, "--network", _folder.Write("network.toml", Network)];
    }

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("shared")]
    [InlineData("seconds")]
    [InlineData("dates")]
    public void An_outage_is_the_same_in_seconds_and_in_dates_and_second_0_has_its_date(string network)
    {
        var input = SmallInput.Scheduled("07-outage", network);

        Assert.Equal("2027-03-20T06:12:30Z", input.Schedule.GetProperty("epoch").GetString());
        Assert.Equal(["0 1050", "1950 3600"], input.Links.Select(link => Values(link, "start", "end")));
        Assert.Equal(2.6016, input.Figure("deliveredTbit"), precision: 4);
    }

    [FactNeeding("shared")]
    public void A_name_in_two_normal_forms_is_one_node_of_the_network()
    {
        var input = SmallInput.Scheduled("14-names", "network");

        Assert.Equal(["9 Almer\u00EDa", "9 Almer\u00EDa"], input.Links.Select(link => Values(link, "rx", "rxName")));
        Assert.Equal(1.9016, input.Figure("deliveredTbit"), precision: 4);
    }

    [FactNeeding("shared")]
    public void A_schedule_and_its_table_and_its_packed_plan_have_names_and_dates()
    {
        const string Named = "Imager Hilltop 2027-03-20T06:00:00Z 2027-03-20T06:10:00Z 1 9 0 600";
        string[] keys = ["txName", "rxName", "startUtc", "endUtc", "tx", "rx", "start", "end"];
        string[] network = ["--network", Repository.Shared("inputs/15-output/network.toml")];
        string[] inputs = [Repository.Shared("inputs/15-output/plan.csv"), .. network];
        string packed = _folder.PathOf("day.plan");
        Repository.Output("fsw", ["pack", .. inputs, "-o", packed]);

        Assert.Equal(Named, Values(Assert.Single(SmallInput.Scheduled("15-output", "network").Links), keys));
        Assert.Equal(
            "tx,tx_name,tx_terminal,rx,rx_name,rx_terminal,start_utc,end_utc,start_s,end_s,data_start_s,rate_mbps\n"
                + "1,Imager,0,9,Hilltop,0,2027-03-20T06:00:00Z,2027-03-20T06:10:00Z,0,600,49.176,1000\n",
            Repository.Output("fsw", ["schedule", .. inputs, "--to", "csv"])
        );

        var listed = JsonElement.Parse(Repository.Output("fsw", ["inspect", packed, "--json", .. network]));
        Assert.Equal("2027-03-20T06:00:00Z", Values(listed, "epoch"));
        Assert.Equal("9 Hilltop ground", Values(listed.GetProperty("nodes")[1], "node", "nodeName", "role"));
        Assert.Equal(Named, Values(listed.GetProperty("windows")[0], keys));
        Assert.Equal(Named, Values(listed.GetProperty("links")[0], keys));
        Assert.Contains("\"fsw inspect\"", Repository.Run("fsw", "convert", packed, "--to", "ion").Errors);
    }

    [Fact]
    public void Names_stay_text_in_the_table_and_the_report_of_an_ION_plan()
    {
        string table = Repository.Output(
            "fsw",
            ["schedule", .. _inputs, "--to", "csv", "--report", _folder.PathOf("r")]
        );
        string page = File.ReadAllText(_folder.PathOf("r"));

        Assert.Contains("\n1,'=1+1,0,9,<script>,0,", table);
        Assert.Contains("<td>=1+1</td><td>&lt;script&gt;</td><td>2027-03-20T06:00:00Z</td>", page);
        Assert.Contains("UTC, 2027-03-20", page);
        Assert.DoesNotContain("<script", page);
    }

    [Fact]
    public void Without_its_names_a_schedule_is_the_daemon_s_byte_for_byte()
    {
        Repository.Output("fsw", ["pack", .. _inputs, "-o", _folder.PathOf("p")]);
        string ground = Repository.Output("fsw", ["schedule", .. _inputs, "--no-names"]);

        Assert.Contains("\"endUtc\": \"2027-03-20T06:10:00Z\"", ground);
        Assert.Equal(ground, Repository.Output("fswd", "schedule", _folder.PathOf("p")));
    }

    [Fact]
    public void A_violation_has_its_names_and_dates()
    {
        const string Link = """
            "tx": "=1+1", "txTerminal": 0, "rx": 9, "rxTerminal": 0, "start": 0, "end": "2027-03-20T06:11:00Z"
            """;

        var (exitCode, _, errors) = Repository.Run(
            "fsw",
            ["score", .. _inputs, _folder.Write("s.json", $"{{\"links\": [{{{Link}}}]}}")]
        );

        Assert.Equal(1, exitCode);
        Assert.EndsWith(
            "link 1/0 -> 9/0 [0, 660) is not inside a contact window "
                + "(1 = =1+1; 9 = <script>; [0, 660) = 2027-03-20T06:00:00Z to 2027-03-20T06:11:00Z)\n",
            errors
        );
    }

    [Fact]
    public void A_plan_is_cut_and_revised_by_date()
    {
        string[] cut = ["--until", "2027-03-20T06:05:00Z"];
        string[] revises = ["--revises", _folder.PathOf("old"), "--from", "2027-03-20 06:02"];
        Repository.Output("fsw", ["pack", .. _inputs, "--until-s", "300", "-o", _folder.PathOf("old")]);
        Repository.Output("fsw", ["pack", .. _inputs, .. cut, .. revises, "-o", _folder.PathOf("new")]);

        var listed = JsonElement.Parse(Repository.Output("fsw", "inspect", _folder.PathOf("new"), "--json"));
        Assert.Equal("120 300", Values(listed, "frozenUntil", "end"));
        Assert.Contains(
            "--until is 2027-03-19T00:00:00Z, expected a time after the plan's start, 2027-03-20T06:00:00Z",
            Repository.Run("fsw", ["schedule", .. _inputs, "--until", "2027-03-19"]).Errors
        );
    }

    [Fact]
    public void A_route_is_asked_for_and_shown_by_name_and_date()
    {
        string[] route = ["route", .. _inputs, "--from", "=1+1", "--to", "<SCRIPT>", "--at", "2027-03-20T06:01:00Z"];

        var found = JsonElement.Parse(Repository.Output("fsw", [.. route, "--json"]))[0];

        Assert.Equal(
            "9 <script> 60 2027-03-20T06:01:00Z",
            Values(found, "nextHop", "nextHopName", "arrival", "arrivalUtc")
        );
        Assert.EndsWith("2027-03-20T06:01:00Z  =1+1 > <script>\n", Repository.Output("fsw", route));
    }

    private static string Values(JsonElement item, params string[] keys) =>
        string.Join(' ', keys.Select(key => item.GetProperty(key)));
}
