using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Windows.SkyFiles;

namespace Fsw.Ground.Tests.Sky.Windows;

public class ReferenceWindowTests
{
    private static readonly string[] OneDay = ["--start", "2025-10-04T00:00:00Z", "--hours", "24"];

    [FactNeeding("shared")]
    public void The_table_has_the_reference_windows_and_no_others()
    {
        string table = Repository.Output(
            "fsw",
            ["windows", Repository.Shared("sky/network.toml"), .. OneDay, "--to", "csv"]
        );
        Assert.StartsWith("tx,rx,start,end,", table);
        AssertSameAsReference(RowsOf(table.TrimEnd().Split('\n')), toleranceS: 0.1);
    }

    [FactNeeding("shared")]
    public void The_plan_has_the_reference_windows_and_no_others()
    {
        string text = Repository.Output("fsw", ["windows", Repository.Shared("sky/network.toml"), .. OneDay]);
        var plan = ContactPlan.Parse(text, "plan");
        Assert.Equal(Day, plan.Epoch);
        Assert.Empty(plan.Notes);
        Assert.All(plan.Contacts, contact => Assert.Equal(1e9, contact.RateBitsPerS));
        Row[] rows =
        [
            .. plan.Contacts.Select(contact => new Row(contact.Tx, contact.Rx, contact.StartS, contact.EndS)),
        ];
        AssertSameAsReference(rows, toleranceS: 1);
    }

    [TheoryNeeding("shared")]
    [InlineData("leo-direct", new[] { 2500.0, 5000, 10000 })]
    [InlineData("geo-relay", new[] { 1800.0, 5000 })]
    [InlineData("geo-crosslink", new[] { 1800.0, 3600, 5000 })]
    public void A_mission_s_windows_make_a_plan_with_its_rates(string mission, double[] ratesMbps)
    {
        var network = NetworkReader.Read(Repository.Shared($"missions/orbits/{mission}.toml"));
        var plan = PlanBuilder.Build(PlanOf(network, hours: 6).Plan, network, previous: null);
        Assert.Equal(ratesMbps, plan.Windows.Select(window => window.RateMbps).Distinct().Order());
    }

    private static Row[] RowsOf(string[] lines) => [.. lines.Skip(1).Select(line => RowOf(line.Split(',')))];

    private static Row RowOf(string[] cells) =>
        new(
            long.Parse(cells[0]),
            long.Parse(cells[1]),
            Utc(cells[2]).SecondsSince(Day),
            Utc(cells[3]).SecondsSince(Day)
        )
        {
            IsGrazing = cells is [_, _, _, _, _, "1"],
        };

    private static void AssertSameAsReference(Row[] found, double toleranceS)
    {
        Row[] reference =
        [
            .. RowsOf(File.ReadAllLines(Repository.Shared("sky/passes.csv"))),
            .. RowsOf(File.ReadAllLines(Repository.Shared("sky/crosslinks.csv"))),
        ];
        Assert.All(found, row => Assert.Contains(reference, row.Overlaps));
        Assert.All(reference.Where(row => !row.IsGrazing), expected =>
        {
            var row = Assert.Single(found, expected.Overlaps);
            Assert.Equal(expected.StartS, row.StartS, toleranceS);
            Assert.Equal(expected.EndS, row.EndS, toleranceS);
        });
    }

    private sealed record Row(long Tx, long Rx, double StartS, double EndS)
    {
        public bool IsGrazing { get; init; }

        public bool Overlaps(Row other) =>
            (Tx, Rx) == (other.Tx, other.Rx) && StartS < other.EndS && other.StartS < EndS;
    }
}
