using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Tables;
using Fsw.Support;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.Sky.Tables;

/// <summary>Real files of each format, against places that independent software gives.</summary>
public class SharedFileTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private static readonly Lazy<EarthOrientation> Orientation = new(() =>
        EarthOrientation.Read(Repository.Shared("sky/finals2000A.txt.gz"))
    );

    internal static Moment Utc(string text) => new TableLine("", 0, text).ReadTime(TimeScale.Utc, text);

    internal static Orbit Read(string name, string? objectName = null) =>
        new OrbitFiles(Orientation.Value, SolarSystem.BuiltIn).Read(Repository.Shared($"sky/files/{name}"), objectName);

    [FactNeeding("shared")]
    public void Every_expected_place_is_within_its_tolerance()
    {
        string[] rows = File.ReadAllLines(Repository.Shared("sky/files/expected.csv"))[1..];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            string[] fields = row.Split(',');
            double[] numbers = [.. fields[3..].Select(field => double.Parse(field, CultureInfo.InvariantCulture))];
            var orbit = Read(fields[0], fields[1] == "" ? null : fields[1]);
            var time = Utc(fields[2]);
            var state = orbit.At(time) + SolarSystem.BuiltIn.Of(orbit.Centre, Body.Earth, time);
            double missM = 1000 * (state.Km - new Vector3D(numbers[0], numbers[1], numbers[2])).Length;
            output.WriteLine($"{fields[0]} {fields[2]}: {missM:0.00} m of {numbers[3]}");
            Assert.InRange(missM, 0, numbers[3]);
        });
    }

    [TheoryNeeding("shared")]
    [InlineData("sky/files/iss-oem.xml", 2, 10)]
    [InlineData("oem/bradsease-LEO_60s.oem", 5, 10)]
    [InlineData("sky/files/stella.sp3.gz", 2, 10)]
    [InlineData("sky/files/lageos-1.cpf", 2, 10)]
    [InlineData("sky/files/galileo-212.cpf", 2, 10)]
    public void States_that_are_left_out_are_found_again(string name, int keptOneIn, double toleranceM)
    {
        var whole = Assert.Single(OrbitFiles.TablesOf(InputFile.ReadText(Repository.Shared(name)), name)!);
        var sparse = whole with { Rows = [.. whole.Rows.Where((_, at) => at % keptOneIn == 0)] };
        var orbit = new TabledOrbit([sparse], name, Orientation.Value, SolarSystem.BuiltIn);
        double MissKm(TableRow row) =>
            (orbit.At(row.Time).Km - Orientation.Value.ToGcrf(whole.Frame, row.Time).Apply(row.Km)).Length;
        double worstM = 1000 * whole.Rows.Where(row => orbit.Covers(row.Time)).Max(MissKm);
        output.WriteLine($"{name}, at steps of {sparse.Rows[1].Time - sparse.Rows[0].Time:0} s: {worstM:0.00} m");
        Assert.InRange(worstM, 1e-4, toleranceM);
    }
}
