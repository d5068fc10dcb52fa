using Fsw.ConsoleBench;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole.Views;
using Fsw.Scheduler.Plans;
using Fsw.Support;

namespace Fsw.OperatorConsole.Tests;

public class LinksViewTests
{
    private const int LightTimeS = 600;

    [Fact]
    public void A_link_that_a_repair_has_moved_is_cut_kept_and_added_and_is_later_at_its_receiver()
    {
        var fleet = new MadeUpFleet(new MadeUpPlan(nodes: 8, links: 40, horizonS: 36_000));
        var plan = new FleetPlan(1, MadeUpPlan.Start, MadeUpPlan.At(5000), [Placed(100, 1000)], [Placed(400, 1500)])
        {
            Repairs = [Repair(isAdded: false, 100, 400), Repair(isAdded: true, 1000, 1500)],
        };

        var rows = LinksView.Of(fleet.Fleet, fleet.Snapshot() with { Plan = plan }).Rows;

        Assert.Equal(["planned 400 450 1000", "added 1000 1000 1500", "cut 100 150 400"], BarsOf("1"));
        Assert.Equal(["planned 1000 1050 1600", "added 1600 1600 2100", "cut 700 750 1000"], BarsOf("9001"));

        IEnumerable<string> BarsOf(string node)
        {
            var row = rows.Single(row => row.Id == node);
            long zero = MadeUpPlan.Start.UnixSeconds;
            var bars = row.Links.Concat(row.Cuts);
            return bars.Select(bar => $"{bar.Kind} {bar.Start - zero} {bar.DataStart - zero} {bar.End - zero}");
        }
    }

    private static Link Span(int startS, int endS) => SamplePlans.Link(1, 9001, startS, endS);

    private static FleetLink Placed(int startS, int endS) =>
        new(Span(startS, endS), MadeUpPlan.At(startS), MadeUpPlan.At(startS + 50), MadeUpPlan.At(endS), LightTimeS, 10);

    private static FleetRepair Repair(bool isAdded, int startS, int endS) =>
        new(isAdded, Span(startS, endS), MadeUpPlan.At(startS), MadeUpPlan.At(endS));
}
