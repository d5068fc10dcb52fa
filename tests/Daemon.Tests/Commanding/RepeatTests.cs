using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Daemon.Tests.Commanding;

/// <summary>A command runs at most once, however often it is sent.</summary>
public class RepeatTests
{
    private const double YearS = 365 * 86_400;

    private readonly SimulatedNode _node = new Board().Node;

    [Fact]
    public void A_retry_does_not_end_the_safe_mode_that_another_station_has_set()
    {
        var station = new TestStation(_node) { LosesAnswers = true };
        station.Waited = _ =>
        {
            station.Waited = null;
            new TestStation(_node).Ground.Run(Commands.SetSafeMode.With(true));
            station.LosesAnswers = false;
        };
        station.Ground.Run(Commands.SetSafeMode.With(false));

        Assert.InRange(station.Sent.Count, 2, 3);
        Assert.True(_node.Flight.State.SafeMode);
    }

    [Fact]
    public void Four_seconds_of_lost_answers_make_one_outage()
    {
        new TestStation(_node).Uplink(Board.Plan);
        _node.Tick(SamplePlans.Epoch.PlusSeconds(100));
        var station = new TestStation(_node) { LosesAnswers = true };
        station.Waited = elapsedS => station.LosesAnswers = elapsedS < 4;
        station.Ground.Run(Commands.AnnounceOutage.With(9, 255, default(Instant), station.Now.PlusSeconds(3600)));

        var repair = station.Ground.Run(Commands.ReportStatus.With(1, RepairMessages.Summary.Id!));
        Assert.Equal(1UL, repair[0].Whole("outages"));
    }

    [Fact]
    public void A_repeat_gets_the_first_answer_though_a_second_run_would_get_another()
    {
        var station = new TestStation(_node);
        uint id = PackedPlan.IdOf(PackedPlan.Pack(Board.Plan));
        Refusal.Says(() => station.Ground.Run(Commands.ActivatePlan.With(id, default(Instant))), "not on board");
        byte[] refused = station.Sent[^1];
        station.Uplink(Board.Plan);

        Assert.Equal([(1, 1), (1, 8)], KindsOf(station.Exchange(refused)));
    }

    [Fact]
    public void After_a_restart_a_repeat_is_refused_with_the_outcome_unknown()
    {
        var station = new TestStation(_node) { LosesAnswers = true };
        station.Waited = _ =>
        {
            station.Waited = null;
            _node.Restart(_node.Flight.Now);
            station.LosesAnswers = false;
        };

        Refusal.Says(() => station.Ground.Run(Commands.SetSafeMode.With(true)), "outcome", "unknown");
        Assert.Single(_node.TakeEvents(), raised => raised.Type == Events.SafeMode);
        var refusal = Assert.Single(station.Exchange(station.Sent[0]), packet => packet.Service == 1);
        Assert.Contains("outcome is unknown", MessageIn(refusal).Show("cause"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_command_that_the_node_has_forgotten_does_not_run_again()
    {
        var station = new TestStation(_node) { LosesAnswers = true };
        station.Waited = _ =>
        {
            station.Waited = null;
            for (int other = 0; other < 201; other++)
                new TestStation(_node).Ground.Run(Commands.InhibitTerminal.With(0, true));
            station.LosesAnswers = false;
        };

        Refusal.Says(() => station.Ground.Run(Commands.SetSafeMode.With(true)), "outcome", "unknown");
        Assert.Single(_node.TakeEvents(), raised => raised.Type == Events.SafeMode);
    }

    [Fact]
    public void A_command_that_was_lost_and_overtaken_runs_once_even_across_a_restart()
    {
        var station = new TestStation(_node) { LosesCommands = true };
        station.Waited = _ =>
        {
            station.Waited = null;
            new TestStation(_node, YearS).Ground.Run(Commands.InhibitTerminal.With(0, true));
            _node.Restart(_node.Flight.Now);
            station.LosesCommands = false;
        };
        station.Ground.Run(Commands.SetSafeMode.With(true));
        _node.Restart(_node.Flight.Now);
        foreach (byte[] packet in station.Sent)
            station.Exchange(packet);

        Assert.Single(_node.TakeEvents(), raised => raised.Type == Events.SafeMode);
    }

    [Fact]
    public void The_same_command_from_another_station_at_the_same_instant_is_no_repeat()
    {
        new SimulatedRadio(_node).Station.Run(Commands.SetSafeMode.With(true));
        new SimulatedRadio(_node).Station.Run(Commands.SetSafeMode.With(false));
        new SimulatedRadio(_node).Station.Run(Commands.SetSafeMode.With(true));

        Assert.True(_node.Flight.State.SafeMode);
    }

    [Fact]
    public void A_status_is_asked_for_again_when_a_restart_has_lost_it()
    {
        var station = new TestStation(_node) { LosesAnswers = true };
        station.Waited = _ =>
        {
            station.Waited = null;
            _node.Restart(_node.Flight.Now);
            station.LosesAnswers = false;
        };

        Assert.Single(station.Ground.Run(Commands.ReportStatus.With(1, Reports.Summary.Id!)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_uplink_goes_on_when_a_restart_has_lost_a_verdict(bool losesActivation)
    {
        byte[] file = PackedPlan.Pack(Board.Plan with { Epoch = null });
        uint id = PackedPlan.IdOf(file);
        var station = new TestStation(_node);
        var load = station.Ground.Upload(file);
        if (losesActivation)
            station.Ground.Load(load, () => id);

        station.LosesAnswers = true;
        station.Waited = _ =>
        {
            station.Waited = null;
            _node.Restart(_node.Flight.Now);
            station.LosesAnswers = false;
        };
        if (!losesActivation)
            station.Ground.Load(load, () => id);
        station.Ground.Activate(id, at: default);

        Assert.Single(_node.TakeEvents(), raised => raised.Type == Events.PlanActivated);
        Assert.Equal(id, _node.Flight.State.Activations[^1].PlanId);
    }

    internal static Message MessageIn(Telemetry packet) => GroundStation.Decode(packet.Encode()).Message;

    internal static List<(int, int)> KindsOf(IEnumerable<Telemetry> packets) =>
        [
            .. packets
                .Where(packet => packet.Service != Events.Service)
                .Select(packet => (packet.Service, packet.Subtype)),
        ];
}
