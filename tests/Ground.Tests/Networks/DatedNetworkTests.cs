using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Networks;

/// <summary>Names and dates in the network file, beside a plan that runs from 06:00 to 07:00.</summary>
public class DatedNetworkTests
{
    private const string Burst = "[[bursts]]\nnode = 1\ngbit = 5\n";
    private const string Outage = "[[outages]]\nnode = 9\n";

    private readonly List<string> _notes = [];

    [Theory]
    [InlineData("2027-03-20T06:10:00Z", "2027-03-20T06:20:00Z")]
    [InlineData("2027-03-20T08:10:00+02:00", "2027-03-20T06:20:00")]
    [InlineData("\"20 Mar 2027 06:10\"", "'2027-079T06:20:00'")]
    [InlineData("600", "2027-03-20 06:20:00")]
    [InlineData("2027-03-20T06:10:00Z", "1200")]
    public void Names_and_dates_give_the_very_plan_that_numbers_give(string start, string end)
    {
        static string Network(string alba, string bora, string start, string end) =>
            $$"""
                {{TwoFiles.With(
                    TwoFiles.Traffic,
                    "source",
                    $"produces = [{{ start = {start}, end = {end}, gbit = 9 }}]"
                )}}
                pins = [{ tx = {{alba}}, rx = 9, start = {{start}}, end = {{end}} }]
                outages = [{ node = {{bora}}, start = {{start}}, end = {{end}} }, { node = 9, start = 0, end = 5 }]
                bursts = [{ node = {{bora}}, at = {{start}}, due = {{end}}, gbit = 5 }]
                """;

        var plan = Build(Network("'alba'", "'BORA'", start, end));

        Assert.Equal(PackedPlan.Pack(Build(Network("1", "2", "600", "1200"))), PackedPlan.Pack(plan));
        Assert.Equal(new(new(1, 0), new(9, 0), 600, 1200), Assert.Single(plan.Pins));
        Assert.Empty(_notes);
    }

    [Fact]
    public void What_is_dated_outside_the_plan_is_cut_or_left_out_with_a_note()
    {
        const string Produces = "produces = [{ start = 2027-03-20T05:50:00Z, end = 2027-03-20T06:10:00Z, gbit = 12 }]";
        var plan = Build(
            $$"""
            {{TwoFiles.With(TwoFiles.Traffic, "source", Produces)}}
            pins = [{ tx = 1, rx = 9, start = 2027-03-21T06:00:00Z, end = 2027-03-21T06:10:00Z }]
            bursts = [{ node = 1, at = 2027-03-19T06:00:00Z, due = 2027-03-20T06:00:00Z, gbit = 5 }]
            outages = [{ node = 9, start = 1999-01-01, end = 2027-03-20T06:01:00.2Z }]
            """
        );

        Assert.Empty(plan.Pins);
        Assert.Empty(plan.Bursts);
        Assert.Equal(new(9, null, 0, 61), Assert.Single(plan.Outages));
        Assert.Equal([new(0, 10), new(600, 0)], plan.Nodes[0].Production!);
        Assert.Equal(
            [
                "n:3: a span of produces that has begun counts from the plan's start, 2027-03-20T06:00:00Z",
                "n:8: a pin after the plan's end, 2027-03-20T07:00:00Z, is left out",
                "n:10: an outage that has begun counts from the plan's start, 2027-03-20T06:00:00Z",
                "n:9: a burst before the plan's start, 2027-03-20T06:00:00Z, is left out",
            ],
            _notes
        );
    }

    [Fact]
    public void A_burst_that_one_plan_has_delivered_is_in_none_of_those_that_follow()
    {
        const string Network = $"{TwoFiles.Traffic}{Burst}at = 2027-03-20T06:01:00Z\ndue = 2027-03-20T12:00:00Z";

        var first = PackedFile.Solve(Build(Network) with { BudgetSteps = 1000 });
        var second = PackedFile.Solve(Build(Network, hour: 7, first) with { BudgetSteps = 0 });
        var third = Build(Network, hour: 8, second);

        Assert.Equal([1, 0, 0], [first.Plan.Bursts.Count, second.Plan.Bursts.Count, third.Bursts.Count]);
    }

    [Fact]
    public void A_later_table_makes_an_exception_by_name()
    {
        const string Exception = "  { ids = 'bora', role = 'source', body = 'earth', slew_deg_s = 7 },\n]";

        var network = NetworkReader.Parse(TwoFiles.Nodes.Replace("\n]", $"\n{Exception}"), "n");

        Assert.Equal([2, 7], [network.FindNode(1)!.SlewDegPerS, network.FindNode(2)!.SlewDegPerS]);
        Assert.Equal("Bora", network.NodeNames.NameOf(2));
    }

    [Fact]
    public void A_number_means_its_node_even_if_it_is_another_s_name()
    {
        string network = TwoFiles.Nodes.Replace("\"Alba\"", "\"9\"") + Outage + "start = 0\nend = 5";

        Assert.Equal(9, Assert.Single(Build(network).Outages).Node);
    }

    [Theory]
    [InlineData("[[outages]]\nnode = 'Alva'\nstart = 0\nend = 5", "n:8: node is \"Alva\"", "did you mean \"Alba\"?")]
    [InlineData($"{Outage}start = 'soon'\nend = 5", "n:9: start is \"soon\"", "or a time such as")]
    [InlineData($"{Outage}start = '03/04/2027 06:00'\nend = 5", "n:9: start is", "or a time such as")]
    [InlineData($"{Outage}start = 2027-03-21\nend = 2027-03-20", "n:10: end is 2027-03-20T00:00:00Z", "after start")]
    [InlineData($"{Burst}at = 2027-03-20T06:10:00Z\ndue = 60", "n:11: due is second 60", "after at")]
    public void A_wrong_name_or_date_is_refused_at_its_line(string tables, string found, string advice) =>
        Refusal.Says(() => Build(TwoFiles.Traffic + tables), found, advice);

    [Fact]
    public void A_date_needs_a_plan_with_a_start() =>
        Refusal.Says(
            () =>
                TwoFiles.Build(
                    $"{TwoFiles.Header}1,9,0,60,1,1",
                    $"{TwoFiles.Nodes}{Outage}start = 0\nend = 2027-03-20"
                ),
            "n:9: end is a date",
            "--epoch"
        );

    [Fact]
    public void Two_forms_of_one_name_are_not_two_nodes() =>
        Refusal.Says(
            () => NetworkReader.Parse(TwoFiles.Nodes.Replace("Alba", "\u00ED").Replace("Bora", "I\u0301"), "n"),
            "nodes 1 and 2 are both called"
        );

    [Fact]
    public void An_ephemeris_is_for_a_node_by_name()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("e.toml", "sites = [{ id = 'hilltop', latitude_deg = 1, longitude_deg = 2 }]");

        Assert.Equal([9], EphemerisFile.Read(path, new([("Hilltop", 9)])).Trajectories.Keys);
    }

    private Plan Build(string network, int hour = 6, Schedule? previous = null)
    {
        string times = $"2027-03-20T{hour:00}:00:00Z,2027-03-20T{hour + 1:00}:00:00Z";
        var contacts = Plans.Parse($"from,to,start,end,rate_mbps\n1,9,{times},1000\n2,9,{times},1000\n");
        return new PlanInputs(contacts, NetworkReader.Parse(network, "n"), Previous: previous)
        {
            Note = _notes.Add,
        }.Build();
    }
}
