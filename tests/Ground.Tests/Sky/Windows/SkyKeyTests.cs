using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Windows;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Windows.SkyFiles;

namespace Fsw.Ground.Tests.Sky.Windows;

public class SkyKeyTests
{
    private static readonly string Moon = Node("1", "source", "orbit = \"Moon\"\nnames = [\"Luna\"]", body: "moon");

    [Fact]
    public void A_file_that_places_no_node_has_no_sky() => Assert.Null(Parse(Node("9", "ground", "")).Sky);

    [Theory]
    [InlineData("site = { lat_deg = 91, lon_deg = 0 }", "n.toml:6: lat_deg is 91")]
    [InlineData("site = { lat_deg = 9 }", "\"lon_deg\" is missing")]
    [InlineData(Tenerife + "\norbit = \"moon\"", "n.toml:7: the node has both a site and an orbit")]
    [InlineData("min_elevation_deg = 20", "only a node with a site has a min_elevation_deg")]
    [InlineData("object = 25544", "object needs an orbit")]
    [InlineData("orbit = \"venus\"", "orbit names \"venus\", and there is no such file")]
    [InlineData("orbit = \"mars\"\nobject = 1", "Mars itself")]
    [InlineData(Tenerife + "\nclear = 80", "clear is 80, expected a number from 0 to 1")]
    [InlineData(
        Tenerife + "\nmask = [{ azimuth_deg = 0, elevation_deg = 5 }, { azimuth_deg = 360, elevation_deg = 6 }]",
        "two elevations at azimuth 0°"
    )]
    [InlineData("[[links]]\nfrom = \"Alba\"\nto = 9", "n.toml:7: from has \"Alba\"")]
    [InlineData("[[links]]\nfrom = 9\nto = \"10-20\"", "to has 10-20, which no [[nodes]] table has")]
    [InlineData("[[links]]\nfrom = 9\nto = 9\nrate_mbps = 1\nrates = [{ mbps = 1 }]", "both rate_mbps and rates")]
    [InlineData("[[links]]\nfrom = 9\nto = 9\nrates = [{ mbps = 1 }, { mbps = 2 }]", "the same within_km")]
    public void A_wrong_key_is_refused_with_its_cause(string keys, string expected)
    {
        var error = Assert.Throws<InvalidDataException>(() => Parse(Node("9", "ground", keys)));
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_site_on_another_body_is_refused_and_an_orbit_at_another_is_noted()
    {
        var error = Assert.Throws<InvalidDataException>(() => Parse(Node("9", "ground", Tenerife, body: "mars")));
        Assert.Contains("a site is on the Earth", error.Message);

        var network = Parse(Node("1", "source", "orbit = \"moon\"", body: "mars") + Node("9", "ground", Tenerife));
        Assert.Contains(PlanOf(network).Notes, note =>
            note.StartsWith("node 1: its orbit is at the Moon, and its body")
        );
    }

    [FactNeeding("shared")]
    public void A_group_takes_a_list_of_objects_from_a_file_beside_the_network_s()
    {
        string Group(string objects) => Node("1-2", "source", $"orbit = \"satellites.tle\"\nobject = {objects}");
        NetworkSky Read(string text) => Ground.Networks.NetworkReader.Parse(text, Repository.Shared("sky/n.toml")).Sky!;

        var sky = Read(Group("[\"EDRS-C\", 25544]"));
        double DistanceKm(long node) => sky.OrbitOf(node)!.At(Moment.FromUtc(Day)).Km.Length;
        Assert.Equal(42_164, DistanceKm(1), tolerance: 50);
        Assert.Equal(6795, DistanceKm(2), tolerance: 30);
        Assert.Contains("so a list of 2", Assert.Throws<InvalidDataException>(() => Read(Group("25544"))).Message);
        Assert.Contains("n.toml:7: ", Assert.Throws<InvalidDataException>(() => Read(Group("[1, 2]"))).Message);
    }

    [Fact]
    public void Only_the_pairs_of_the_links_have_windows_and_the_later_table_counts()
    {
        const string Links = """
            links = [
              { from = "luna", to = "7-8", rate_mbps = 50 },
              { from = 1, to = 8, rate_mbps = 70 },
              { from = [9], to = ["Luna"] },
            ]

            """;
        string nodes = Moon + Node("7-9", "ground", Tenerife) + Node("9", "ground", "rate_mbps = 20");
        (long, long, double)[] RatesOf(string text) =>
            [.. Find(Parse(text), Day, 24).Select(window => (window.Tx, window.Rx, window.RateMbps)).Distinct()];

        Assert.Equal([(1, 7, 50), (1, 8, 70), (9, 1, 20)], RatesOf(Links + nodes));
        Assert.Equal([(1, 7, double.PositiveInfinity), (1, 8, double.PositiveInfinity), (1, 9, 20)], RatesOf(nodes));
    }

    [Fact]
    public void What_is_assumed_or_left_out_is_noted()
    {
        var (plan, notes) = PlanOf(Parse(Moon + Node("9", "ground", Tenerife) + Node("5-6", "relay", "")));
        Assert.All(plan.Contacts, contact => Assert.Equal(1e9, contact.RateBitsPerS));
        Assert.Contains(notes, note => note.Contains("is given 1000 Mbit/s"));
        Assert.Contains(notes, note => note.Contains("node 5 of 5-6 has no site and no orbit"));
        Assert.Contains(notes, EarthOrientation.None.Check(default, default).Contains);
    }

    [FactNeeding("shared")]
    public void An_old_element_set_is_noted_with_its_node()
    {
        var network = Parse(Satellite("1", "source", "25544") + Node("9", "ground", Tenerife));
        IReadOnlyList<string> NotesAfter(int days) =>
            network.Sky!.Check([1, 9], Moment.FromUtc(Day), Moment.FromUtc(Day) + (days * Moment.DayS));

        Assert.DoesNotContain(NotesAfter(days: 1), note => note.StartsWith("node 1: "));
        Assert.Contains(NotesAfter(days: 20), note => note.StartsWith("node 1: "));
    }
}
