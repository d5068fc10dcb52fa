using System.Text.RegularExpressions;
using Fsw.Ground.Networks;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using static Fsw.Ground.Tests.Networks.TwoFiles;

namespace Fsw.Ground.Tests.Networks;

public class TrafficNetworkTests
{
    private const string Chain = Header + "1,5,0,900,100,1\n5,6,0,900,100,1\n6,9,0,900,100,1\n9,6,0,900,10,1\n";

    [Fact]
    public void Every_key_reaches_the_packed_plan()
    {
        string network = With(
            Traffic,
            "source",
            "produces_mbps = 7.5, buffer_tbit = 2, laser = { on_s = 60, in_s = 600 }"
        );
        const string Bursts = """
            bursts = [
              { node = "alba", at = 5, due = 500, gbit = 0.1 },
              { node = 9, to = 6, at = 0, due = 2000, gbit = 3, weight = 2 },
            ]
            """;

        var files = Build(Chain, "wait_price_per_h = 0.05\nmin_link_s = 50\n" + network + Bursts);

        var (plan, source) = (files.Plan, files.Node(1));
        Assert.Equal(
            (PlanModel.Traffic, 0.05, 50, 0.0),
            (plan.Model, plan.WaitPricePerH, plan.MinLinkS, plan.Fairness)
        );
        Assert.Equal((2.0, new LaserLimit(60, 600)), (source.BufferTbit, source.Laser));
        Assert.Equal([new(0, 7.5)], source.Production!);
        Assert.Null(files.Node(5).Production);
        Assert.Equal(
            [(500, 10, null), (2000, 2, 6)],
            plan.Bursts.Select(burst => (burst.DueS, burst.Weight, burst.To))
        );
        Assert.Equal([new(1, 5, 0.1), new(9, 0, 3)], plan.Bursts.SelectMany(burst => burst.Parts));
        Assert.Equal([(1, 5), (5, 6), (6, 9), (9, 6)], plan.Windows.Select(window => (window.Tx, window.Rx)));
        Assert.Empty(files.Notes);
    }

    [Fact]
    public void A_source_that_produces_nothing_is_not_endless() =>
        Assert.Equal([], Build(Chain, With(Traffic, "source", "produces_mbps = 0")).Node(1).Production!);

    [Fact]
    public void Spans_of_production_add_to_each_other_and_to_the_steady_rate()
    {
        const string Keys =
            "produces_mbps = 0.1, "
            + "produces = [{ start = 20, end = 40, gbit = 2 }, { start = 10, end = 30, mbps = 0.2 }]";

        var steps = Build(Chain, With(Traffic, "relay", Keys)).Node(5).Production!;

        Assert.Equal([new(0, 0.1), new(10, 0.1 + 0.2), new(20, 0.1 + 0.2 + 100), new(30, 100.1), new(40, 0.1)], steps);
    }

    [Fact]
    public void A_window_has_its_own_rate_which_only_a_node_s_rate_lowers()
    {
        const string Contacts =
            Header + "1,9,0,9,1000,0.5\n1,9,9,20,100,1\n1,5,0,9,1000,1\n1,5,9,20,100,1\n1,5,20,30,,1";
        var plan = Build(Contacts, With(Traffic, "relay", "rate_mbps = 500")).Plan;

        Assert.Equal([500, 100, 500, 500, 100], plan.Windows.Select(new PlanIndex(plan).ExpectedMbps));
    }

    [Theory]
    [InlineData("0,900,100,1\n1,9,200,300,500,1", "0-200 100|200-300 500|300-900 100")]
    [InlineData("0,900,500,1\n1,9,200,300,100,1", "0-900 500")]
    [InlineData("0,500,100,1\n1,9,200,900,100,1", "0-500 100|500-900 100")]
    [InlineData("0,500,500,0.1\n1,9,200,900,100,1", "0-200 500|200-900 100")]
    [InlineData("0,50,1,1\n1,9,10,40,2,1\n1,9,20,60,3,1\n1,9,70,80,1,1", "0-10 1|10-20 2|20-60 3|70-80 1")]
    public void Of_overlapping_windows_the_one_that_carries_more_keeps_the_shared_time(string rows, string expected)
    {
        var (plan, notes) = Build($"{Header}1,9,{rows}", Traffic);

        Assert.Equal(expected, string.Join('|', plan.Windows.Select(w => $"{w.StartS}-{w.EndS} {w.RateMbps}")));
        Assert.StartsWith("p:3: two contacts from 1 to 9 overlap", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_source_that_only_receives_stays_in_the_plan() =>
        Assert.Equal([1, 2, 9], Build(Header + "1,9,0,9,1,1\n9,2,0,9,1,1", Traffic).Plan.Nodes.Select(node => node.Id));

    [Fact]
    public void A_spacecraft_with_no_contact_stays_in_a_follow_on_plan_if_it_may_hold_data()
    {
        var first = Build(
            Chain + "2,8,0,9,1,1",
            Traffic + "bursts = [{ node = 2, at = 5, due = 5000, gbit = 1 }]"
        ).Plan;

        var next = Build(Header + "6,9,0,900,100,1", Traffic, previous: new Schedule(new(first), [])).Plan;

        Assert.Equal([2, 5, 6, 9], next.Nodes.Select(node => node.Id));
    }

    [Theory]
    [InlineData("wait_price_per_h = 1\n", "", "n:1: wait_price_per_h belongs to the traffic model")]
    [InlineData("min_link_s = 0\n", "", "n:1: min_link_s belongs to the traffic model")]
    [InlineData("bursts = []\n", "", "n:1: bursts belongs to the traffic model")]
    [InlineData("takes = \"t.csv\"\n", "", "n:1: takes belongs to the traffic model")]
    [InlineData("", "produces_mbps = 1", "n:2: produces_mbps belongs to the traffic model")]
    [InlineData("", "produces = []", "n:2: produces belongs to the traffic model")]
    [InlineData("", "laser = { on_s = 1, in_s = 2 }", "n:2: laser belongs to the traffic model")]
    [InlineData("", "buffer_tbit = 1", "n:2: only a relay has a buffer_tbit; for a source's")]
    public void A_traffic_key_without_the_model_says_what_to_add(string top, string ofSource, string cause)
    {
        string nodes = ofSource.Length > 0 ? With(Nodes, "source", ofSource) : Nodes;
        Refusal.Says(() => NetworkReader.Parse(top + nodes, "n"), cause, "add model = \"traffic\" at the top");
    }

    [Theory]
    [InlineData("ground", "produces_mbps = 1", "n:5: only a source or a relay has a produces_mbps")]
    [InlineData("ground", "buffer_tbit = 1", "n:5: only a relay or a source has a buffer_tbit")]
    [InlineData("source", "produces_mbps = -1", "n:3: produces_mbps is -1, expected a number from 0")]
    [InlineData("source", "laser = { on_s = 1 }", "n:3: \"in_s\" is missing in [nodes.laser]")]
    [InlineData("source", "laser = { on_s = 0, in_s = 9 }", "n:3: on_s is 0, expected a whole number from 1")]
    [InlineData("source", "produces = [{ start = 5, end = 5, mbps = 1 }]", "end is 5, expected a whole number from 6")]
    [InlineData("source", "produces = [{ start = 0, end = 5 }]", "needs either mbps or gbit")]
    [InlineData("source", "produces = [{ start = 0, end = 5, mbps = 1, gbit = 1 }]", "and not both")]
    public void A_mistake_in_a_node_is_refused_with_its_line(string role, string keys, string cause) =>
        Refusal.Says(() => NetworkReader.Parse(With(Traffic, role, keys), "n"), cause);

    [Theory]
    [InlineData("node = 3, at = 0, due = 9, gbit = 1", "node is 3, which no [[nodes]] table has")]
    [InlineData("node = \"Cora\", at = 0, due = 9, gbit = 1", "node is \"Cora\", which no [[nodes]] table has")]
    [InlineData("node = 1, at = 9, due = 9, gbit = 1", "the burst is due at second 9, expected a second after")]
    [InlineData("node = 1, at = 0, due = 9, gbit = 0", "gbit is 0, expected a number from")]
    [InlineData("node = 1, at = 0, due = 9, gbit = 1, weight = -1", "weight is -1")]
    [InlineData("node = 1, at = 0, gbit = 1", "\"due\" is missing")]
    [InlineData("node = 9, at = 0, due = 9, gbit = 1", "the burst is at station 9; add to =")]
    [InlineData("node = 9, to = 3, at = 0, due = 9, gbit = 1", "to is 3, which no [[nodes]] table has")]
    [InlineData("node = 5, to = 9, at = 0, due = 9, gbit = 1", "to is station 9, expected a spacecraft")]
    [InlineData("node = 5, to = 5, at = 0, due = 9, gbit = 1", "the burst goes to node 5, where it already is")]
    [InlineData("node = 1, to = 5, at = 0, due = 9, gbit = 1", "the burst is at source 1, and only a station or a")]
    public void A_mistake_in_a_burst_is_refused_with_its_line(string keys, string cause) =>
        Refusal.Says(() => NetworkReader.Parse($"{Traffic}bursts = [{{ {keys} }}]", "n"), $"n:7: {cause}");

    [Theory]
    [InlineData("node = 2, at = 0", 0, "n:7: a burst is left out, since node 2 has no contact")]
    [InlineData("node = 9, to = 2, at = 0", 0, "n:7: a burst is left out, since node 2 has no contact")]
    [InlineData("node = 1, at = 900", 1, "n:7: a burst cannot be sent, since the plan ends at second 900")]
    public void A_burst_that_cannot_be_served_is_noted(string keys, int keptBursts, string note)
    {
        var (plan, notes) = Build(Chain, $"{Traffic}bursts = [{{ {keys}, due = 5000, gbit = 1 }}]");

        Assert.Equal(keptBursts, plan.Bursts.Count);
        Assert.StartsWith(note, Assert.Single(notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("buffer_tbit = 1", "n:4: node 1 has endless data, so its buffer_tbit is ignored")]
    [InlineData("laser = { on_s = 600, in_s = 60 }", "n:4: node 1 has a laser whose on_s fills its in_s")]
    [InlineData("laser = { on_s = 60, in_s = 600 }", "n:4: node 1 has a laser whose on_s is below min_link_s")]
    public void A_figure_that_is_unlikely_to_be_meant_is_noted(string keys, string note)
    {
        string[] notes = Build(Chain, "min_link_s = 100\n" + With(Traffic, "source", keys)).Notes;
        Assert.StartsWith(note, Assert.Single(notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1,5,0,9,1,1\n5,6,0,9,1,1\n6,9,0,9,1,1")]
    [InlineData("1,5,0,9,1,1\n5,6,0,9,1,1\n6,9,0,9,1,1\n5,1,0,9,1,1\n6,5,0,9,1,1\n9,6,0,9,1,1")]
    public void A_traffic_draft_finds_a_chain_of_relays(string rows)
    {
        var (plan, notes) = Build(Header + rows, Draft(Header + rows, PlanModel.Traffic));

        Assert.Equal(PlanModel.Traffic, plan.Model);
        Assert.Equal("Source Relay Relay Ground", string.Join(' ', plan.Nodes.Select(node => node.Role)));
        Assert.Empty(notes);
    }

    [Fact]
    public void The_examples_in_a_traffic_draft_work_once_they_are_no_comments()
    {
        const string Contacts = Header + "1,9,0,9000,1,1";
        string draft = Regex.Replace(Draft(Contacts, PlanModel.Traffic), @"(?m)^# (?=\w+ = |\[\[)", "");

        var files = Build(Contacts, draft);

        Assert.Equal((1, 120, 1200), (files.Plan.Bursts.Count, files.Plan.MinLinkS, files.Node(1).Laser?.OnS));
        Assert.Empty(files.Notes);
    }

    [Fact]
    public void A_paper_draft_mentions_the_traffic_model() =>
        Assert.Contains("--model traffic", Draft(Chain, PlanModel.Paper), StringComparison.Ordinal);

    private static string Draft(string contacts, PlanModel model) =>
        NetworkDraft.Write(Plans.Parse(contacts), [], model);
}
