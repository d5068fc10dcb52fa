using Fsw.Ground.ContactPlans;
using Fsw.Support;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.ContactPlans;

public class CsvPlanTests
{
    private const string Hour = "2027-02-20T06:30:00Z: 1>2 0-3600";

    [Theory]
    [InlineData(
        "Passes, week 8 (5\" dish)\n\nFrom Node,To Node,Start Time (UTC),Stop Time (UTC)\n"
            + ",,,\n1,2,2027-02-20 06:30,2027-02-20 07:30\nTotal,,,",
        Hour
    )]
    [InlineData(
        "sep=;\nTX;RX;AOS;LOS;Rate (Mbit/s)\n1;2;20.02.2027 06:30;20.02.2027 07:30;1.200,5",
        Hour + " 1200500000"
    )]
    [InlineData(
        "source\tdest\tstartTime\tendTime\trateBitsPerSec\nipn:1.0\tipn:2.0\t1803105000\t1803108600\t9",
        Hour + " 9"
    )]
    [InlineData(
        "from,to,start,duration,rate,range\n,,UTC,min,kB/s,km\n1,2,2/20/2027 6:30 AM,60,\"1,000\",299792.458",
        Hour + " 8000000 1"
    )]
    [InlineData("to,from,Start date,Start time,Duration\n2,1,20/02/2027,06:30:00,1:00:00", Hour)]
    [InlineData("Date (UTC),from,to,AOS,LOS\n20/02/2027,1,2,6:30,07:30:00", Hour)]
    [InlineData("Date,from,to,start,end\n2027-02-20,1,2,23:30,00:30", "2027-02-20T23:30:00Z: 1>2 0-3600")]
    [InlineData("from,to,start_utc,end_utc\n1,2,46438.2708333,46438.3125", Hour)]
    [InlineData(
        "from,to,start,Start Elevation (deg),end\n1,2,2027-051T12:00:00+05:30,10,\"Feb 20, 2027 07:30 UTC\"",
        Hour
    )]
    [InlineData("from,to,start_s,end_s,rate\n1,2,0.5,60.5,2 Gbps", "1>2 1-60 2000000000")]
    [InlineData("from,to,start,end,Light time\n,,min,min,min\n1,2,0,100,5", "1>2 0-6000  300")]
    [InlineData("from,to,start,end\n1,2,5 min,1 h", "1>2 300-3600")]
    public void A_table_is_read_however_it_was_saved(string text, string meaning) =>
        Assert.Equal(meaning, Plans.Show(text));

    [Fact]
    public void An_access_report_names_its_pairs_in_titles_and_its_statistics_are_no_windows()
    {
        const string Text = """
            Satellite-Relay:  Access Summary Report

            Relay-To-Goldstone
            ------------------
                Access        Start Time (UTCG)           Stop Time (UTCG)        Duration (sec)
                ------    ------------------------    ------------------------    --------------
                     1    20 Feb 2027 06:30:00.000    20 Feb 2027 06:40:00.750           600.750

            Global Statistics
            Min Duration    1    20 Feb 2027 06:30:00.000    20 Feb 2027 06:40:00.750    600.750

            Relay-To-Canberra
                Access        Start Time (UTCG)           Stop Time (UTCG)        Duration (sec)
                     1    20 Feb 2027 07:29:59.250    20 Feb 2027 07:40:00.000           600.750
            """;
        Assert.Equal("2027-02-20T06:30:00Z: 3>2 0-600; 3>1 3600-4200", Plans.Show(Text));
        Assert.Contains(Plans.Parse(Text).Notes, note =>
            note.EndsWith("Canberra=1, Goldstone=2, Relay=3", StringComparison.Ordinal)
        );
        Assert.Equal(
            "2027-02-20T06:30:00Z: 7>8 0-600; 7>9 3600-4200",
            Plans.Show(Text, new() { Nodes = [("relay", 7), ("Goldstone", 8), ("Canberra", 9)] })
        );
        Refusal.Says(
            () => Plans.Parse(Text, new() { Nodes = [("Relay", 7), ("Goldstone", 8)] }),
            "p:14: ",
            "--node \"Canberra=NUMBER\""
        );
    }

    [Fact]
    public void A_day_and_month_that_could_be_swapped_are_settled_by_another_row_or_by_the_operator()
    {
        const string Text = "from,to,start,end\n1,2,03/04/2027 00:00,03/04/2027 00:01";
        Refusal.Says(() => Plans.Parse(Text), "p:2: ", "03/04/2027", "--date-order");
        Assert.Equal("2027-03-04T00:00:00Z: 1>2 0-60", Plans.Show(Text, new() { DateOrder = DateOrder.Mdy }));
        Assert.StartsWith(
            "2027-04-03T",
            Plans.Show(Text + "\n1,2,13/04/2027 00:00,13/04/2027 00:01"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_window_above_the_header_is_not_dropped_silently() =>
        Assert.StartsWith(
            "p:2: line 1 looks like a window",
            Assert.Single(Plans.Parse("1,2,0,9\nfrom,to,start,end\n1,2,20,29").Notes),
            StringComparison.Ordinal
        );

    [Fact]
    public void Windows_between_two_stray_quotes_are_not_dropped_silently() =>
        Assert.Contains(
            Plans.Parse("from,to,start,end,note\n1,2,0,9,\"tall\n1,2,20,29,\n1,2,40,49,dish 7\"").Notes,
            note => note.StartsWith("p:2: a cell in quotes runs over", StringComparison.Ordinal)
        );

    [Fact]
    public void A_meaning_for_a_heading_that_the_table_lacks_is_noted() =>
        Assert.StartsWith(
            "p:1: --column names \"Rate(Mbps)\"",
            Assert.Single(
                Plans
                    .Parse(
                        "from,to,start,end,Rate (Mbps)\n1,2,0,9,5",
                        new() { Columns = [("Rate(Mbps)", "rate_kbps")] }
                    )
                    .Notes
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_duration_that_disagrees_with_the_times_is_noted() =>
        Assert.StartsWith(
            "p:3: the duration is not",
            Assert.Single(Plans.Parse("from,to,start,end,duration_s\n1,2,0,60,60\n1,2,120,180,95").Notes),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_mark_that_could_part_thousands_is_settled_by_the_operator()
    {
        const string Text = "from;to;start_s;end_s\n1;2;0;2,000";
        Refusal.Says(() => Plans.Parse(Text), "p:2: ", "--decimal");
        Assert.Equal(
            ("1>2 0-2000", "1>2 0-2"),
            (
                Plans.Show(Text, new() { DecimalMark = DecimalMark.Point }),
                Plans.Show(Text, new() { DecimalMark = DecimalMark.Comma })
            )
        );
    }

    [Theory]
    [InlineData("from,to,start,end,Rate\n1,2,0,9,5", "Rate", "rate_bytes_per_s", "1>2 0-9 40")]
    [InlineData("FROM,TO,START,END,RATE (MB/S)\n1,2,0,9,5", "RATE (MB/S)", "rate_mbps", "1>2 0-9 5000000")]
    [InlineData("date,from,to,start,duration_s\n2027-02-20,1,2,0630,60", "start", "start_s", "1>2 630-690")]
    [InlineData("from,Dish,start,end\n1,2,0,9", "Dish", "to", "1>2 0-9")]
    [InlineData("from,to,start,duration_s\n1,2,46438.2708333,3600", "start", "start_serial", Hour)]
    [InlineData("from,to,start (TAI),duration_s\n1,2,2027-02-20 06:30,3600", "start (TAI)", "start_utc", Hour)]
    public void A_column_that_is_unclear_is_settled_by_the_operator(
        string text,
        string heading,
        string meaning,
        string result
    )
    {
        Refusal.Says(() => Plans.Parse(text), "--column", heading);
        Assert.Equal(result, Plans.Show(text, new PlanSettings { Columns = [(heading, meaning)] }));
    }

    [Theory]
    [InlineData("1,2,0,9,12,5", "found 6 cells, expected 5")]
    [InlineData("1,2,,9,1", "start is \"\"")]
    [InlineData("1,2,1.80311E+09,1.80312E+09,1", "cut short")]
    [InlineData("1,2", "start is \"\"")]
    [InlineData("1,2,0,9,n/a", "rate_mbps is \"n/a\"")]
    [InlineData("#N/A,2,0,9,1", "the node \"#N/A\"")]
    [InlineData("1O,2,0,9,1", "the node \"1O\"")]
    [InlineData("1,2,0,9,0", "the rate is 0")]
    [InlineData("1;2;0;9;1", "start is \"\"")]
    public void A_damaged_row_is_refused_and_not_skipped(string row, string cause) =>
        Refusal.Says(() => Plans.Parse($"from,to,start,end,rate_mbps\n1,2,0,9,1\n\n{row}"), "p:4: ", cause);
}
