using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Plans;

/// <summary>A plan that was activated "now" stays in force whatever the board's clock then does.</summary>
public class WrongClockTests
{
    private const double TrueS = 1000;
    private const double FastS = TrueS + 3000;
    private const double YearS = 365 * 86_400;

    private readonly Board _board = new();

    private FlightNode Flight => _board.Node.Flight;

    private Activation Flown => Flight.Itinerary.InForce(Flight.Now)!.Activation;

    /// <summary>After a fast clock is corrected, the contacts start at once, with or without a restart.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_plan_activated_on_a_fast_clock_has_its_contacts_after_the_step_back(bool restarts)
    {
        _board.Uplink(Board.Plan with { Seed = 2 });
        _board.WaitUntil(FastS);
        uint id = _board.Uplink(Board.Plan);

        if (restarts)
            _board.Node.Restart(Epoch.PlusSeconds(TrueS));
        TickAt(TrueS);

        Assert.Equal(id, Flown.PlanId);
        Assert.Contains(Flight.Contacts.Own, contact => contact.Start <= Flight.Now && contact.End > Flight.Now);
        Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.PlanMoved);
    }

    /// <summary>A time that the ground gave is not moved.</summary>
    [Fact]
    public void A_plan_with_a_set_time_waits_for_it_again_after_a_step_back()
    {
        uint first = _board.Uplink(Board.Plan with { Seed = 2 });
        _board.Uplink(Board.Plan, Epoch.PlusSeconds(2000));
        TickAt(FastS);
        TickAt(TrueS);
        Assert.Equal(first, Flown.PlanId);
    }

    /// <summary>"Now" counts also for a waiting plan that the fast clock makes seem to have begun.</summary>
    [Fact]
    public void A_waiting_plan_that_is_activated_now_on_a_fast_clock_stays_in_force()
    {
        _board.Uplink(Board.Plan with { Seed = 2 });
        uint id = _board.Uplink(Board.Plan, Epoch.PlusSeconds(2000));
        _board.WaitUntil(FastS);
        _board.Run(Commands.ActivatePlan.With(id, default(Instant)));
        TickAt(TrueS);
        Assert.Equal(id, Flown.PlanId);
    }

    /// <summary>A plan without an epoch goes on from its second when a fast or a slow clock is corrected.</summary>
    [Theory]
    [InlineData(-3000)]
    [InlineData(YearS)]
    public void A_plan_without_an_epoch_moves_with_a_correction(double stepS)
    {
        _board.Uplink(Board.Plan with { Epoch = null });
        var epoch = Flown.Epoch;
        var corrected = epoch.PlusSeconds(500 + stepS);

        Flight.FollowClockStep(stepS);
        _board.Node.Tick(corrected);
        Assert.Equal(epoch.PlusSeconds(stepS), Flown.Epoch);
        _board.Node.Restart(corrected);
        Assert.Equal(epoch.PlusSeconds(stepS), Flown.Epoch);
    }

    /// <summary>A boot on a slow clock flies the plan, and keeps its stored times for the right clock.</summary>
    [Fact]
    public void A_plan_without_an_epoch_is_back_in_its_place_after_a_boot_on_a_slow_clock()
    {
        _board.Uplink(Board.Plan with { Epoch = null });
        var placed = Flown;
        _board.Node.Restart(Epoch.PlusSeconds(-YearS));
        Assert.True(Flown.From <= Flight.Now);

        Flight.FollowClockStep(YearS);
        TickAt(0);
        Assert.Equal(placed, Flown);
    }

    private void TickAt(double planS) => _board.Node.Tick(Epoch.PlusSeconds(planS));
}
