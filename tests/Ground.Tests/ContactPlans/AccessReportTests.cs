using System.Text;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

/// <summary>The reports of STK and GMAT.</summary>
public class AccessReportTests
{
    private const string Day = "2031-05-06T07:00:00Z: ";

    private const string Accesses = """
        ----------------
                          Access        Start Time (UTCG)          Stop Time (UTCG)        Duration (sec)
                          ------    -----------------------    -----------------------    --------------
                               1    6 May 2031 07:00:00.000    6 May 2031 07:05:00.000           300.000

        Global Statistics
        -----------------
        Min Duration           1    6 May 2031 07:00:00.000    6 May 2031 07:05:00.000           300.000
        Max Elevation          1    6 May 2031 07:00:00.000    6 May 2031 07:05:00.000           300.000
        Total Duration                                                                           300.000
        """;

    private const string Export = """
        "Access","Start Time (UTCG)","Stop Time (UTCG)","Duration (sec)"
        1,6 May 2031 07:00:00.000,6 May 2031 07:05:00.000,300.000

        Statistics
        "Min Duration",1,6 May 2031 07:00:00.000,6 May 2031 07:05:00.000,300.000
        "Mean Duration",,,,300.000

        """;

    private const string Legacy = """
        Target: Owl

        Observer: GS1
        There are no contact events in the time interval 06 May 2031 00:00:00.000 to 07 May 2031 00:00:00.000.

        Number of events : 0

        Observer: Dish
        Start Time (UTC)            Stop Time (UTC)               Duration (s)
        06 May 2031 07:00:00.000    06 May 2031 07:05:00.000      300.00000000

        Number of events : 1

        Observer: GS2
        There are no contact events in the time interval 06 May 2031 00:00:00.000 to 07 May 2031 00:00:00.000.

        Observer: Mast
        Start Time (UTC)            Stop Time (UTC)               Duration (s)
        06 May 2031 08:00:00.000    06 May 2031 08:01:00.000      60.00000000

        Number of events : 1
        """;

    // 2031-05-06T07:00 is Julian date 2462992.79166667, from which GMAT takes 2430000.
    private const string Samples = """
        Target: Owl

        Pass Number     Observer     Time (UTC-MJD)     Azimuth (deg)     Range (km)       Range Rate (km/s)
        -----------     --------     --------------     -------------     ------------     -----------------
                  1         Dish     32992.79166667        173.586003     1000.000000              0.094483
                  1         Dish     32992.79305556        171.639909     299792.458              0.123194
                  1         Dish     32992.79513889        169.701475     2000.000000              0.151726

                  2         Mast     32992.83333333        249.687221     149896.229             -1.091156
                  2         Mast     32992.83402778        248.605623     1000.000000             -1.081086
        """;

    private static readonly PlanSettings Numbered = new()
    {
        Nodes = [("Owl", 1), ("Lark", 2), ("Dish", 8), ("Mast", 9)],
    };

    [Theory]
    [InlineData("Facility-Dish-To-Satellite-Owl:  Access Summary Report\n\nDish-To-Owl")]
    [InlineData("Satellite-Owl-To-Facility-Dish:  Access Summary Report\n\nOwl-To-Dish")]
    [InlineData("Place-Dish-To-Satellite-Owl:  Access Summary Report")]
    [InlineData("Target-Dish-Sensor-Cone-To-Satellite-Owl-Sensor-Cone:  Access Summary Report\n\nCone-To-Cone")]
    [InlineData("Facility-Dish-Sensor-S-Receiver-R-To-Satellite-Owl-Transmitter-T:  Access\n\nR-To-T")]
    [InlineData("Facility/Dish-To-Satellite/Owl/Sensor/Camera")]
    [InlineData("*/Facility/Dish to /Application/STK/Scenario/Demo/Satellite/Owl")]
    [InlineData("Facility-Dish-To-Satellite-Owl")]
    public void A_station_receives_whichever_object_stands_first(string titles)
    {
        var plan = Plans.Parse($"      5 May 2031 12:00:00\n{titles}\n{Accesses}", Numbered);
        Assert.Equal(Day + "1>8 0-300", Plans.Show(plan));
        Assert.Equal([8], plan.Stations);
    }

    [Fact]
    public void Reports_may_follow_each_other_and_have_pairs_with_no_access()
    {
        const string Text = $"""
            5 May 2031 12:00:00
            Facility-Dish-To-Satellite-Owl, Satellite-Lark:  Access Summary Report

            Dish-To-Owl
            -----------
            No Access Found

            Dish-To-Lark
            {Accesses}
                             5 May 2031 12:00:09
            FOR EDUCATIONAL USE ONLY
            Satellite-Owl-To-Facility-Mast:  Access Summary Report

            Owl-To-Mast
            {Accesses}
            """;
        Assert.Equal(Day + "2>8 0-300; 1>9 0-300", Plans.Show(Text, Numbered));
    }

    [Fact]
    public void Sensors_of_one_name_are_told_apart_by_their_order_or_refused()
    {
        const string Title = "Facility-Dish-To-Satellite-Owl-Sensor-Eye, Satellite-Lark-Sensor-Eye:  Access Report\n";
        const string Section = $"Dish-To-Eye\n{Accesses}\n";
        Assert.Equal(Day + "2>8 0-300", Plans.Show($"{Title}Dish-To-Eye\nNo Access Found\n{Section}", Numbered));
        Refusal.Says(() => Plans.Parse(Title + Section, Numbered), "p:2: ", "any of 2 pairs");
    }

    [Fact]
    public void Two_sensors_of_one_node_give_one_contact_unless_they_are_numbered()
    {
        const string Text =
            "Satellite-Owl-Sensor-A, Satellite-Owl-Sensor-B-To-Facility-Dish:  Access Summary Report\n"
            + $"A-To-Dish\n{Accesses}\nB-To-Dish\n{Accesses}";
        Assert.Equal(Day + "1>8 0-300", Plans.Show(Text, Numbered));
        Assert.Equal(
            Day + "3>8 0-300; 4>8 0-300",
            Plans.Show(Text, new() { Nodes = [("A", 3), ("B", 4), ("Dish", 8)] })
        );
    }

    [Theory]
    [InlineData("EpSec", "60.000", "360.000", "1>8 60-360")]
    [InlineData("EpMin", "1.000", "6.000", "1>8 60-360")]
    [InlineData("ISO-YD", "2031-126T07:00:00.000", "2031-126T07:05:00.000", Day + "1>8 0-300")]
    [InlineData("JDate", "2462992.79166667", "2462992.79513889", Day + "1>8 0-300")]
    [InlineData("ModJDate", "62992.29166667", "62992.29513889", Day + "1>8 0-300")]
    public void Times_are_read_in_the_units_of_the_report(string unit, string start, string stop, string meaning) =>
        Assert.Equal(
            meaning,
            Plans.Show(
                $"Owl-To-Dish\nAccess   Start Time ({unit})   Stop Time ({unit})\n1   {start}   {stop}",
                Numbered
            )
        );

    [Fact]
    public void Counts_of_orbits_are_not_taken_for_nodes() =>
        Assert.Equal(
            "1>8 0-9",
            Plans.Show("Owl-To-Dish\nStart Time (EpSec),Stop Time (EpSec),From Pass,To Pass\n0,9,17,18", Numbered)
        );

    [Fact]
    public void Paths_in_columns_name_the_nodes() =>
        Assert.Equal(
            "1>8 0-9",
            Plans.Show("From Object,To Object,start,stop\nFacility/Dish,Satellite/Owl/Sensor/Eye,0,9", Numbered)
        );

    [Theory]
    [InlineData("Facility-Dish-To-Satellite-Owl_Access.csv")]
    [InlineData("out/Satellite-Owl-Sensor-Eye_2-To-Place-Dish Access.csv.gz")]
    public void An_export_has_its_nodes_in_its_name(string path)
    {
        Assert.Equal(Day + "1>8 0-300", Plans.Show(ContactPlan.Parse(Export, path, Numbered)));
        Refusal.Says(() => ContactPlan.Parse(Export + Export, path, Numbered), "--pair FROM,TO once for each");
    }

    [Fact]
    public void An_export_of_several_tables_takes_a_pair_for_each()
    {
        var settings = Numbered with { Pairs = [("Owl", "Dish"), ("Lark", "9")] };
        Assert.Equal(Day + "1>8 0-300; 2>9 0-300", Plans.Show(Export + Export, settings));
        Refusal.Says(() => Plans.Parse(Export, settings), "--pair is given 2 times");
    }

    [Theory]
    [InlineData("", "ground", "source", "", "1>8")]
    [InlineData("", "source", "relay", "", "8>1")]
    [InlineData("traffic", "ground", "source", "", "1>8")]
    [InlineData("traffic", "relay", "relay", "", "1>8 8>1")]
    [InlineData(
        "traffic",
        "ground",
        "source",
        "bursts = [{ node = 8, to = 1, at = 0, due = 99, gbit = 1 }]",
        "1>8 8>1"
    )]
    public void Roles_give_an_access_its_direction(string model, string dish, string owl, string more, string pairs)
    {
        string toml = $$"""
            {{(model.Length > 0 ? $"model = \"{model}\"" : "")}}
            {{more}}
            nodes = [
              { ids = 8, role = "{{dish}}", body = "earth", slew_deg_s = 2, rate_mbps = 9 },
              { ids = 1, role = "{{owl}}", body = "earth", slew_deg_s = 2, rate_mbps = 9 },
            ]
            """;
        var contacts = Plans.Parse($"Dish-To-Owl\n{Accesses}", Numbered);
        var plan = new PlanInputs(contacts, NetworkReader.Parse(toml, "n")).Build();
        Assert.Equal(pairs, string.Join(' ', plan.Windows.Select(window => $"{window.Tx}>{window.Rx}").Order()));
    }

    [Fact]
    public void Both_ways_are_listed_on_request_and_kept_where_each_has_its_rate()
    {
        Assert.Equal(
            Day + "1>2 0-300; 2>1 0-300",
            Plans.Show($"Owl-To-Lark\n{Accesses}", Numbered with { ListsBothWays = true })
        );

        const string Header = "start,end,rate_bps";
        var rated = Plans.Parse($"Owl-To-Dish\n{Header}\n0,9,800\nDish-To-Owl\n{Header}\n0,9,8", Numbered);
        Assert.DoesNotContain(rated.Contacts, contact => contact.HasNoDirection);
    }

    [Fact]
    public void The_target_of_gmat_sends_to_each_observer_that_has_events()
    {
        var plan = Plans.Parse(Legacy, Numbered);
        Assert.Equal(Day + "1>8 0-300; 1>9 3600-3660", Plans.Show(plan));
        Assert.Equal([8, 9], plan.Stations.Order());
        Assert.Equal(["p:4: the report says that a pair has no contact (and 1 more)"], plan.Notes);
    }

    [Fact]
    public void Spaces_that_do_not_break_part_columns_too() =>
        Assert.Equal(Plans.Show(Legacy), Plans.Show(Legacy.Replace(' ', '\u00A0')));

    [Fact]
    public void A_report_that_has_lost_a_row_is_noted() =>
        Assert.Contains(
            "p:12: the report counts 2 events here, and has rows for 1 (and 1 more)",
            Plans.Parse(Legacy.Replace(": 1", ": 2", StringComparison.Ordinal), Numbered).Notes
        );

    [Theory]
    [InlineData("Target: Owl\n\nObserver: Dish\nThere are no contact events in the time interval 1 to 2.")]
    [InlineData("Facility-Dish-To-Satellite-Owl:  Access Summary Report\n\nDish-To-Owl\n---\nNo Access Found")]
    public void A_report_of_no_contact_says_so(string text) =>
        Refusal.Says(() => Plans.Parse(text), "it has no scheduled contact", "the report says");

    [Theory]
    [InlineData("Maximum Elevation (deg)   Max Elevation Time (UTCGregorian)", "17.8   06 May 2031 07:02:00.000", "")]
    [InlineData("Start Range (km)   Stop Range (km)", "149896.229   299792.458", "  1")]
    public void A_column_of_observers_is_read_alike(string headings, string cells, string range)
    {
        string text = $"""
            Target: Owl

            Observer   Start Time (UTCGregorian)   Stop Time (UTCGregorian)   Duration (s)   {headings}
            --------   -------------------------   ------------------------   ------------   ---
                Mast    06 May 2031 07:00:00.000   06 May 2031 07:05:00.000     300.000000   {cells}
            """;
        Assert.Equal($"{Day}1>9 0-300{range}", Plans.Show(text, Numbered));
    }

    [Fact]
    public void The_steps_of_a_pass_make_one_contact_at_their_greatest_range() =>
        Assert.Equal(Day + "1>8 0-300  1; 1>9 3600-3660  0.5", Plans.Show(Samples, Numbered));

    [Fact]
    public void Damaged_reports_are_read_or_refused()
    {
        const string Stk = $"Facility-D-To-Satellite-A-Sensor-E, Satellite-B:  Access\nD-To-E\n{Accesses}";
        byte[][] reports = [.. new[] { Stk, Legacy, Samples }.Select(Encoding.UTF8.GetBytes)];
        Mutations.Survive(reports, bytes => Plans.Parse(Encoding.UTF8.GetString(bytes)), 1000);
    }
}
