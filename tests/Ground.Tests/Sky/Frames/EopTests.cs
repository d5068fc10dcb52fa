using System.Text;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Support;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.Sky.Frames;

public class EopTests
{
    private const double RadPerArcsec = Math.PI / 648_000;

    // The same made-up days in each form. The second is predicted.
    private static readonly Dictionary<string, string> Forms = new()
    {
        ["finals"] = """
            2510 4 60952.00 I  0.200000 0.000030 -0.300000 0.000035  I-0.1000000 0.0000040
            2510 5 60953.00 P  0.210000 0.000018 -0.320000 0.000014  P-0.1020000 0.0000031
            2510 6 60954.00
            """,
        ["the IERS's CSV"] = """
            MJD;Year;Month;Day;Type;x_pole;sigma_x_pole;y_pole;sigma_y_pole;Type;UT1-UTC;sigma_UT1-UTC
            60952;2025;10;04;final;0.2;0;-0.3;0;final;-0.1;0
            60953;2025;10;05;prediction;0.21;0;-0.32;0;prediction;-0.102;0
            60954;2025;10;06;;;;;;;;
            """,
        ["CelesTrak's CSV"] = """
            DATE,MJD,X,Y,UT1-UTC,LOD,DPSI,DEPS,DX,DY,DAT,DATA_TYPE
            2025-10-04,60952,0.2,-0.3,-0.1,0,0,0,0,0,37,O
            2025-10-05,60953,0.21,-0.32,-0.102,0,0,0,0,0,37,P
            """,
        ["CelesTrak's text"] = """
            VERSION 1.1
            UPDATED 2025 Oct 04 16:45:01 UTC
            #   Date    MJD      x         y       UT1-UTC
            NUM_OBSERVED_POINTS 2
            BEGIN OBSERVED
            1962 01 01 37665  0.000000  0.000000  0.0000000  0.0000000  0.000000  0.000000  0.000000  0.000000   2
            2025 10 04 60952  0.200000 -0.300000 -0.1000000  0.0000000  0.000000  0.000000  0.000000  0.000000  37
            END OBSERVED
            NUM_PREDICTED_POINTS 1
            BEGIN PREDICTED
            2025 10 05 60953  0.210000 -0.320000 -0.1020000  0.0000000  0.000000  0.000000  0.000000  0.000000  37
            END PREDICTED
            """,
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_is_linear_between_its_days(string form)
    {
        var table = new EopTable(EopReader.Read(Forms[form], "eop"), "eop");

        var values = table.At(Utc("2025-10-04T06:00:00Z"));

        Assert.Equal(0.2025, values.PoleXRad / RadPerArcsec, 1e-9);
        Assert.Equal(-0.305, values.PoleYRad / RadPerArcsec, 1e-9);
        Assert.Equal(-0.1005 - 69.184, values.Ut1LeadOnTtS, 1e-9);
        Assert.Equal((4, 5), (table.LastMeasured.Date.Day, table.Last.Date.Day));
    }

    [Theory]
    [InlineData("finals", "P-0.1020000 0.0000031", "P-0.10", "eop:2: the row ends at column 63")]
    [InlineData("finals", " 0.210000", " 0.21x000", "eop:2: the pole's x is \"0.21x000\"")]
    [InlineData("CelesTrak's CSV", "60953", "60955", "eop:3: 2025-10-07 follows 2025-10-04")]
    [InlineData("CelesTrak's CSV", "-0.102", "0.898", "eop:3: UT1-UTC changes by 0.998 s")]
    [InlineData("CelesTrak's CSV", "0.21", "210", "eop:3: the pole's x is \"210\"")]
    [InlineData("CelesTrak's CSV", "0.21", "0,21", "eop:3: the row has 13 cells")]
    [InlineData("CelesTrak's CSV", "UT1-UTC", "UT1-TAI", "eop:1: there is no column \"UT1-UTC\"")]
    [InlineData("CelesTrak's CSV", "MJD", "DAY", "expected the IERS's finals2000A")]
    [InlineData("CelesTrak's text", "-0.1020000", "", "eop:11: the row has 12 values")]
    public void Damage_is_refused_by_line(string form, string from, string to, string message) =>
        Refusal.Says(() => EarthOrientation.Parse(Forms[form].Replace(from, to), "eop"), message);

    [Fact]
    public void Random_damage_is_read_or_refused() =>
        Mutations.Survive([.. Forms.Values.Select(Encoding.UTF8.GetBytes)], bytes =>
        {
            var orientation = EarthOrientation.Parse(Encoding.UTF8.GetString(bytes), "eop");
            Assert.Equal(1, orientation.ToGcrf(Frame.Itrf, Utc("2025-10-04T06:00:00Z")).Length, 1e-9);
        });

    [Fact]
    public void The_Earth_turns_evenly_through_a_leap_second()
    {
        var orientation = Days(57_753, "-0.408,O", "0.591,O");
        var start = Utc("2016-12-31T23:59:58Z");

        double[] ut1S = [.. Enumerable.Range(0, 5).Select(second => orientation.Ut1SinceJ2000S(start + second))];

        Assert.All(ut1S.Zip(ut1S[1..]), pair => Assert.Equal(1, pair.Second - pair.First, 1e-6));
        Assert.Empty(orientation.Check(start, start + 2));
        Assert.Empty(new Site(0, 0, 0, orientation).BreaksIn(start, start + 4));
    }

    [Fact]
    public void Without_data_a_site_has_a_break_as_a_leap_second_starts()
    {
        var site = new Site(0, 0, 0, EarthOrientation.None);
        var lastSecond = Utc("2016-12-31T23:59:59Z");

        var jump = Assert.Single(site.BreaksIn(lastSecond - 100, lastSecond + 100));

        Assert.Equal(1, jump - lastSecond, 1e-6);
        Assert.Equal(0.465, (site.At(jump + 1e-4).Km - site.At(jump - 1e-4).Km).Length, 0.001);
    }

    [Fact]
    public void A_leap_second_that_only_the_file_knows_turns_the_Earth_rightly_and_is_warned_of()
    {
        var orientation = Days(62_501, "-0.4,O", "0.6,O", "0.6,O");
        var before = Utc("2029-12-31T18:00:00Z");
        var after = Utc("2030-01-01T06:00:00Z");

        Assert.Equal(-0.4, orientation.Ut1SinceJ2000S(before) - before.ToUtc().SinceJ2000S, 1e-6);
        Assert.Equal(0.6, orientation.Ut1SinceJ2000S(after) - after.ToUtc().SinceJ2000S, 1e-6);
        Assert.Equal([Utc("2030-01-01T00:00:00Z")], orientation.JumpsIn(before, after));
        Assert.Empty(orientation.Check(before, before + 60));
        Assert.Contains("leap second before 2030-01-01", Assert.Single(orientation.Check(before, after)));
    }

    [Theory]
    [InlineData("2025-10-04T00:00:00Z", "2025-10-05T00:00:00Z", null)]
    [InlineData("2025-10-03T00:00:00Z", "2025-10-05T00:00:00Z", "starts on 2025-10-04")]
    [InlineData(
        "2025-10-04T00:00:00Z",
        "2025-10-15T00:00:00Z",
        "ran out on 2025-10-05, so by 2025-10-15T00:00:00Z a site may be 11 m out"
    )]
    public void A_period_beyond_the_data_is_warned_of(string start, string end, string? warning)
    {
        var warnings = Days(60_952, "0.1,O", "0.1,O").Check(Utc(start), Utc(end));

        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, found => Assert.Contains(warning!, found));
    }

    [Fact]
    public void No_data_and_a_far_prediction_are_warned_of()
    {
        var start = Utc("2025-10-04T00:00:00Z");
        var predicted = Days(60_952, ["0.1,O", .. Enumerable.Repeat("0.1,P", 200)]);

        Assert.Contains("437 m out", Assert.Single(EarthOrientation.None.Check(start, start)));
        Assert.Empty(predicted.Check(start, start + (30 * Moment.DayS)));
        Assert.Contains(
            "predicted after 2025-10-04",
            Assert.Single(predicted.Check(start, start + (90 * Moment.DayS)))
        );
    }

    [TheoryNeeding("shared")]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(365)]
    public void The_error_to_expect_covers_what_a_real_file_loses_when_cut_short(int daysPast)
    {
        string[] rows = InputFile.ReadText(Repository.Shared("sky/finals2000A.txt.gz")).Split('\n');
        var whole = EarthOrientation.Parse(string.Join('\n', rows), "eop");
        for (int last = 0; last < 3600; last += 25)
        {
            var cut = EarthOrientation.Parse(rows[last], "eop");
            var time = Utc("2015-05-01T00:00:00Z") + ((last + daysPast) * Moment.DayS);
            var missKm = new Site(20, 40, 0, cut).At(time).Km - new Site(20, 40, 0, whole).At(time).Km;

            string saidM = Assert.Single(cut.Check(time, time)).Split("may be ")[1].Split(' ')[0];
            Assert.InRange(missKm.Length * 1000, 0, NumberText.Parse(saidM, DecimalMark.Point)!.Value);
        }
    }

    private static EarthOrientation Days(int firstMjd, params string[] ut1AndKind)
    {
        var rows = ut1AndKind.Select((cells, day) => $"{firstMjd + day},0,0,{cells}\n");
        return EarthOrientation.Parse("MJD,X,Y,UT1-UTC,DATA_TYPE\n" + string.Concat(rows), "eop");
    }

    private static Moment Utc(string text)
    {
        Assert.True(UtcText.TryParse(text, out Instant time));
        return Moment.FromUtc(time);
    }
}
