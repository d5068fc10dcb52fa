using static Fsw.Ground.Tests.Networks.TwoFiles;

namespace Fsw.Ground.Tests.Networks;

public class PlanCaveatsTests
{
    private const string Plain = Header + "1,9,0,9,100,1\n";

    [Theory]
    [InlineData("1,9,10,19,500,1", "p:3: scheduled at 100 Mbit/s, not 500")]
    [InlineData("1,9,10,19,100,0.5", "p:3: a contact with a confidence of 0.5 is scheduled as certain")]
    [InlineData("5,6,0,9,100,1", "p:3: the window from relay 5 to relay 6 is ignored")]
    [InlineData("9,1,0,9,100,1", "p:3: the upward window from 9 to 1 is ignored")]
    [InlineData("5,2,0,9,100,1", "p:3: the upward window from 5 to 2 is ignored")]
    public void What_only_the_traffic_model_heeds_is_noted_only_without_it(string row, string note)
    {
        string found = Assert.Single(Build(Plain + row, Nodes).Notes);

        Assert.StartsWith(note, found, StringComparison.Ordinal);
        Assert.EndsWith("; model = \"traffic\" would heed it", found, StringComparison.Ordinal);
        Assert.Empty(Build(Plain + row, Traffic).Notes);
    }

    [Fact]
    public void A_contact_that_is_flown_faster_than_its_rate_is_noted()
    {
        static string Rated(string network) => network.Replace("slew_deg_s", "rate_mbps = 500, slew_deg_s");
        const string Contacts = Plain + "1,9,10,19,1000,1";

        Assert.StartsWith(
            "p:2: the contact's rate of 100 Mbit/s is ignored, and it is scheduled at its nodes' 500; model",
            Assert.Single(Build(Contacts, Rated(Nodes)).Notes),
            StringComparison.Ordinal
        );
        Assert.Empty(Build(Contacts, Rated(Traffic)).Notes);
    }

    [Fact]
    public void A_plan_whose_contacts_go_both_ways_gets_one_note()
    {
        (int Tx, int Rx)[] pairs = [(1, 5), (2, 5), (1, 9), (5, 9), (6, 8)];
        var rows = pairs.Select(pair => $"{pair.Tx},{pair.Rx},0,9,100,1\n{pair.Rx},{pair.Tx},0,9,2,0.5\n");

        Assert.Equal(
            ["p:3: the upward window from 5 to 1 is ignored; model = \"traffic\" would heed it (and 4 more)"],
            Build(Header + string.Concat(rows), Nodes).Notes
        );
    }

    [Theory]
    [InlineData("1,2,0,9,1,1", "p:3: the window from source 1 to source 2 is ignored; only a relay passes data on")]
    [InlineData("8,9,0,9,1,1", "p:3: the window from station 8 to station 9 is ignored")]
    public void What_no_model_heeds_is_noted_in_both(string row, string note) =>
        Assert.All([Nodes, Traffic], network => Assert.Equal([note], Build(Plain + row, network).Notes));

    [Fact]
    public void A_window_with_no_confidence_is_kept_for_a_link_to_run_through_and_is_noted()
    {
        var (plan, notes) = Build(Plain + "1,9,9,20,100,0", Traffic);

        Assert.Equal([1, 0], plan.Windows.Select(window => window.Confidence));
        Assert.Equal(["p:3: a contact with a confidence of 0 carries no data"], notes);
    }

    [Fact]
    public void A_plan_that_only_leads_up_is_noted_unless_a_burst_goes_up()
    {
        const string Upward = Header + "9,1,0,9,100,1";

        Assert.Contains("no contact leads", Assert.Single(Build(Upward, Traffic).Notes), StringComparison.Ordinal);
        Assert.Empty(Build(Upward, Traffic + "bursts = [{ node = 9, to = 1, at = 0, due = 9, gbit = 1 }]").Notes);
    }
}
