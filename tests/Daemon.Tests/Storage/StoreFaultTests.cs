using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Storage;

/// <summary>No one fault of the disk or the configuration destroys what is stored, or ends safe mode.</summary>
public class StoreFaultTests
{
    private const double RetryS = 2;
    private const double GivenUpS = 70;

    private static readonly string[] Copies = ["state-a", "state-b"];

    private static readonly Message Outage = Commands.AnnounceOutage.With(
        1,
        255,
        Epoch.PlusSeconds(4000),
        Epoch.PlusSeconds(20_000)
    );

    private readonly Board _board = new();

    private SimulatedDisk Disk => _board.Node.Disk;

    private FlightNode Flight => _board.Node.Flight;

    private ulong FlownDigest => Flight.Itinerary.InForce(Flight.Now)!.Schedule.Digest();

    /// <summary>A plan that does not fit stays stored through a save, with its activation and its repairs.</summary>
    [Theory]
    [InlineData(7, 2)]
    [InlineData(5, 1)]
    public void A_save_under_the_wrong_configuration_keeps_the_plan_and_its_repairs(long node, int terminals)
    {
        uint id = _board.Uplink(Board.Plan);
        ulong repaired = Repair();

        Reconfigure(node, terminals);
        Assert.Equal(0u, _board.PlanInForce);
        _board.Run(Commands.SetSafeMode.With(true));
        Refusal.Says(() => _board.Run(Commands.ActivatePlan.With(id, Epoch)), "is stored, but cannot be used");

        Reconfigure(5, 2);
        Assert.Equal((id, repaired, true), (_board.PlanInForce, FlownDigest, Flight.State.SafeMode));
    }

    /// <summary>A node that boots as another node of the same plan neither flies nor spoils the repairs.</summary>
    [Fact]
    public void Under_the_number_of_another_node_in_the_plan_the_repairs_are_left_alone()
    {
        _board.Uplink(Board.Plan);
        ulong planned = FlownDigest;
        ulong repaired = Repair();

        Reconfigure(9, 2);
        Assert.Equal(5ul, Assert.Single(EventsOf(Events.NodeChanged)).Whole("stored_by"));
        Assert.Equal(planned, FlownDigest);
        _board.Run(Commands.AnnounceOutage.With(5, 255, Epoch.PlusSeconds(9500), Epoch.PlusSeconds(20_000)));
        Wait(RetryS);

        Reconfigure(5, 2);
        Assert.Equal(repaired, FlownDigest);
    }

    /// <summary>A stored plan is flown and kept whatever the budget has become.</summary>
    [Fact]
    public void A_smaller_memory_budget_costs_no_stored_plan()
    {
        uint id = _board.Uplink(Board.Plan);
        _board.Node.Configuration = _board.Node.Configuration with { MemoryBudgetBytes = 100_000 };
        _board.Restart();
        _board.Run(Commands.InhibitTerminal.With(0, true));
        _board.Restart();
        Assert.Equal(id, _board.PlanInForce);
    }

    /// <summary>The plan that the ground activated last stays in force when an unfit one comes back.</summary>
    [Fact]
    public void A_plan_activated_again_goes_after_one_that_cannot_be_flown()
    {
        var narrow = Board.Plan with { Nodes = [Source(1), Relay(5, 1), Station(9)] };
        uint first = _board.Uplink(narrow);
        _board.Uplink(Board.Plan);
        Reconfigure(5, 1);
        Assert.Equal(first, _board.Uplink(narrow));
        Reconfigure(5, 2);
        Assert.Equal(first, _board.PlanInForce);
    }

    /// <summary>A plan that cannot be used is pushed out by later ones, as any other is.</summary>
    [Fact]
    public void A_damaged_plan_is_forgotten_once_three_have_followed_it()
    {
        string name = $"plan-{_board.Uplink(Board.Plan):x8}";
        Disk.Damage(name);
        _board.Restart();
        for (ulong seed = 2; seed <= 4; seed++)
        {
            Assert.Contains(name, Disk.List());
            _board.Uplink(Board.Plan with { Seed = seed });
        }

        _board.Node.TakeEvents();
        _board.Restart();
        Assert.DoesNotContain(name, Disk.List());
        Assert.Empty(EventsOf(Events.FileCorrupt));
    }

    /// <summary>The repairs of a damaged plan outlast a save, and count again once the plan is sent again.</summary>
    [Fact]
    public void A_damaged_plan_that_is_sent_again_has_its_repairs()
    {
        uint id = _board.Uplink(Board.Plan);
        ulong repaired = Repair();
        uint other = _board.Uplink(Board.Plan with { Seed = 2 });
        Disk.Damage($"plan-{id:x8}");
        _board.Restart();
        Repair();

        _board.Uplink(Board.Plan);
        Assert.NotEqual(other, _board.PlanInForce);
        Assert.Equal(repaired, FlownDigest);
    }

    /// <summary>Files that fail to read at boot are not overwritten, and are flown once they can be read.</summary>
    [Theory]
    [InlineData("plan")]
    [InlineData("state")]
    [InlineData("repairs")]
    public void A_file_that_could_not_be_read_at_boot_is_kept_and_comes_back(string kind)
    {
        uint id = _board.Uplink(Board.Plan);
        ulong repaired = Repair();
        Disk.UnreadableNames.UnionWith(Disk.List().Where(name => name.StartsWith(kind, StringComparison.Ordinal)));
        _board.Restart();
        _board.Run(Commands.InhibitTerminal.With(1, true));
        if (kind == "state")
            Refusal.Says(() => _board.Uplink(Board.Plan with { Seed = 2 }), "cannot be read");
        if (kind == "repairs")
            Record.Exception(() => _board.Run(Commands.AnnounceOutage.With(9, 255, Epoch, Epoch.PlusSeconds(9))));
        Wait(RetryS);
        _board.Run(Commands.SetAutonomy.With(AutonomyLevel.Off));

        Disk.UnreadableNames.Clear();
        Wait(RetryS);
        Assert.NotEmpty(EventsOf(Events.FileRecovered));
        Assert.Equal((id, repaired, true), (_board.PlanInForce, FlownDigest, Flight.State.IsInhibited(1)));
        _board.Restart();
        Assert.Equal((id, repaired, true), (_board.PlanInForce, FlownDigest, Flight.State.IsInhibited(1)));
    }

    /// <summary>Safe mode that came only from not knowing the state ends when the state is read.</summary>
    [Fact]
    public void A_disk_that_is_late_at_boot_costs_only_the_wait()
    {
        uint id = _board.Uplink(Board.Plan);
        Disk.FailsReads = true;
        _board.Restart();
        Assert.True(Flight.State.SafeMode);
        Disk.FailsReads = false;
        Wait(RetryS);
        Assert.Equal((id, false), (_board.PlanInForce, Flight.State.SafeMode));
    }

    /// <summary>With no state the lasers stay off, and the plans on the disk can still be activated.</summary>
    [Theory]
    [InlineData("damaged")]
    [InlineData("missing")]
    [InlineData("unreadable")]
    public void With_both_copies_lost_the_node_is_safe_and_keeps_its_plans(string fault)
    {
        uint first = _board.Uplink(Board.Plan);
        ulong repaired = Repair();
        uint second = _board.Uplink(Board.Plan with { Seed = 2 }, Epoch.PlusSeconds(5000));
        Action<string> spoil = fault switch
        {
            "damaged" => Disk.Damage,
            "missing" => Disk.Lose,
            _ => name => Disk.UnreadableNames.Add(name),
        };
        Array.ForEach(Copies, spoil);
        _board.Restart();

        Assert.True(Flight.State.SafeMode);
        string listed = Assert.Single(EventsOf(Events.StateUnknown)).Show("plans");
        Assert.Equal(string.Join(", ", new[] { first, second }.Order().Select(id => $"{id:x8}")), listed);
        Wait(GivenUpS);
        _board.Run(Commands.ActivatePlan.With(first, Epoch));
        Disk.UnreadableNames.Clear();
        _board.Restart();
        _board.Run(Commands.ActivatePlan.With(second, Epoch.PlusSeconds(5000)));
        Assert.Equal((first, repaired, true), (_board.PlanInForce, FlownDigest, Flight.State.SafeMode));
    }

    /// <summary>Safe mode that the disk refused is stored with no further command.</summary>
    [Fact]
    public void Safe_mode_that_was_kept_in_memory_is_stored_once_the_disk_works()
    {
        Disk.RefusesWrites = true;
        _board.Run(Commands.SetSafeMode.With(true));
        _board.Node.TakeEvents();
        Wait(RetryS);
        Assert.DoesNotContain(EventsOf(Events.StorageFailed), raised => raised.Show("file") == "state-a");

        Disk.RefusesWrites = false;
        Wait(RetryS);
        Assert.Single(EventsOf(Events.StateStored));
        _board.Restart();
        Assert.True(Flight.State.SafeMode);
    }

    /// <summary>A lost copy is written again, so that the loss of the other one later costs nothing.</summary>
    [Fact]
    public void A_damaged_copy_is_mended_without_a_command()
    {
        uint id = _board.Uplink(Board.Plan);
        foreach (string copy in Copies)
        {
            Disk.Damage(copy);
            _board.Restart();
            Wait(RetryS);
        }

        Assert.Equal(id, _board.PlanInForce);
    }

    /// <summary>A change that was refused after its file was renamed does not come back with a restart.</summary>
    [Fact]
    public void A_change_whose_folder_sync_failed_is_taken_back_on_the_disk()
    {
        uint first = _board.Uplink(Board.Plan);
        uint second = _board.Uplink(Board.Plan with { Seed = 2 });
        var firstCopy = Disk.Open(Copies[0]);
        Disk.Syncing = () => Disk.SyncsToFail = Disk.Open(Copies[0]) == firstCopy ? 0 : 1;
        Refusal.Says(() => _board.Run(Commands.RollBack.With(second)), "Input/output error");
        Disk.Syncing = null;

        Wait(RetryS);
        Disk.SyncFolder();
        _board.Restart();
        Assert.Equal([first, second], Flight.State.Activations.Select(activation => activation.PlanId));
    }

    private void Reconfigure(long node, int terminals)
    {
        _board.Node.Configuration = SimulatedNode.Settings(node, terminals);
        _board.Restart();
    }

    /// <summary>Gives the digest of the repaired schedule.</summary>
    private ulong Repair()
    {
        ulong planned = FlownDigest;
        _board.Run(Outage);
        Wait(RetryS);
        Assert.NotEqual(planned, FlownDigest);
        return FlownDigest;
    }

    private void Wait(double durationS)
    {
        for (int second = 0; second < durationS; second++)
            _board.Radio.Station.Watch(1);
    }

    private List<Message> EventsOf(MessageType type) => _board.Node.TakeEvents().FindAll(raised => raised.Type == type);
}
