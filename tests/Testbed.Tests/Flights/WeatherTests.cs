using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;

namespace Fsw.Testbed.Tests.Flights;

public class WeatherTests
{
    private const int WeekS = 604_800;
    private const int Seeds = 40;

    private static readonly PlanIndex Index = new(
        new PlanInputs(
            ContactPlan.Parse($"a contact +0 +{WeekS} 1 9 1000000 0.3\na contact +0 +{WeekS} 2 9 1000000 0.8", "plan"),
            NetworkReader.Parse(
                """
                model = "traffic"
                nodes = [
                  { ids = "1-2", role = "source", body = "earth", slew_deg_s = 2 },
                  { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
                ]
                """,
                "network"
            )
        ).Build()
    );

    private static readonly Weather[] Weeks =
    [
        .. Enumerable.Range(1, Seeds).Select(seed => Weather.Draw(Index, (ulong)seed)!),
    ];

    private static IEnumerable<int> SampledS => Enumerable.Range(0, WeekS / 600).Select(step => 600 * step);

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(2, 0.8)]
    public void A_window_is_clear_as_often_as_its_confidence_says(long source, double confidence)
    {
        var isClear = Weeks.SelectMany(week => SampledS.Select(timeS => week.Blocks(9, source, timeS) ? 0.0 : 1));

        Assert.Equal(confidence, isClear.Average(), tolerance: 0.03);
    }

    [Fact]
    public void Spells_last_two_hours_on_average() =>
        Assert.Equal(
            7200,
            Weeks.SelectMany(week => week.Spells).Average(spell => spell.EndS - spell.StartS),
            tolerance: 400
        );

    [Fact]
    public void One_who_knows_the_spells_so_far_is_sure_of_those_and_of_no_later_one()
    {
        const int NowS = 100_000;
        var week = Weeks[0];
        int knownUntilS = week.Spells.First(spell => spell.EndS > NowS).EndS;

        var parts = week.AsKnown(Index.Plan.Windows[0], spell => spell.StartS <= NowS);

        Assert.Equal(WeekS, parts.Sum(part => part.EndS - part.StartS));
        foreach (var part in parts)
        {
            double truth = week.Blocks(9, 1, part.StartS) ? 0 : 1;
            Assert.Equal(part.StartS < knownUntilS ? truth : 0.3, part.Confidence);
        }
    }
}
