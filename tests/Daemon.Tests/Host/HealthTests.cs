using System.Text;
using Fsw.Daemon.Host;
using Fsw.Support;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Tests.Host;

public class HealthTests
{
    [Fact]
    public void The_watchdog_is_fed_only_while_every_task_checks_in()
    {
        List<string> notices = [];
        List<Message> events = [];
        var watchdog = new Watchdog(notices.Add, events.Add);
        var busy = watchdog.Watch("pointing", 2);
        var stalled = watchdog.Watch("scheduling", 2);
        for (int second = 0; second < 10; second++)
        {
            watchdog.Check(second);
            busy.Beat();
        }

        Assert.Equal((3, "the scheduling task has not checked in"), (notices.Count, $"{Assert.Single(events)}"));
        stalled.Beat();
        watchdog.Check(10);
        Assert.Equal(4, notices.Count);
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public void A_step_of_the_system_clock_moves_the_time_and_no_duration(double stepS)
    {
        var system = SamplePlans.Epoch;
        var clock = new FlightClock(() => 5_000_000_000, () => system);
        Assert.Null(clock.FollowStepS());
        system = system.PlusSeconds(stepS);
        Assert.Equal((stepS, system, 5.0), (clock.FollowStepS(), clock.Now, clock.MonotonicS));
    }

    [Theory]
    [InlineData(3000)]
    [InlineData(-3000)]
    public void After_a_clock_step_the_node_flies_the_link_of_the_new_time(double stepS)
    {
        var board = new Board(settings: Testbed.Simulation.SimulatedNode.Settings(5, 1));
        var plan = SamplePlans.Of(
            [SamplePlans.Source(1), SamplePlans.Source(2), SamplePlans.Source(3), SamplePlans.Station(5)],
            SamplePlans.Window(1, 5, 0, 3000),
            SamplePlans.Window(2, 5, 3000, 6000),
            SamplePlans.Window(3, 5, 6000, 9000)
        );
        board.Uplink(plan with { Epoch = SamplePlans.Epoch, DeepSpaceAcquisition = new(0.4, 0.2, 5, 5, 0.5, 1) });
        foreach (double planS in new[] { 4500, 4500 + stepS })
        {
            var flight = new Flight(
                board.Node.Flight.Itinerary.Legs[0],
                [board.Node],
                SamplePlans.Epoch.PlusSeconds(planS),
                new() { FadeIntervalS = 1e9 },
                1
            );
            flight.RunUntil(planS + 200);
            Assert.Equal(
                (1 + (long)(planS / 3000), true),
                (flight.Terminals[0].OpenPartner, flight.Terminals[0].Plant.IsOnPartner)
            );
        }
    }

    [Fact]
    public void Lateness_is_rounded_up_leaves_one_step_in_a_hundred_above_its_percentile_and_is_reported_once()
    {
        var lateness = new LatenessHistogram();
        foreach (int lateMicroseconds in Enumerable.Repeat(5, 197).Concat([25, 300, 4000]))
            lateness.Add(lateMicroseconds);
        Assert.Equal((30, 4010), lateness.TakeFresh());
        Assert.Equal((0, 0), lateness.TakeFresh());
    }

    [Fact]
    public void A_step_that_is_seconds_late_is_reported_as_that()
    {
        var lateness = new LatenessHistogram();
        lateness.Add(2_000_000);
        Assert.Equal(2_000_010, lateness.TakeFresh().WorstMicroseconds);
    }

    [Fact]
    public void A_storm_of_events_is_counted_and_not_kept()
    {
        var output = new MemoryStream();
        using (var log = new EventLog(output))
        {
            for (int count = 0; count < 100_000; count++)
                log.Add(SamplePlans.Epoch, Events.Stopping.With());
        }

        string text = Encoding.UTF8.GetString(output.ToArray());
        Assert.Contains("\"event\":\"log_overflowed\"", text, StringComparison.Ordinal);
        Assert.InRange(text.Count(letter => letter == '\n'), 2, 10_000);
    }
}
