using Fsw.Ground.Reporting;
using Fsw.Ground.Tests.Metrics;
using Microsoft.VisualBasic.FileIO;

namespace Fsw.Ground.Tests.Reporting;

public sealed class ComparisonTextTests
{
    [Theory]
    [InlineData("=SUM(A1:A9)", "'=SUM(A1:A9)")]
    [InlineData("+1", "'+1")]
    [InlineData("-2", "'-2")]
    [InlineData("@all", "'@all")]
    [InlineData("\t=1", "'\t=1")]
    [InlineData("007", "'007")]
    [InlineData("1e5", "'1e5")]
    [InlineData("2001", "2001")]
    [InlineData("Mars, \"north\"\nØ", "Mars, \"north\"\nØ")]
    public void A_name_stays_one_cell_of_text_in_the_csv(string name, string expectedCell)
    {
        using var csv = new TextFieldParser(new StringReader(ComparisonText.Csv([SampleTrials.Relayed(name, name)])))
        {
            Delimiters = [","],
            TrimWhiteSpace = false,
        };
        var row = csv.ReadFields()!.Zip(csv.ReadFields()!).ToDictionary();
        Assert.Equal(
            (expectedCell, "0.050", expectedCell, "0.100"),
            (row["plan"], row["capacityTbit"], row["leastServed"], row["directTbit"])
        );
    }

    [Fact]
    public void The_table_has_a_row_for_each_algorithm_and_passes_no_control_code_to_the_terminal()
    {
        string[] lines = ComparisonText.Table([SampleTrials.Relayed("a\e[2Jb")]).Split('\n');
        Assert.Equal("a?[2Jb: 2 sources, upper bound 0.200 Tbit, direct to Earth 0.100 Tbit", lines[0]);
        Assert.Matches(@"^first +0\.050 +0\.050 +0\.070 +0\.025 +82\.33 +1\.500 +700 +0\.8000", lines[3]);
        Assert.Matches(@"^idle .* 100\.00$", lines[4]);
    }

    [Fact]
    public void A_traffic_plan_has_the_traffic_metrics_and_both_bounds()
    {
        var plan = SampleTrials.WithTraffic();
        string[] lines = ComparisonText.Table([plan]).Split('\n');
        Assert.EndsWith("bound with acquisition 0.023 Tbit", lines[0], StringComparison.Ordinal);
        Assert.Matches("^Algorithm +Value +Delivered +Uplinked +Lost +Wait +On time +Bursts", lines[1]);
        Assert.Matches(@"^busy +0\.021 +0\.011 +0\.000 +0\.000 +0\.000 +1 +1 ", lines[3]);
        Assert.Matches(@"^idle +-0\.006 +0\.000 +0\.000 +0\.000 +0\.152 +0 +1 ", lines[4]);

        string[][] csv = [.. ComparisonText.Csv([plan]).Split('\n').Select(line => line.Split(','))];
        var row = csv[0].Zip(csv[1]).ToDictionary();
        Assert.Equal(("0.021", "1", "0.023"), (row["valueTbit"], row["burstsOnTime"], row["tightBoundTbit"]));
    }
}
