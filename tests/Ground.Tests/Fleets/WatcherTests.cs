using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Devices;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Ground.Tests.Fleets.FleetSamples;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Fleets;

public class WatcherTests
{
    private const double PeriodS = 0.1;

    [Fact]
    public void With_only_a_fleet_file_it_gets_the_plan_from_a_node_shows_a_repair_and_follows_the_next_plan()
    {
        using var fleet = new RealFleet(Chain.Nodes).Start(5, 9);
        var packed = fleet.Pack(Chain).File;
        var start = Now;
        fleet.Install(5, packed, start);
        fleet.Install(9, packed, start);
        using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);

        var planned = Await(watcher, seen => seen.Plan is not null).Plan!;
        Assert.Equal((packed.Id, start), (planned.Id, planned.Start));
        Assert.Equal(Chain.StartingSchedule, planned.Links.Select(placed => placed.Link));
        Assert.Equal(start.PlusSeconds(3700), planned.Links[0].DataStart);
        Assert.Equal([true, false, false], watcher.Snapshot().Nodes.Select(view => view.IsStale));

        var sent = watcher.AnnounceOutage(9, terminal: null, start.PlusSeconds(9000), start.PlusSeconds(20_000));
        var repaired = Await(watcher, seen => seen is { Plan.Repairs.Count: > 0, Outages.Count: > 0 } && IsDone(seen));
        Assert.Equal(sent with { Outcome = CommandOutcome.Completed }, Assert.Single(repaired.Commands));
        Assert.Contains(repaired.Plan!.Repairs, cut =>
            !cut.IsAdded && cut.Span == Link(5, 9, 9000, 10_800, txTerminal: 1)
        );
        Assert.Contains(
            new FleetOutage(9, null, start.PlusSeconds(9000), start.PlusSeconds(20_000), "announced", Origin: 9),
            repaired.Outages
        );

        var next = fleet.Pack(Chain with { Seed = 2 }).File;
        fleet.Install(5, next, start);
        fleet.Install(9, next, start);
        var followed = Await(watcher, seen => seen.Plan?.Id == next.Id);
        Assert.Empty(followed.Plan!.Repairs);
    }

    [Fact]
    public void History_outlasts_a_restart_and_a_torn_line_and_what_was_raised_meanwhile_is_fetched_once()
    {
        using var fleet = new RealFleet([Relay(5)]).StartAll();
        using (var first = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS))
        {
            Assert.Throws<IOException>(() => FleetWatcher.Start(fleet.Fleet));
            first.SetSafeMode(5, isSafe: true);
            first.InhibitTerminal(5, terminal: 7, isInhibited: true);
            Await(first, seen => IsDone(seen) && seen.Events.Any(raised => raised.Name == "safe_mode"));
        }

        // Only the journal now has the first event, and only the daemon the second.
        fleet.Kill(5);
        fleet.Start(5).Send(5, Commands.InhibitTerminal.With(1, true));
        File.AppendAllText(Path.Combine(fleet.Fleet.StateFolder, "journal.jsonl"), "{\"kind\":\"eve");
        for (int life = 0; life < 2; life++)
        {
            using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);
            watcher.SetSafeMode(5, isSafe: true);
            var seen = Await(watcher, seen => IsDone(seen) && seen.Events.Any(raised => raised.Name == "inhibited"));
            Assert.Equal(2, seen.Events.Count(raised => raised.Name == "started"));
            Assert.Single(seen.Events, raised => raised.Name == "inhibited");
            Assert.Equal(Severity.Medium, seen.Events.First(raised => raised.Name == "safe_mode").Severity);
            Assert.Equal(3 + life, seen.Commands.Count);
            Assert.Equal(
                [CommandOutcome.Completed, CommandOutcome.Refused],
                seen.Commands.Take(2).Select(each => each.Outcome)
            );
        }
    }

    [Fact]
    public void It_sees_a_terminal_lock_and_lose_lock_and_remembers_that()
    {
        using var live = new LiveTerminal(Repository.Programs).Start();
        string path = Path.Combine(live.Daemon.Folder, "fleet.toml");
        string table = $"id = {LiveTerminal.Node}\naddress = \"{live.Daemon.CommandAddress}\"\nkey = \"fsw.key\"";
        File.WriteAllText(path, $"[[nodes]]\n{table}");
        FlownInterval flown;
        using (var watcher = FleetWatcher.Start(Fleet.Read(path), periodS: PeriodS))
        {
            // The operator's own commands go up under the same key meanwhile.
            live.Uplink(LiveTerminal.Plan);
            var locked = Await(watcher, seen => seen.Flown is [.., { End: null }]).Flown[^1];
            Assert.Equal((new TerminalId(LiveTerminal.Node, 0), 2001), (locked.Terminal, locked.Partner));

            live.Fsw("send", "set_safe_mode", "yes");
            flown = Await(watcher, seen => seen.Flown is [.., { End: not null }] && seen.Nodes[0].Status!.IsSafe).Flown[
                ^1
            ];
        }

        live.Daemon.Process.Kill();
        using var later = FleetWatcher.Start(Fleet.Read(path));
        Assert.Equal(flown.Start, later.Snapshot().Flown[^1].Start);
        Assert.NotNull(later.Snapshot().Flown[^1].End);
    }

    [Fact]
    public void A_burst_is_at_risk_once_its_link_is_cut_and_a_store_has_a_forecast()
    {
        var plan = Chain with
        {
            Model = PlanModel.Traffic,
            SearchProfile = TrafficSamples.Traffic(Chain.Nodes, [.. Chain.Windows]).SearchProfile,
            Nodes = [TrafficSamples.Making(1, mbps: 2), Relay(5), Station(9)],
            Bursts = [Burst.At(1, atS: 3000, dueS: 8000, gbit: 1)],
        };

        using var fleet = new RealFleet(plan.Nodes).Start(1);
        var start = Now.PlusSeconds(-1000);
        fleet.Install(1, fleet.Pack(plan).File, start);
        using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);
        watcher.InhibitTerminal(1, terminal: 0, isInhibited: true);

        var feared = Await(watcher, seen =>
            seen.Plan?.Bursts is [{ Risk: not null }] && seen.Nodes[0].ForecastTbit > 0
        );
        Assert.StartsWith("it needs a terminal that is out", feared.Plan!.Bursts[0].Risk);
        Assert.NotNull(feared.Plan.Bursts[0].Arrival);
        double madeMbit = 2 * feared.Nodes[0].Status!.Time.SecondsSince(start);
        Assert.InRange(feared.Nodes[0].ForecastTbit!.Value * Plan.MbitPerTbit, 2000, madeMbit + 1);

        watcher.AnnounceOutage(5, terminal: null, start.PlusSeconds(3000), start.PlusSeconds(7200));
        var lost = Await(watcher, seen => seen.Plan!.Bursts[0].Arrival is null).Plan!.Bursts[0];
        Assert.Equal("since the repairs, only 0 of 1 Gbit arrives", lost.Risk);
    }

    [Fact]
    public void A_daemon_without_the_fleet_s_reports_is_uplinked_to_once_and_gives_its_links_as_a_schedule()
    {
        using var fleet = new RealFleet([Relay(5)]).StartAll();
        using var between = fleet.Intercept(5);
        between.Down = WithoutFleetReports;
        string path = fleet.Pack(Chain).Path;
        fleet.Output("uplink", path);
        Assert.Contains("checked against the ground's digest", fleet.Fsw("uplink", path).Errors);
        Assert.Equal(1, fleet.Count(5, Events.PlanLoaded));
        Directory.Delete(fleet.Fleet.StateFolder, recursive: true);
        using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);

        var seen = Await(watcher, seen => seen.Plan is not null);

        Assert.Null(seen.Plan!.Planned);
        Assert.Equal(Chain.StartingSchedule, seen.Plan.Links.Select(placed => placed.Link));
        Assert.Contains(seen.Notes, note => note.Contains("first release"));
    }

    [Fact]
    public void A_later_order_ends_the_repeats_of_one_that_it_overrules()
    {
        using var fleet = new RealFleet([Relay(5)]);
        using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);
        watcher.SetSafeMode(5, isSafe: false);
        watcher.SetSafeMode(5, isSafe: true);
        fleet.StartAll();

        var seen = Await(watcher, IsDone);
        Assert.Equal([CommandOutcome.Unknown, CommandOutcome.Completed], seen.Commands.Select(each => each.Outcome));
        Assert.True(fleet.Status(5).IsSafe);
    }

    [Fact]
    public void A_daemon_with_another_number_is_shown_as_nobody_and_gets_no_command()
    {
        using var fleet = new RealFleet([Relay(5)]).StartAll();
        File.WriteAllText(fleet.Path, fleet.Table(6, daemon: 5));
        using var watcher = FleetWatcher.Start(fleet.Fleet, periodS: PeriodS);

        var view = Await(watcher, seen => seen.Nodes[0].Trouble is not null).Nodes[0];
        Assert.Equal(["wrong node"], view.Marks);
        Assert.Null(view.Status);
        var refusal = Assert.Throws<InvalidDataException>(() => watcher.SetSafeMode(6, isSafe: true));
        Assert.Contains("answers as node 5, expected 6", refusal.Message);
    }

    /// <summary>Gives those structures a number that the ground does not know.</summary>
    private static byte[] WithoutFleetReports(byte[] packet)
    {
        if (SpacePacket.Decode(packet).Apid != Apids.Pus)
            return packet;
        var telemetry = Telemetry.Decode(packet);
        bool isNew = telemetry is { Service: Reports.HousekeepingService, Data: [0, >= 12 and <= 15, ..] };
        return isNew ? (telemetry with { Data = [0, 99] }).Encode() : packet;
    }

    private static bool IsDone(FleetSnapshot seen) => seen.Commands.All(each => each.Outcome != CommandOutcome.Pending);

    private static FleetSnapshot Await(FleetWatcher watcher, Func<FleetSnapshot, bool> isThere) =>
        RealFleet.Await(watcher.Snapshot, isThere);
}
