using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Plans;

public class PlanLifeTests
{
    private readonly Board _board = new();

    [Fact]
    public void A_plan_is_reported_at_each_stage_and_fills_the_contact_table()
    {
        uint id = _board.Uplink(Board.Plan);
        Assert.Equal(
            [Events.Started, Events.FileReceived, Events.PlanValidated, Events.PlanLoaded, Events.PlanActivated],
            _board.Node.TakeEvents().Select(raised => raised.Type)
        );
        Assert.Equal(id, _board.PlanInForce);
        var contact = _board.Status(Reports.Contact)[0];
        Assert.Equal(
            (1ul, Epoch.PlusSeconds(100), Epoch.PlusSeconds(10_000), false),
            (contact.Whole("from"), contact.Time("start"), contact.Time("end"), contact.Flag("open"))
        );
    }

    [Theory]
    [InlineData("truncated")]
    [InlineData("damaged")]
    [InlineData("not a packed plan")]
    [InlineData("the file is empty")]
    [InlineData("node 5, which is not in the plan")]
    [InlineData("3 terminals, and it has 2")]
    [InlineData("the ground computed 0000000000000007")]
    [InlineData("ends at")]
    [InlineData("is not on board")]
    public void A_bad_plan_is_refused_with_its_cause_and_the_plan_in_force_stays(string cause)
    {
        uint good = _board.Uplink(Board.Plan);
        var other = Board.Plan with { Seed = 2 };
        byte[] packed = PackedPlan.Pack(other);
        byte[] bad = cause switch
        {
            "truncated" => packed[..^20],
            "damaged" => [.. packed[..50], (byte)~packed[50], .. packed[51..]],
            "not a packed plan" => "a contact +0 +1 1 2 3"u8.ToArray(),
            "the file is empty" => [],
            "node 5, which is not in the plan" => PackedPlan.Pack(Of([Source(1), Station(9)], Window(1, 9, 0, 1000))),
            "3 terminals, and it has 2" => PackedPlan.Pack(other with { Nodes = [Source(1), Relay(5, 3), Station(9)] }),
            "ends at" => PackedPlan.Pack(other with { Epoch = Epoch.PlusSeconds(-86400) }),
            "is not on board" => PlanUpdate.Create(packed, PackedPlan.Pack(other with { Seed = 3 })),
            _ => PackedPlan.Pack(other with { ExpectedDigest = 7 }),
        };
        Refusal.Says(() => _board.Radio.Uplink(bad), cause);
        Assert.Equal(good, _board.PlanInForce);
        _board.Restart();
        Assert.Equal(good, _board.PlanInForce);
    }

    [Fact]
    public void A_plan_beyond_the_memory_budget_is_refused()
    {
        var board = new Board(settings: SimulatedNode.Settings(5, 2) with { MemoryBudgetBytes = 100_000 });
        Refusal.Says(() => board.Uplink(Board.Plan), "MiB of memory, budget 0.1 MiB");
    }

    [Fact]
    public void A_plan_takes_over_at_its_set_time_and_can_be_rolled_back()
    {
        uint first = _board.Uplink(Board.Plan);
        uint second = _board.Uplink(Board.Plan with { Seed = 2 }, Epoch.PlusSeconds(5000));
        _board.WaitUntil(4990);
        Assert.Equal(first, _board.PlanInForce);
        _board.WaitUntil(5001);
        Assert.Equal(second, _board.PlanInForce);
        _board.Run(Commands.RollBack.With(second));
        _board.Run(Commands.RollBack.With(second));
        Assert.Equal(first, _board.PlanInForce);
        Refusal.Says(() => _board.Run(Commands.RollBack.With(first)), "no plan before");
    }

    [Fact]
    public void A_plan_that_waits_for_its_time_is_not_dropped_to_make_room_for_a_later_one()
    {
        uint[] ids =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(at => _board.Uplink(Board.Plan with { Seed = (ulong)at }, Epoch.PlusSeconds(100 * at))),
        ];
        _board.WaitUntil(1);
        uint Fourth() => _board.Uplink(Board.Plan with { Seed = 3 }, Epoch.PlusSeconds(300));
        Refusal.Says(() => Fourth(), "3 plans are in force or waiting");
        _board.WaitUntil(101);
        Assert.Equal(ids[1], _board.PlanInForce);
        uint fourth = Fourth();
        Assert.Equal(
            [ids[1], ids[2], fourth],
            _board.Node.Flight.State.Activations.Select(activation => activation.PlanId)
        );
    }

    [Fact]
    public void A_waiting_plan_that_a_later_command_overtakes_is_reported_once()
    {
        uint waiting = _board.Uplink(Board.Plan, Epoch.PlusSeconds(5000));
        for (ulong seed = 2; seed <= 3; seed++)
            _board.Uplink(Board.Plan with { Seed = seed });
        Assert.Equal(
            waiting,
            Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.PlanOvertaken).Whole("plan")
        );
    }

    [Fact]
    public void An_update_that_is_refused_does_not_end_the_load_that_is_under_way()
    {
        byte[] good = PackedPlan.Pack(Board.Plan);
        byte[] unknown = PackedPlan.Pack(Board.Plan with { Seed = 2 });
        var plans = _board.Node.Flight.PlanManager;
        plans.BeginLoad(good);
        Refusal.Says(
            () => plans.BeginLoad(PlanUpdate.Create(unknown, PackedPlan.Pack(Board.Plan with { Seed = 3 }))),
            "is not on board"
        );
        while (!plans.PollLoad())
            plans.Job!.RunSlice(1000);
        Assert.Equal(PackedPlan.IdOf(good), _board.Node.Flight.State.LoadedPlanId);
    }

    [Fact]
    public void A_plan_without_an_epoch_starts_when_it_is_told_to()
    {
        _board.Uplink(Board.Plan with { Epoch = null }, Epoch.PlusSeconds(777));
        Assert.Equal(Epoch.PlusSeconds(877), _board.Status(Reports.Contact)[0].Time("start"));
    }

    [Fact]
    public void An_update_changes_the_future_and_leaves_the_past()
    {
        var (old, flown) = PackedFile.PackWithDigest(Board.Plan);
        _board.Radio.Uplink(old.Bytes);
        var (revised, _) = PackedFile.PackWithDigest(
            Revision.Of(flown, Board.Plan with { Outages = [new(1, null, 6000, 7000)] }, fromS: 3000)
        );
        Assert.Equal(revised.Id, _board.Radio.Uplink(PlanUpdate.Create(old.Bytes, revised.Bytes)));
        var links = ScheduleReader.Parse(System.Text.Encoding.UTF8.GetString(_board.Radio.Station.DownloadSchedule()));
        Assert.Equal(flown.Links[0].Link with { EndS = 6000 }, links[0]);
        Assert.Equal(
            [(0, 6000), (7000, 10_000)],
            links.Where(link => link.Tx.Node == 1).Select(link => (link.StartS, link.EndS))
        );
    }

    [Fact]
    public void The_end_of_the_last_plan_is_an_event()
    {
        _board.Uplink(Board.Plan);
        _board.WaitUntil(12_500);
        Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.PlanEnded);
    }
}
