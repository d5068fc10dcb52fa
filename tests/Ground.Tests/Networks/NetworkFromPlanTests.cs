using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;

namespace Fsw.Ground.Tests.Networks;

public class NetworkFromPlanTests
{
    private const string Header = "from,to,start_s,end_s,rate_mbps,owlt\n";

    [Theory]
    [InlineData(Plans.Ion)]
    [InlineData(Plans.Hdtn)]
    [InlineData(Plans.Csv)]
    public void A_draft_has_the_roles_and_bodies_that_a_plan_shows_and_leaves_it_the_rates(string text)
    {
        var (plan, caveats) = Build(text);
        Assert.Equal(
            ["1001 Relay earth 1200", "2001 Source body-2 50.5", "9001 Ground earth 1200"],
            plan.Nodes.Select(node => $"{node.Id} {node.Role} {node.Body} {node.RateMbps}")
        );
        Assert.Empty(caveats);
    }

    [Fact]
    public void A_draft_takes_the_roles_that_it_is_given_and_keeps_the_names()
    {
        var contacts = Plans.Parse(Header + "A,B,0,9,1,0\nB,A,0,9,1,0\nB,C \"3\",0,9,1,0\nC \"3\",B,0,9,1,0");
        var network = NetworkReader.Parse(NetworkDraft.Write(contacts, [(new(1, 1), NodeRole.Ground)]), "n");
        Assert.Equal(
            [NodeRole.Ground, NodeRole.Relay, NodeRole.Source],
            network.Groups.Select(group => group.Template.Role)
        );
        Assert.Equal([("A", 1), ("B", 2), ("C \"3\"", 3)], network.Names);
    }

    [Fact]
    public void A_node_with_only_a_loopback_contact_needs_no_place_in_the_network() =>
        Assert.Equal([1, 2], Build(Header + "1,2,0,9,1,0\n5,5,0,9,1,0").Plan.Nodes.Select(node => node.Id));

    [Fact]
    public void Each_pair_has_the_plan_s_rate_on_board_too()
    {
        var (plan, caveats) = Build(Header + "1,2,0,900,50,0\n1,3,900,1800,10,0\n2,3,0,900,1200,0");
        var flown = new Schedule(
            PackedFile.Pack(plan).Index,
            [
                new(new(1, 0), new(2, 0), 0, 400),
                new(new(2, 0), new(3, 0), 400, 900),
                new(new(1, 0), new(3, 0), 900, 1800),
            ]
        );
        Assert.Equal([50, 1200, 10], flown.Links.OrderBy(timed => timed.Link.StartS).Select(timed => timed.RateMbps));
        Assert.Empty(caveats);
    }

    [Fact]
    public void No_link_is_faster_than_the_plan_says_and_a_slower_one_is_named()
    {
        var (plan, caveats) = Build(Header + "1,2,0,9,50,0\n1,2,20,29,10,0");
        Assert.Equal([new(1, 2, 10)], plan.RateLimits);
        Assert.StartsWith("p:2: scheduled at 10 Mbit/s, not 50", Assert.Single(caveats), StringComparison.Ordinal);
    }

    [Fact]
    public void A_node_s_own_rate_counts_over_the_plan_s() =>
        Assert.Equal(
            [7, 7],
            Build(Header + "1,2,0,9,50,0", draft => draft.Replace("# With no rate_mbps", "rate_mbps = 7 #"))
                .Plan.Nodes.Select(node => node.RateMbps)
        );

    [Fact]
    public void A_link_with_no_rate_in_either_file_is_refused() =>
        Refusal.Says(
            () => Build("from,to,start_s,end_s\n1,2,0,9", draft => draft.Replace("rate_mbps", "#")),
            "p:2: the contact has no rate",
            "rate_mbps for node 1 or 2"
        );

    [Fact]
    public void A_plan_beyond_the_horizon_is_refused_with_the_way_out() =>
        Refusal.Says(() => Build("a contact +0 +99999999 1 2 1"), "p:1: ", "--until-s");

    private static (Plan Plan, string[] Caveats) Build(string text, Func<string, string>? edit = null)
    {
        var contacts = Plans.Parse(text);
        string draft = NetworkDraft.Write(contacts, []);
        var network = NetworkReader.Parse(edit?.Invoke(draft) ?? draft, "n");
        var plan = new PlanInputs(contacts, network).Build();
        return (plan, [.. PlanCaveats.Of(plan, contacts, network)]);
    }
}
