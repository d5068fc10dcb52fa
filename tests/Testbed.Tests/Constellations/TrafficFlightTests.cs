using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Constellations;

/// <summary>The mission of <see cref="TrafficFiles"/>. A bundle stands for a third of a Gbit.</summary>
public sealed class TrafficFlightTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string[] Files =>
        [
            "--plan",
            _folder.Write("plan.txt", TrafficFiles.Contacts),
            "--network",
            _folder.Write("network.toml", TrafficFiles.Network),
        ];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("earth", 0)]
    [InlineData("mars", 200)]
    public void Bundles_go_down_a_chain_of_relays_and_up_its_way_back_as_scheduled(string body, int rangeS)
    {
        // The imager and its relay are the first two nodes.
        string network = string.Join($"body = \"{body}\"", TrafficFiles.Network.Split("body = \"earth\"", 3));
        string contacts = TrafficFiles.Contacts.Replace("+6000 5 6 0", $"+6000 5 6 {rangeS}", StringComparison.Ordinal);

        var flown = ConstellationFlight.Fly(GivenSchedule(contacts, network), faults: [], Response.Repair, seed: 1);

        Assert.All(flown.Flight.Terminals.SelectMany(terminal => terminal.Records), record =>
            Assert.True(record.Agrees, $"{record.Terminal} flew {record.FlownS} s of {record.Timed.Link}")
        );
        Assert.InRange(flown.FlownTbit, 0.067, 0.069);
        Assert.Equal(0.004, flown.UplinkedTbit, tolerance: 1e-12);
        Assert.Equal(0, flown.BundlesLost);
    }

    [Fact]
    public void The_search_s_own_schedule_is_flown_in_both_directions()
    {
        var figures = Scenarios.Figures(["constellation", .. Files, "--clear-sky"]);

        Assert.InRange(figures["scheduledTbit"], 0.067, 0.068);
        Assert.InRange(figures["flownTbit"] / figures["scheduledTbit"], 0.95, 1.02);
        Assert.InRange(figures["flownUpTbit"], 0.004, 0.0044);
        Assert.Equal(0, figures["bundlesLost"]);
        Assert.Equal((2, 2, 2), (figures["bursts"], figures["burstsScheduled"], figures["burstsOnTime"]));
        Assert.Equal(figures["scheduledValueTbit"], figures["flownValueTbit"], tolerance: 0.001);
    }

    [Fact]
    public void A_flight_that_moves_no_data_fails()
    {
        string schedule = _folder.Write(
            "dead-end.json",
            """{"links": [{"tx": 1, "txTerminal": 0, "rx": 5, "rxTerminal": 0, "start": 0, "end": 3000}]}"""
        );

        var run = Repository.Run("testbed", ["constellation", .. Files, "--schedule", schedule, "--no-repair"]);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("the run moved no data", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_real_daemon_is_sent_the_plan_finds_the_ground_s_schedule_and_flies_it()
    {
        string output = Repository.Output(
            "testbed",
            ["demo", .. Files, "--node", "6", "--programs", Repository.NativeFolder]
        );

        Assert.Contains("They agree.", output, StringComparison.Ordinal);
    }

    /// <summary>The downlink has 600 of relay 6's 700 s. Unless it is warned, it spends some in vain.</summary>
    [Theory]
    [InlineData(FaultKind.Cloud, 1100)]
    [InlineData(FaultKind.Cloud, null)]
    [InlineData(FaultKind.Silence, null)]
    public void A_lost_downlink_moves_to_the_other_station_within_the_laser_limit(FaultKind kind, int? announcedS)
    {
        var schedule = GivenSchedule(TrafficFiles.Contacts, TrafficFiles.Network);
        var fault = new Fault(kind, new Outage(Node: 9, Terminal: null, StartS: 1000, EndS: 6000), announcedS);

        var flown = ConstellationFlight.Fly(schedule, [fault], Response.Repair, seed: 1);

        var relay = flown.Flight.Terminals.First(terminal => terminal.Id.Node == 6).Node;
        Link[] sent = [.. relay.Flown!.PlainLinks().Where(link => link.Tx.Node == 6)];
        Assert.Contains(sent, link => link.Rx.Node == 8);
        Assert.Equal(announcedS is null, sent.Any(link => link.Rx.Node == 9));
        Assert.InRange(sent.Sum(link => link.EndS - link.StartS), 1, 700);
        Assert.InRange(flown.FlownTbit, 0.06, 0.069);
        Assert.Equal(0, flown.BundlesLost);
    }

    private static Schedule GivenSchedule(string contacts, string network)
    {
        var plan = new PlanInputs(ContactPlan.Parse(contacts, "plan"), NetworkReader.Parse(network, "network")).Build();
        var index = PackedFile.Pack(plan with { Epoch = SamplePlans.Epoch }).Index;
        return new(index, ScheduleReader.Parse(TrafficFiles.Schedule));
    }
}
