using Fsw.Daemon.Repair;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Storage;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Tests.Storage;

public class StorageTests
{
    private static readonly Message Outage = Commands.AnnounceOutage.With(
        1,
        255,
        SamplePlans.Epoch.PlusSeconds(4000),
        SamplePlans.Epoch.PlusSeconds(20_000)
    );

    private readonly Board _board = new();

    [Theory]
    [InlineData("state-a")]
    [InlineData("state-b")]
    public void One_corrupt_copy_of_the_state_is_an_event_and_costs_nothing(string name)
    {
        uint id = _board.Uplink(Board.Plan);
        Assert.Equal(name, CorruptAndRestart(name).Show("file"));
        Assert.Equal(id, _board.PlanInForce);
    }

    [Fact]
    public void A_corrupt_plan_gives_way_to_the_one_before_it()
    {
        uint first = _board.Uplink(Board.Plan);
        uint second = _board.Uplink(Board.Plan with { Seed = 2 });
        Assert.Contains("damaged", CorruptAndRestart($"plan-{second:x8}").Show("cause"), StringComparison.Ordinal);
        Assert.Equal(first, _board.PlanInForce);
        Assert.Equal(second, _board.Uplink(Board.Plan with { Seed = 2 }));
    }

    [Theory]
    [InlineData(7, 2, "node 7, which is not in the plan")]
    [InlineData(5, 1, "2 terminals, and it has 1")]
    public void A_stored_plan_that_no_longer_fits_the_configuration_is_an_event_and_comes_back_with_it(
        long id,
        int terminals,
        string cause
    )
    {
        uint planId = _board.Uplink(Board.Plan);
        List<Message> events = [];
        var changed = new FlightNode(
            SimulatedNode.Settings(id, terminals),
            _board.Node.Disk,
            _board.Node.Key,
            _board.Radio.Now,
            (_, raised) => events.Add(raised)
        );
        Assert.Empty(changed.Itinerary.Legs);
        Assert.Contains(
            cause,
            Assert.Single(events, raised => raised.Type == Events.FileCorrupt).Show("cause"),
            StringComparison.Ordinal
        );
        _board.Restart();
        Assert.Equal(planId, _board.PlanInForce);
    }

    [Fact]
    public void A_state_from_a_later_version_is_named_and_left_untouched()
    {
        byte[] later = new SealedFile("fsw-state", 2, "").Seal([1]);
        foreach (string name in new[] { "state-a", "state-b" })
            _board.Node.Disk.Replace(name, later);
        _board.Restart();
        Assert.Contains(_board.Node.TakeEvents(), raised =>
            $"{raised}".Contains("format version 2", StringComparison.Ordinal)
        );
        Refusal.Says(() => _board.Uplink(Board.Plan), "later version");
        Assert.Equal(later, _board.Node.Disk.ReadAll("state-a", 1000));
    }

    [Fact]
    public void On_a_full_disk_a_plan_is_refused_safe_mode_still_works_and_all_recovers()
    {
        uint first = _board.Uplink(Board.Plan);
        _board.Node.Disk.CapacityBytes = 0;
        Refusal.Says(() => _board.Uplink(Board.Plan with { Seed = 2 }), "No space left");
        _board.Run(Commands.SetSafeMode.With(true));
        Assert.Equal((first, true), (_board.PlanInForce, _board.Node.Flight.State.SafeMode));
        _board.Node.Disk.CapacityBytes = long.MaxValue;
        Assert.Equal(_board.Uplink(Board.Plan with { Seed = 2 }), _board.PlanInForce);
    }

    [Fact]
    public void Old_plans_are_deleted()
    {
        for (ulong seed = 1; seed <= 8; seed++)
            _board.Uplink(Board.Plan with { Seed = seed });
        Assert.Equal(3, _board.Node.Disk.List().Count(name => name.StartsWith("plan-", StringComparison.Ordinal)));
    }

    [Fact]
    public void Old_plans_repairs_are_deleted_with_them()
    {
        for (ulong seed = 1; seed <= 6; seed++)
        {
            _board.Uplink(Board.Plan with { Seed = seed });
            _board.Run(Outage);
        }

        Assert.Equal(3, _board.Node.Disk.List().Count(name => name.Contains("repairs", StringComparison.Ordinal)));
    }

    [Fact]
    public void No_damage_to_a_stored_file_keeps_the_node_from_starting()
    {
        uint id = _board.Uplink(Board.Plan);

        // A search for a repair at every start would take a minute.
        _board.Run(Commands.SetAutonomy.With(AutonomyLevel.Answer));
        _board.Run(Outage);
        (string Name, SealedFile? Frame)[] files =
        [
            ("state-a", FlightState.Frame),
            ($"plan-{id:x8}", StoredPlan.Frame),
            ("repairs", RepairBook.Frame),
            ("upload", null),
            ("counter", null),
        ];
        foreach (var (name, frame) in files)
        {
            byte[] good = _board.Node.Disk.ReadAll(name, 1 << 20)!;
            Mutations.Survive(
                [frame?.Open(good).ToArray() ?? good],
                bytes =>
                {
                    _board.Node.Disk.Replace(name, frame?.Seal(bytes) ?? bytes);
                    Assert.Null(Record.Exception(_board.Restart));
                    _board.Node.Tick(_board.Radio.Now);
                },
                rounds: 500
            );
            _board.Node.Disk.Replace(name, good);
        }
    }

    private Message CorruptAndRestart(string name)
    {
        using var file = _board.Node.Disk.Open(name);
        file.Write(file.Length - 9, [0x55, 0xAA]);
        file.Sync();
        _board.Restart();
        return Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.FileCorrupt);
    }
}
