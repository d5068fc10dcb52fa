using Fsw.Support;

namespace Fsw.Testbed.Tests.Constellations;

public class ExampleTests
{
    public static TheoryData<string> Examples =>
        [
            .. new DirectoryInfo(Path.Combine(Repository.Root, "examples"))
                .GetDirectories()
                .Select(folder => folder.Name),
        ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_example_is_planned_from_its_orbits_and_flown_as_planned(string example)
    {
        var figures = Fly(example, "--clear-sky");

        Assert.InRange(figures["scheduledTbit"], 0.5, 20);
        Assert.InRange(figures["flownTbit"] / figures["scheduledTbit"], 0.99, 1.02);
        Assert.InRange(figures["flownValueTbit"] / figures["scheduledValueTbit"], 0.99, 1.02);
        Assert.True(figures["bursts"] > 0);
        Assert.Equal((figures["bursts"], figures["bursts"]), (figures["burstsScheduled"], figures["burstsOnTime"]));
    }

    [Fact]
    public void Cloud_costs_data_and_loses_no_bundle_and_the_oracle_wins_some_back()
    {
        var figures = Fly("geo-relay", "--compare", "--seed", "3");

        Assert.Equal(0, figures["bundlesLost"]);
        Assert.True(figures["flownWithoutRepairValueTbit"] < figures["oracleValueTbit"]);
    }

    private static Dictionary<string, double> Fly(string example, params string[] options)
    {
        string network = Path.Combine(Repository.Root, "examples", example, "network.toml");
        return Scenarios.Figures([
            "constellation",
            "--network",
            network,
            "--start",
            "2027-03-20T00:00:00Z",
            "--hours",
            "12",
            .. options,
        ]);
    }
}
