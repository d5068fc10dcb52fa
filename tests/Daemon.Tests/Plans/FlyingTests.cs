using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Scoring;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Plans;

public class FlyingTests
{
    private readonly Board _board = new();

    [Fact]
    public void The_contact_table_opens_on_lock_and_closes_on_loss()
    {
        var flight = Fly(untilS: 500);
        Assert.True(_board.Status(Reports.Contact)[0].Flag("open"));
        flight.Terminals.Single(terminal => terminal.OpenPartner == 1).Plant.IsBlind = true;
        flight.RunUntil(502);
        Assert.False(_board.Status(Reports.Contact)[0].Flag("open"));
    }

    [Fact]
    public void After_a_restart_the_node_rejoins_its_schedule_without_the_ground()
    {
        var flight = Fly(untilS: 500);
        _board.Node.Restart(flight.Now);
        foreach (var terminal in flight.Terminals)
            terminal.OpenPartner = 0;
        flight.RunUntil(700);
        Assert.Contains(flight.Terminals, terminal => terminal.OpenPartner == 1 && terminal.Plant.IsOnPartner);
    }

    [Fact]
    public void Safe_mode_and_an_inhibit_turn_the_laser_off_and_outlast_a_restart()
    {
        var flight = Fly(untilS: 500);
        int busy = flight.Terminals.Single(terminal => terminal.OpenPartner == 1).Id.Index;
        Func<bool, Message>[] commands =
        [
            on => Commands.SetSafeMode.With(on),
            on => Commands.InhibitTerminal.With(busy, on),
        ];
        foreach (var command in commands)
        {
            _board.Run(command(true));
            _board.Node.Restart(flight.Now);
            flight.RunUntil(flight.PlanS + 200);
            Assert.Equal(
                (PatState.Stowed, false),
                (flight.Terminals[busy].Command.State, flight.Terminals[busy].Command.LaserOn)
            );
            _board.Run(command(false));
            flight.RunUntil(flight.PlanS + 200);
            Assert.True(flight.Terminals[busy].Plant.IsOnPartner);
        }
    }

    [Theory]
    [InlineData(1001, 2)]
    [InlineData(2001, 1)]
    public void One_plan_follows_another_without_dropping_a_link(long id, int terminals)
    {
        var options = new ScenarioOptions { Sources = 4, DurationS = 20_000 };
        var (first, before) = PackedFile.PackWithDigest(Scenario(options));
        var longLink = before.Links.First(timed => timed.Link.Has(id) && timed.EffectiveS > 1500);
        int cutS = 600 + (int)longLink.DataStartS;
        var later = new Scenario(options with { Epoch = Epoch.PlusSeconds(cutS) });
        var followOn = later.Inputs() with { Previous = before };
        var (second, after) = PackedFile.PackWithDigest(followOn.Build() with { BudgetSteps = 30_000 });
        Assert.Equal(new Score(before).Relays[0].HeldMbitAt(cutS) / 1e6, after.Plan.Nodes[0].HeldTbit, 1e-12);
        var running = before.Links.Where(timed => timed.DataStartS < cutS && timed.Link.EndS > cutS).ToList();
        Assert.All(running, timed =>
            Assert.Contains(after.Links, next =>
                (next.Link.Tx, next.Link.Rx, next.DataStartS) == (timed.Link.Tx, timed.Link.Rx, 0)
            )
        );

        var board = new Board(settings: SimulatedNode.Settings(id, terminals));
        board.Radio.Uplink(first.Bytes);
        board.Radio.Uplink(second.Bytes);
        var flight = new Flight(
            board.Node.Flight.Itinerary.Legs[0],
            [board.Node],
            Epoch.PlusSeconds(-1800),
            new() { FadeIntervalS = 1e9 },
            1
        );
        flight.RunUntil(cutS - 10);
        List<Message> events = [];
        flight.EventRaised = (_, raised) => events.Add(raised);
        flight.RunUntil(Math.Min(cutS + 550, running.Min(timed => timed.Link.EndS) - 1));
        Assert.DoesNotContain(events, raised => raised.Type == Events.ContactClosed);
        Assert.Equal(second.Id, board.Node.Flight.Itinerary.InForce(flight.Now)!.Activation.PlanId);
    }

    [Fact]
    public void The_dictionary_s_labels_are_the_controller_s_states_and_faults()
    {
        static IEnumerable<string> Labels(string field) =>
            Reports
                .TerminalStatus.Fields.Single(known => known.Name == field)
                .Labels.Select(label => label.Replace("_", ""));
        Assert.Equal(Enum.GetNames<PatState>(), Labels("state"), StringComparer.OrdinalIgnoreCase);
        Assert.Equal(Enum.GetNames<PatFault>(), Labels("fault"), StringComparer.OrdinalIgnoreCase);
    }

    private Flight Fly(double untilS)
    {
        _board.Uplink(Board.Plan with { DeepSpaceAcquisition = new(0.4, 0.2, 5, 5, 0.5, 1), CoversField = true });
        var flight = new Flight(
            _board.Node.Flight.Itinerary.Legs[0],
            [_board.Node],
            Epoch.PlusSeconds(-600),
            new() { FadeIntervalS = 1e9 },
            1
        );
        flight.RunUntil(untilS);
        return flight;
    }
}
