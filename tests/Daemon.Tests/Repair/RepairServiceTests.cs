using Fsw.Support;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Repair;

public class RepairServiceTests
{
    private readonly Board _board = new();

    public RepairServiceTests() => _board.Uplink(Board.Plan);

    [Fact]
    public void An_announced_outage_changes_the_contact_table_shows_in_the_status_and_outlasts_a_restart()
    {
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(4000), Epoch.PlusSeconds(20_000)));
        _board.Restart();
        Assert.Equal(Epoch.PlusSeconds(4000), _board.Status(Reports.Contact)[0].Time("end"));
        Assert.Equal(
            ("cut", "released"),
            _board
                .Status(RepairMessages.Change)
                .Select(change => (change.Show("change"), change.Show("state")))
                .Single()
        );
    }

    [Fact]
    public void The_limit_on_demands_shows_in_the_status_and_outlasts_a_restart()
    {
        (string, double) Policy() =>
            _board
                .Status(RepairMessages.DemandStatus)
                .Select(row => (row.Show("enabled"), row.Number("limit_percent")))
                .Single();

        Assert.Equal(("yes", 5), Policy());
        _board.Run(Commands.SetDemand.With(false, 0.25));
        Refusal.Says(() => _board.Run(Commands.SetDemand.With(true, 101.0)), "limit_percent is 101, expected 0 to 100");
        _board.Restart();
        Assert.Equal(("no", 0.25), Policy());
    }

    [Fact]
    public void A_new_plan_starts_without_the_old_one_s_repairs()
    {
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(4000), Epoch.PlusSeconds(20_000)));
        _board.Uplink(Board.Plan with { Seed = 2 });
        _board.WaitUntil(1);
        Assert.Equal(Epoch.PlusSeconds(10_000), _board.Status(Reports.Contact)[0].Time("end"));
    }

    [Fact]
    public void A_roll_back_finds_the_old_plan_s_repairs_although_the_new_one_has_had_its_own()
    {
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(4000), Epoch.PlusSeconds(20_000)));
        uint second = _board.Uplink(Board.Plan with { Seed = 2 });
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(7000), Epoch.PlusSeconds(20_000)));
        _board.Run(Commands.RollBack.With(second));
        for (int life = 0; life < 2; life++)
        {
            Assert.Equal(Epoch.PlusSeconds(4000), _board.Status(Reports.Contact)[0].Time("end"));
            Assert.Equal(Epoch.PlusSeconds(4000), Assert.Single(_board.Status(RepairMessages.Change)).Time("start"));
            _board.Restart();
        }
    }

    [Fact]
    public void After_a_restart_the_plan_that_has_just_given_way_still_has_its_repairs()
    {
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(400), Epoch.PlusSeconds(20_000)));
        _board.Uplink(Board.Plan with { Seed = 2 }, Epoch.PlusSeconds(500));
        _board.WaitUntil(501);
        _board.Restart();
        Assert.Equal(Epoch.PlusSeconds(400), _board.Node.Flight.Contacts.All[0].End);
    }

    [Fact]
    public void The_plan_in_force_keeps_its_repairs_if_it_is_activated_again_for_a_later_time()
    {
        _board.WaitUntil(1);
        _board.Run(Commands.AnnounceOutage.With(1, 255, Epoch.PlusSeconds(4000), Epoch.PlusSeconds(20_000)));
        _board.Uplink(Board.Plan, Epoch.PlusSeconds(2000));
        Assert.Equal(Epoch.PlusSeconds(4000), _board.Node.Flight.Contacts.All.Last(contact => contact.From == 1).End);
    }

    [Fact]
    public void The_ground_s_limit_on_autonomy_outlasts_a_restart()
    {
        _board.Run(Commands.SetAutonomy.With(AutonomyLevel.Near));
        _board.Restart();
        Assert.Equal("near", _board.Status(RepairMessages.Summary)[0].Show("autonomy"));
    }

    [Fact]
    public void An_outage_of_an_unknown_node_is_refused() =>
        Refusal.Says(
            () => _board.Run(Commands.AnnounceOutage.With(77, 255, Epoch, Epoch.PlusSeconds(9))),
            "node 77 is not in the plan"
        );
}
