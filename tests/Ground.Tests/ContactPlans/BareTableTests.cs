using Fsw.Ground.ContactPlans;
using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

/// <summary>Tables that lack a header, or a column for a node.</summary>
public class BareTableTests
{
    private static readonly PlanSettings Paired = new() { Pairs = [("1", "9")] };

    [Theory]
    [InlineData("AOS,LOS\n0,9", "--pair FROM,TO")]
    [InlineData("Station,AOS,LOS\n9,0,9", "--sender NODE")]
    [InlineData("from,Dish,AOS,LOS\n1,9,0,9", "--receiver NODE")]
    [InlineData("0 9 125", "--columns")]
    public void A_refusal_names_the_option_that_helps(string text, string option) =>
        Refusal.Says(() => Plans.Parse(text), "p:1: ", option);

    [Theory]
    [InlineData("AOS,LOS\n0,9", "1", "9")]
    [InlineData("Ground Station,AOS,LOS\n9,0,9", "1", null)]
    [InlineData("Satellite,AOS,LOS\n1,0,9", null, "9")]
    [InlineData("Station,Satellite,AOS,LOS\n9,1,0,9", null, null)]
    [InlineData("Observer,Target,AOS,LOS\n9,1,0,9", null, null)]
    [InlineData("Satellite: 1\nStation: 9 (north)\nAOS,LOS\n0,9", null, null)]
    public void Each_node_may_come_from_a_column_a_label_or_the_operator(string text, string? sender, string? receiver)
    {
        var plan = Plans.Parse(text, new() { Sender = sender, Receiver = receiver });
        Assert.Equal("1>9 0-9", Plans.Show(plan));
        Assert.Empty(plan.Notes);
    }

    [Theory]
    [InlineData("2031/05/06-07:00:00 2031/05/06-07:05:00 125")]
    [InlineData("2031-05-06 07:00:00 2031-05-06 07:05:00 125")]
    [InlineData("6 May 2031 7:00 AM\t6 May 2031 7:05 AM 125")]
    [InlineData("Week 19, UTC+2\n# start end rate\n2031-05-06 09:00,2031-05-06 09:05,125")]
    [InlineData("Anfang;Ende;Durchsatz\n06.05.2031 07:00;06.05.2031 07:05;125,0")]
    [InlineData("1935817200   1935817500   125")]
    public void Named_columns_stand_for_a_header(string text) =>
        Assert.Equal(
            "2031-05-06T07:00:00Z: 1>9 0-300 1000",
            Plans.Show(text, Paired with { Header = ["start", "end", "rate (bytes/s)"] })
        );

    [Fact]
    public void Columns_may_be_named_by_number() =>
        Assert.Equal(
            "1>9 5-65",
            Plans.Show("a 5 1", Paired with { Columns = [("2", "start_s"), ("3", "duration_min")] })
        );

    [Theory]
    [InlineData("0 9 1 7", "p:1: found 4 cells, expected 3")]
    [InlineData("0 9 1\nsoon 19 1", "p:2: start is \"soon\"")]
    public void A_row_that_does_not_fit_the_named_columns_is_refused(string text, string error) =>
        Refusal.Says(() => Plans.Parse(text, Paired with { Header = ["start", "end", "rate_bps"] }), error);

    [Fact]
    public void A_pair_does_not_replace_the_nodes_that_a_table_names()
    {
        var plan = Plans.Parse("Target: 3\nObserver: 4\nstart,end\n0,9", Paired);
        Assert.Equal("3>4 0-9", Plans.Show(plan));
        Assert.StartsWith("p:4: the table names its own nodes", Assert.Single(plan.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("from,to,start,end,end\n1,2,0,9,7", "\"end\" is repeated, in columns 4 and 5")]
    [InlineData("from,to,Start date,Start,Start,end\n1,2,,0,3,9", "\"Start\" is repeated, in columns 4 and 5")]
    public void A_repeated_heading_is_refused_until_one_is_ignored(string text, string error)
    {
        Refusal.Says(() => Plans.Parse(text), error, "--column 5=ignore");
        Assert.Equal("1>2 0-9", Plans.Show(text, new() { Columns = [("5", "ignore")] }));
    }

    [Fact]
    public void A_name_is_one_node_however_its_accents_are_stored()
    {
        const string Text = "from,to,start,end\nOwl,Almeri\u0301a,0,9\nOwl,Almer\u00EDa,20,29";
        Assert.Equal("2>1 0-9; 2>1 20-29", Plans.Show(Text));
        Assert.Equal("Almer\u00EDa", Plans.Parse(Text).Names[1]);
        Assert.Equal("3>7 0-9; 3>7 20-29", Plans.Show(Text, new() { Nodes = [("Owl", 3), ("ALMERI\u0301A", 7)] }));
    }
}
