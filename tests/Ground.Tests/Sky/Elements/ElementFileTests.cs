using System.Globalization;
using System.Text;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Elements;
using Fsw.Ground.Sky.Frames;
using Fsw.Support;
using Fsw.UserInput;
using static Fsw.Ground.Tests.Sky.Elements.MadeElements;

namespace Fsw.Ground.Tests.Sky.Elements;

public class ElementFileTests
{
    // By python-sgp4 2.15, in TEME.
    private static readonly Vector3D AfterADayKm = new(-961.905397, -5346.105164, 4260.505454);

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_same_orbit_by_each_of_its_names(string form)
    {
        string?[] names = [null, "RELAY 1", " relay  1", "Relay1", "60001", "060001", "2024-001A", "24001a"];

        Assert.All(names, name => AssertIsTheRelay(Find(Forms[form], name)));
    }

    [FactNeeding("shared")]
    public void Real_OMMs_are_where_the_reference_has_them()
    {
        var orientation = EarthOrientation.Read(Repository.Shared("sky/finals2000A.txt.gz"));
        var table = File.ReadLines(Repository.Shared("sky/files/expected.csv")).Select(row => row.Split(','));
        string[][] rows = [.. table.Where(row => row[0].Contains("omm"))];
        Assert.Equal(4, rows.Length);
        foreach (string[] row in rows)
        {
            string text = InputFile.ReadText(Repository.Shared($"sky/files/{row[0]}"));
            Assert.True(UtcText.TryParse(row[2], out var time));
            double[] km = [.. row[3..6].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

            var state = ElementFiles.Read(text, row[0]).Find(null, orientation).At(Moment.FromUtc(time));

            Assert.InRange((state.Km - new Vector3D(km[0], km[1], km[2])).Length, 0, 5e-5);
        }
    }

    [FactNeeding("shared")]
    public void No_table_of_states_is_taken_for_elements()
    {
        var files = Directory.GetFiles(Repository.Shared("sky/files"));

        var taken = files.Where(path => ElementFiles.Recognises(InputFile.ReadText(path))).Select(Path.GetFileName);

        Assert.Equal(["starlette-omm.xml", "starlette.omm"], taken.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("A0001", "100001")]
    [InlineData("J2345", "182345")]
    [InlineData("Z9999", "z9999")]
    [InlineData("    5", "00005")]
    public void Two_lines_are_found_by_their_number(string written, string asked) =>
        AssertIsTheRelay(Find(Tle("", "60002", anomaly: "200.0000") + Tle("", written), asked));

    [Theory]
    [InlineData("three lines", "53.0500", "53.0600", "sats:3: the checksum is")]
    [InlineData("three lines", "A   25", "A 25", "sats:2: the line has 67 characters")]
    [InlineData("three lines", "  53.0500 ", " 53.0500  0", "sats:3: the line's fields are not in a TLE's columns")]
    [InlineData("three lines", "\n2 6", "\n#2 6", "sats:2: line 1 of a TLE has no line 2")]
    [InlineData("three lines", "\n1 6", "\n7 6", "sats:3: line 2 of a TLE has no line 1")]
    [InlineData("three lines", "2 60001", "2 60010", "sats:3: line 2 is of object 60010, expected 60001")]
    [InlineData("three lines", " 0  999", " 4  995", "sats:2: the ephemeris type is \"4\"")]
    [InlineData("three lines", "120.5000", "120.5OOO", "sats:3: RA_OF_ASC_NODE is \"120.5OOO\"")]
    [InlineData("kvn", "EPOCH", "MEAN_ELEMENT_THEORY = DSST\nEPOCH", "sats:4: MEAN_ELEMENT_THEORY is \"DSST\"")]
    [InlineData("kvn", "EPOCH", "REF_FRAME = EME2000\nEPOCH", "sats:4: REF_FRAME is \"EME2000\", expected TEME")]
    [InlineData("kvn", "EPOCH", "TIME_SYSTEM = TAI\nEPOCH", "sats:4: TIME_SYSTEM is \"TAI\"")]
    [InlineData("kvn", "EPOCH", "BSTAR = 0\nEPOCH", "sats:14: BSTAR is already set on line 4")]
    [InlineData("kvn", "BSTAR", "BTERM", "sats:1: the OMM has no BSTAR")]
    [InlineData("kvn", "E-3\n", "", "sats:13: the file stops within BSTAR's line")]
    [InlineData("kvn", "10-04T", "13-04T", "sats:4: found")]
    [InlineData("xml", "0.0012345", "1.2", "sats:6: ECCENTRICITY is \"1.2\"")]
    [InlineData("xml", "</omm></ndm>", "", "not valid XML")]
    [InlineData("json", "\"15.1\"", "null", "sats:1: the OMM has no MEAN_MOTION")]
    [InlineData("csv", "15.1", "15,1", "sats:2: the row has 13 cells, expected 12")]
    public void Damage_is_refused_by_line(string form, string from, string to, string message) =>
        Refusal.Says(() => Find(Forms[form].Replace(from, to), "RELAY 1"), message);

    [Fact]
    public void Damage_to_other_objects_of_a_large_catalogue_does_no_harm()
    {
        var others = Enumerable.Range(1, 30_000).Select(number => Tle($"DEB {number}", $"{number:D5}"));
        var damaged = others.Select((entry, at) => at % 3 == 0 ? entry[..(at % entry.Length)] + "\n" : entry);
        var catalogue = ElementFiles.Read(string.Concat(damaged) + "LOST\n1 00007U\n" + Tle("RELAY 1"), "sats");

        AssertIsTheRelay(catalogue.Find("relay 1", EarthOrientation.None));
        Refusal.Says(() => catalogue.Find("lost", EarthOrientation.None), "has no line 2");
    }

    [Theory]
    [InlineData(null, "it holds 4 objects, so set object to one of ISS (ZARYA) [1], SL-4 R/B [2]")]
    [InlineData("sl-4 r/b", "names 2 objects, so set object to the number of one of SL-4 R/B [2], SL-4 R/B [3]")]
    [InlineData("ISS", "it has no object \"ISS\"; did you mean ISS (ZARYA) [1]?")]
    [InlineData("sentinel 2a", "did you mean SENTINEL-2A  [4]?")]
    [InlineData("5", "it has no object \"5\"; it has ISS (ZARYA) [1], ")]
    public void A_name_that_is_not_of_one_object_is_refused_with_help(string? name, string message)
    {
        string[] names = ["ISS (ZARYA)", "SL-4 R/B", "SL-4 R/B", "SENTINEL-2A\u001B"];
        string text = string.Concat(names.Select((each, at) => Tle(each, $"{at + 1:D5}")));

        Refusal.Says(() => Find(text, name), message);
    }

    [Fact]
    public void Planned_objects_that_share_a_number_are_told_apart_by_name()
    {
        string text = Tle("RELAY 1", "99999") + Tle("RELAY 2", "99999", anomaly: "190.0000");

        AssertIsTheRelay(Find(text, "RELAY 1"));
        Refusal.Says(() => Find(text, "99999"), "sats:5: RELAY 2 [99999] has the same number and epoch as RELAY 1");
        Refusal.Says(() => Find(text), "set object to the name");
    }

    [Fact]
    public void Random_damage_is_flown_or_refused() =>
        Mutations.Survive([.. Forms.Values.Select(Encoding.UTF8.GetBytes)], bytes =>
        {
            var orbit = Find(Encoding.UTF8.GetString(bytes));
            orbit.Check(Epoch, Epoch + 600);
            Assert.True(double.IsFinite(orbit.At(Epoch).Km.Length));
        });

    private static void AssertIsTheRelay(ElementOrbit orbit) =>
        Assert.InRange((orbit.InTeme(Epoch + Moment.DayS).Km - AfterADayKm).Length, 0, 1e-5);
}
