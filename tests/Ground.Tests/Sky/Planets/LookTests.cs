using System.Text.Json;
using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Planets;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Ground.Tests.Sky.Planets.SkyReferences;

namespace Fsw.Ground.Tests.Sky.Planets;

public sealed class LookTests : IDisposable
{
    // The reference agrees with Skyfield only this well.
    private const double PointAheadToleranceMicrorad = 0.01;

    private const string Figures = "slew_deg_s = 2.0\nrate_mbps = 1000";

    private const string SmallNetwork = $$"""
        [[nodes]]
        ids = "9"
        names = ["Teide"]
        role = "ground"
        body = "earth"
        site = { lat_deg = 28.3009, lon_deg = -16.5118, alt_m = 2393.0 }
        {{Figures}}

        [[nodes]]
        ids = "3-4"
        role = "source"
        body = "moon"
        orbit = "moon"
        {{Figures}}

        [[nodes]]
        ids = "6"
        role = "source"
        body = "mars"
        orbit = "mars"
        {{Figures}}

        [[nodes]]
        ids = "5"
        role = "relay"
        body = "earth"
        {{Figures}}
        """;

    private readonly ScratchFolder _folder = new();
    private readonly string _small;

    public LookTests() => _small = _folder.Write("small.toml", SmallNetwork);

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("shared")]
    [InlineData(false, 208, 3)]
    [InlineData(true, 200, 0.2)]
    public void Every_reference_aim_is_met(bool hasKernel, int expectedRows, double toleranceMicrorad)
    {
        string[][] rows = [.. Rows("look.csv").Where(row => !hasKernel || Utc(row[3]) > KernelStart)];
        Assert.Equal(expectedRows, rows.Length);

        foreach (var ofNetwork in rows.GroupBy(row => row[0]))
        {
            var sky = NetworkReader.Read(SharedNetwork(ofNetwork.Key, hasKernel)).Sky!;
            foreach (string[] row in ofNetwork)
            {
                var from = sky.OrbitOf((long)Number(row[1]))!;
                var to = sky.OrbitOf((long)Number(row[2]))!;
                var aim = Aim.Of(from, to, sky.Planets, Utc(row[3]));
                Assert.InRange(Microrad(aim.Receive, Vector(row, 5)), 0, toleranceMicrorad);
                Assert.InRange(Microrad(aim.Transmit, Vector(row, 8)), 0, toleranceMicrorad);
                Assert.Equal(Number(row[11]), aim.PointAheadMicrorad, PointAheadToleranceMicrorad);
                Assert.InRange(Math.Abs((aim.RangeKm / Number(row[4])) - 1), 0, toleranceMicrorad * 1e-6);
            }
        }
    }

    [TheoryNeeding("shared")]
    [InlineData("network.toml", "2001", "9001")]
    [InlineData("network.toml", "9001", "2001")]
    [InlineData("deep.toml", "9001", "3002")]
    public void The_command_prints_an_object_for_each_time(string network, string from, string to)
    {
        string[][] rows = [.. Rows("look.csv").Where(row => (row[0], row[1], row[2]) == (network, from, to))];

        var looks = Json(Repository.Shared($"sky/{network}"), from, to, [.. rows.Select(row => row[3])]);

        Assert.Equal(rows.Length, looks.Length);
        foreach (var (row, look) in rows.Zip(looks))
        {
            Assert.InRange(Microrad(Direction(look, "receive"), Vector(row, 5)), 0, 3);
            Assert.InRange(Microrad(Direction(look, "transmit"), Vector(row, 8)), 0, 3);
            Assert.Equal(
                Number(row[11]),
                look.GetProperty("pointAheadMicrorad").GetDouble(),
                PointAheadToleranceMicrorad
            );
            Assert.Equal(1, look.GetProperty("rangeKm").GetDouble() / Number(row[4]), 2e-6);
        }
    }

    [FactNeeding("shared")]
    public void A_site_s_azimuth_and_elevation_are_Skyfield_s()
    {
        var look = Assert.Single(Json(Repository.Shared("sky/deep.toml"), "9001", "3001", "2025-10-04T01:30:00Z"));

        Assert.Equal(233.83201, look.GetProperty("azimuthDeg").GetDouble(), 1e-4);
        Assert.Equal(27.87094, look.GetProperty("elevationDeg").GetDouble(), 1e-4);
    }

    [Fact]
    public void Away_from_a_site_the_angles_are_right_ascension_and_declination()
    {
        var look = Assert.Single(Json(_small, "3", "9", "2025-10-04T01:30:00Z"));
        double azimuthRad = double.DegreesToRadians(look.GetProperty("azimuthDeg").GetDouble());
        double elevationRad = double.DegreesToRadians(look.GetProperty("elevationDeg").GetDouble());

        Assert.InRange(Microrad(Vector3D.FromAngles(azimuthRad, elevationRad), Direction(look, "receive")), 0, 1e-3);
    }

    [Fact]
    public void A_leap_second_lies_between_its_neighbours()
    {
        string[] times = ["2016-12-31T23:59:59.25Z", "2016-12-31T23:59:60.25Z", "2017-01-01T00:00:00.25Z"];

        var looks = Json(_small, "3", "6", [.. times, "2017-01-01T00:59:60.25+01:00"]);

        Assert.Equal([.. times, times[1]], looks.Select(look => look.GetProperty("at").GetString()));
        double[] rangesKm = [.. looks.Select(look => look.GetProperty("rangeKm").GetDouble())];
        Assert.InRange(rangesKm[1] - rangesKm[0], 9, 14);
        Assert.Equal(rangesKm[1] - rangesKm[0], rangesKm[2] - rangesKm[1], 1e-3);
        Assert.Equal(rangesKm[1], rangesKm[3]);
    }

    [Fact]
    public void The_table_says_what_is_in_the_way_and_the_notes_go_to_standard_error()
    {
        string[] arguments = ["--from", "teide", "--to", "3", "--at", "2045-01-03T00:00:00Z", "2045-01-03T12:00:00Z"];

        var (exitCode, output, errors) = Repository.Run("fsw", ["look", _small, .. arguments]);

        Assert.True(exitCode == 0, errors);
        Assert.Matches(@"2045-01-03T00:00:00Z( +[\d.]+){4} +yes\n", output);
        Assert.Matches(@"2045-01-03T12:00:00Z +[\d.]+ +-.* no: .*elevation", output);
        Assert.Contains("made for 2020 to 2040", errors);
        Assert.Equal(1, Regex.Count(errors, "^.*eop.*$", RegexOptions.Multiline));
    }

    [Theory]
    [InlineData("9", "3", "noon", 2, "--at is \"noon\", expected a time")]
    [InlineData("9", "3", "2025-12-31T23:59:60Z", 2, "no leap second is known")]
    [InlineData("9", "3", "2016-12-31T22:59:60Z", 2, "no leap second is known")]
    [InlineData("9", "teide", "2025-10-04", 2, "are both node 9")]
    [InlineData("Tiede", "3", "2025-10-04", 1, "has no such node; did you mean \"Teide\"?")]
    [InlineData("9", "77", "2025-10-04", 1, "--to is \"77\"")]
    [InlineData("9", "5", "2025-10-04", 1, "node 5 has no site and no orbit")]
    [InlineData("3", "4", "2025-10-04", 1, "at the same place")]
    [InlineData("9", "3", "2070-01-01", 1, "planets = FILE")]
    public void A_mistake_is_named(string from, string to, string at, int expectedCode, string cause)
    {
        var (exitCode, output, errors) = Repository.Run("fsw", "look", _small, "--from", from, "--to", to, "--at", at);

        Assert.Equal((expectedCode, ""), (exitCode, output));
        Assert.Contains(cause, errors);
    }

    private static JsonElement[] Json(string network, string from, string to, params string[] times)
    {
        var ats = times.SelectMany(time => new[] { "--at", time });
        string output = Repository.Output("fsw", ["look", network, "--from", from, "--to", to, .. ats, "--json"]);
        return [.. JsonElement.Parse(output).EnumerateArray()];
    }

    private static Vector3D Direction(JsonElement look, string key)
    {
        var parts = look.GetProperty(key);
        return new(parts[0].GetDouble(), parts[1].GetDouble(), parts[2].GetDouble());
    }

    private string SharedNetwork(string name, bool hasKernel)
    {
        string folder = Repository.Shared("sky");
        if (!hasKernel)
            return Path.Combine(folder, name);

        // Paths are relative to the network file, so its copy needs the files beside it.
        foreach (string file in Directory.GetFiles(folder))
        {
            string link = _folder.PathOf(Path.GetFileName(file));
            if (!File.Exists(link))
                File.CreateSymbolicLink(link, file);
        }

        string text = File.ReadAllText(Path.Combine(folder, name));
        return _folder.Write("with-kernel.toml", $"planets = \"{Path.GetFileName(KernelPath)}\"\n{text}");
    }
}
