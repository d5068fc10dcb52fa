using System.Text;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Windows;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Ground.Tests.Sky.Windows.SkyFiles;

namespace Fsw.Ground.Tests.Sky.Windows;

public class WindowCutTests
{
    // From there the Moon is up throughout the day.
    private const string Pole = "site = { lat_deg = -90, lon_deg = 0 }\nmin_elevation_deg = -10\nnames = [\"Pole\"]";

    private static readonly string Moon = Node("1", "source", "orbit = \"moon\"", body: "moon");

    [TheoryNeeding("shared")]
    [InlineData(WindowFormat.Plan)]
    [InlineData(WindowFormat.Csv)]
    public void A_pass_is_cut_where_its_rate_changes_and_its_parts_touch(WindowFormat format)
    {
        const string Rates = "rates = [{ within_km = 1500, mbps = 10 }, { within_km = 800, mbps = 40 }]";
        string links = $"[[links]]\nfrom = 1\nto = 9\n{Rates}\n";
        var network = Parse(Satellite("1", "source", "25544") + Node("9", "ground", Tenerife) + links);
        var contacts = PlanOf(network, format).Plan.Contacts;
        Contact[] pass = [.. contacts.Where(contact => Math.Abs(contact.StartS - 35_220) < 600)];

        Assert.Equal([10e6, 40e6, 10e6], pass.Select(contact => contact.RateBitsPerS));
        Assert.Equal((pass[0].EndS, pass[1].EndS), (pass[1].StartS, pass[2].StartS));
        Assert.InRange(LineKm(network, pass[0].StartS).Length, 1492, 1501);
        Assert.InRange(LineKm(network, pass[1].StartS).Length, 797, 803);
        Assert.InRange(LineKm(network, pass[1].EndS).Length, 797, 803);
    }

    [Fact]
    public void A_plan_has_each_light_time_and_line_of_sight_and_a_table_has_whole_passes()
    {
        var network = Parse(Node("1", "source", "orbit = \"mars\"", body: "mars") + Node("9", "ground", Pole));
        var contacts = PlanOf(network, hours: 96).Plan.Contacts;
        Assert.InRange(contacts.Count, 4, 8);
        foreach (var contact in contacts)
        {
            foreach (int timeS in new[] { contact.StartS + 1, contact.EndS - 1 })
            {
                Assert.Equal(
                    LineKm(network, timeS).Length / LightPath.SpeedKmPerS,
                    contact.RangeS!.Value,
                    precision: 0
                );
            }

            var lineKm = LineKm(network, (contact.StartS + contact.EndS) / 2);
            Assert.InRange(contact.LineOfSight.AngleToRad(lineKm), 0, 1e-6);
        }

        Assert.Single(PlanOf(network, WindowFormat.Csv, hours: 96).Plan.Contacts);
    }

    [Theory]
    [InlineData("start,end,clear\n2025-10-04T02:00Z,2025-10-04T04:00Z,0.25\n2025-10-04T01:00Z,2025-10-04T02:00Z,0")]
    [InlineData(
        "Time (UTC);Cloud cover (%)\n04.10.2025 01:00;100\n04.10.2025 02:00;75\n04.10.2025 03:00;75\n13.10.2024 00:00;"
    )]
    [InlineData("site,from,to,clear_pct\nPole,3600,7200,0\n9,7200,14400,25\n1,0,86400,90")]
    [InlineData("start_h,confidence\n1,0\n2,0.25\n4,\n5,0.5")]
    public void A_forecast_cuts_a_window_and_clear_fills_its_gaps(string table)
    {
        using var folder = new ScratchFolder();
        folder.Write("sky.csv", table);
        string text = Moon + Node("9", "ground", Pole + "\nclear = 0.5\nforecast = \"sky.csv\"");
        var network = NetworkReader.Read(folder.Write("n.toml", text));
        foreach (var format in Enum.GetValues<WindowFormat>())
        {
            var (plan, notes) = PlanOf(network, format, hours: 6);
            Assert.Equal(
                [(0, 3600, 0.5), (3600, 7200, 0), (7200, 14_400, 0.25), (14_400, 21_600, 0.5)],
                plan.Contacts.Select(contact => (contact.StartS, contact.EndS, contact.Confidence))
            );
            Assert.Contains(notes, note => note.Contains("has nothing for node 9 at 2025-10-04T00:00:00Z"));
        }
    }

    [Theory]
    [InlineData("start,end,clear\n0,60,80", "f:2: clear is 80, expected 0 to 1")]
    [InlineData("start,end,clear\n0,60,1\n30,90,1", "f:3: the row overlaps that on line 2")]
    [InlineData("time,clear\n0,1\n0,0", "f:3: the row overlaps that on line 2")]
    [InlineData("start,end,clear\n60,0,1", "is before the start")]
    [InlineData("start,end,wind\n0,60,1", "expected a forecast with the columns")]
    [InlineData("start,end,clear", "the forecast has no rows")]
    [InlineData("site,start,end,clear\n7,0,60,1", "node 7 is not in n.toml")]
    public void A_wrong_forecast_is_refused_with_its_cause(string table, string expected)
    {
        var error = Assert.Throws<InvalidDataException>(() => CsvForecastReader.Read(table, "f", Parse(Moon)));
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_damaged_forecast_is_read_or_refused()
    {
        var network = Parse(Moon);
        byte[] table = "site,time,cloud_%\n1,2025-10-04T01:00Z,10\n1,2025-10-04T02:00Z,20\n"u8.ToArray();
        Mutations.Survive([table], bytes => CsvForecastReader.Read(Encoding.UTF8.GetString(bytes), "f", network), 1000);
    }

    private static Astro.Vector3D LineKm(Network network, int timeS)
    {
        var sky = network.Sky!;
        var time = Moment.FromUtc(Day) + timeS;
        return (sky.StateOf(sky.OrbitOf(9)!, time) - sky.StateOf(sky.OrbitOf(1)!, time)).Km;
    }
}
