using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;
using static Fsw.Support.SamplePlans;

namespace Fsw.Testbed.Tests.Flights;

/// <summary>The testbed's own checks must be able to fail.</summary>
public class JudgingTests
{
    [Fact]
    public void A_contact_that_is_open_with_no_light_at_all_counts_as_falsely_open()
    {
        var index = new PlanIndex(Of([Source(1), Station(9)], Window(1, 9, 0, 1000)));
        var node = new SimulatedNode(SimulatedNode.Settings(9, 1), Epoch);
        var leg = new Daemon.Plans.Leg(new(0, Epoch, Epoch), new Schedule(index, [Link(1, 9, 0, 1000)]));
        var terminal = new SimulatedTerminal(
            node,
            0,
            leg,
            Station(9).MountOf(0),
            new() { FadeIntervalS = 1e9 },
            1,
            Epoch
        )
        {
            OpenPartner = 1,
        };
        for (int timeS = 1; timeS <= 10; timeS++)
            terminal.Step(Epoch.PlusSeconds(timeS), shines: false);
        Assert.Equal((10, 0), (terminal.Records[0].FalselyOpenS, terminal.Records[0].FlownS));
    }

    [Theory]
    [InlineData("bundlesLost")]
    [InlineData("plansLost")]
    [InlineData("doubleBookings")]
    [InlineData("vainPointingsOverBound")]
    [InlineData("keepOutViolations")]
    public void A_broken_promise_fails_the_scenario(string figure)
    {
        Figures.Judge(("runs", 5), (figure, 0));
        Refusal.Says(() => Figures.Judge(("runs", 5), (figure, 2)), $"{figure} is 2, expected 0");
    }
}
