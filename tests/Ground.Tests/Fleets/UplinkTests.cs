using System.Text.Json;
using Fsw.Ground.Fleets;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Search;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Ground.Tests.Fleets.FleetSamples;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Fleets;

public class UplinkTests
{
    private static readonly long[] Three = [1, 5, 9];

    [Fact]
    public void With_one_of_five_down_none_activates_and_once_it_is_up_the_same_command_puts_all_on_one_plan()
    {
        var plan = Of(
            [Source(1), Source(2), Relay(5), Station(8), Station(9)],
            Window(1, 5, 0, 4000),
            Window(2, 5, 0, 4000),
            Window(5, 8, 0, 5000),
            Window(5, 9, 4000, 8000)
        );
        long[] up = [1, 2, 5, 9];
        using var fleet = new RealFleet(plan.Nodes).Start(up);
        var (path, packed) = fleet.Pack(plan);
        fleet.ExpectSilenceOf(8);

        var (exitCode, output, errors) = fleet.Fsw("uplink", path);
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains("node 8 (Craft 8): no answer", errors);
        Assert.Contains("--go-on", errors);
        Assert.All(up.Select(fleet.Status), status =>
            Assert.Equal((0u, packed.Id), (status.LatestPlan, status.LoadedPlan))
        );

        fleet.Start(8).ExpectSilenceOf(null);
        Assert.Contains($"plan {packed.Id:x8} activated on 5 of 5 nodes", fleet.Output("uplink", path));
        NodeStatus[] all = [.. plan.Nodes.Select(node => fleet.Status(node.Id))];
        Assert.All(all, status =>
            Assert.Equal((packed.Id, packed.Index.Plan.ExpectedDigest), (status.Plan, status.Digest))
        );
        Assert.Single(all.Select(status => (status.Start, status.LatestPlanFrom)).Distinct());
        Assert.All(all, status => Assert.Equal(1, fleet.Count(status.Node, Events.PlanLoaded)));
        Assert.True(JsonElement.Parse(fleet.Output("status", "--json")).GetProperty("agreed").GetBoolean());
    }

    [Fact]
    public void After_a_cut_between_activations_and_after_going_on_the_latecomers_get_the_start_that_the_others_have()
    {
        using var fleet = new RealFleet(Chain.Nodes).Start(1, 5);
        using var toRelay = fleet.Intercept(5);
        toRelay.Up = packet => IsActivation(packet) ? null : packet;
        var (path, packed) = fleet.Pack(Chain);

        // A run that chose a start of its own would come to one within seconds.
        var start = Now.PlusSeconds(1000);
        fleet.ExpectSilenceOf(9);
        string[] uplink = ["uplink", path, "--fleet", fleet.Path, "--go-on", "--at", $"{start}"];
        using (new ChildProcess([.. Repository.Programs.Fsw, .. uplink]))
            RealFleet.Await(() => fleet.Status(1), status => status.LatestPlan == packed.Id);
        Assert.Equal(0u, fleet.Status(5).LatestPlan);

        toRelay.Up = packet => packet;
        var (exitCode, output, errors) = fleet.Fsw("uplink", path, "--go-on");
        Assert.Equal(0, exitCode);
        Assert.Contains($"activated on 2 of 3 nodes, from {start}", output);
        Assert.Contains("node 9 (Craft 9): no answer", errors);

        // Nothing that the ground keeps is needed.
        fleet.Start(9).ExpectSilenceOf(null);
        Directory.Delete(fleet.Fleet.StateFolder, recursive: true);
        fleet.Output("uplink", path);
        Assert.All(Three.Select(fleet.Status), status => Assert.Equal((packed.Id, start), (status.Plan, status.Start)));
        Assert.All(Three, node => Assert.Equal(1, fleet.Count(node, Events.PlanLoaded)));

        int resent = 0;
        toRelay.Up = packet =>
        {
            resent += IsActivation(packet) || SpacePacket.Decode(packet).Apid == Apids.Files ? 1 : 0;
            return packet;
        };
        fleet.Output("uplink", path);
        Assert.Equal(0, resent);
    }

    [Fact]
    public void A_digest_that_differs_from_the_ground_s_activates_nothing_and_is_marked()
    {
        using var fleet = new RealFleet(Chain.Nodes).StartAll();
        var (path, packed) = fleet.Pack(Chain);
        ulong digest = packed.Index.Plan.ExpectedDigest!.Value;
        using var toRelay = fleet.Intercept(5);
        toRelay.Down = packet => WithDigest(packet, digest, 0xBAD);

        // The first run hears the digest in an event, and the second in the status.
        for (int run = 0; run < 2; run++)
        {
            var (exitCode, _, errors) = fleet.Fsw("uplink", path);
            Assert.Equal(1, exitCode);
            Assert.Contains(
                $"(Craft 5): its schedule's digest is 0000000000000bad, and the ground has {digest:x16}",
                errors
            );
            Assert.All(Three, node => Assert.Equal(0u, fleet.Status(node).LatestPlan));
        }

        var start = Now;
        foreach (long node in Three)
            fleet.Send(node, Commands.ActivatePlan.With(packed.Id, start));
        Assert.Equal(["", "! another digest", ""], Marks(fleet.Output("status")));
    }

    [Fact]
    public void Nodes_with_different_starts_are_marked_and_need_at_and_an_update_then_keeps_that_start()
    {
        using var fleet = new RealFleet(Chain.Nodes).StartAll();
        var (path, packed) = fleet.Pack(Chain);
        var start = Now.PlusSeconds(-100);
        fleet.Install(1, packed, start);
        fleet.Install(5, packed, start);
        fleet.Install(9, packed, start.PlusSeconds(7));
        Assert.Equal(["", "", "! another start"], Marks(fleet.Output("status")));
        var refused = fleet.Fsw("uplink", path);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("give --at", refused.Errors);

        fleet.Output("uplink", path, "--at", $"{start}");
        Assert.Equal(start, fleet.Status(9).Start);

        // The ground has to fetch the update's base from a node.
        Directory.Delete(fleet.Fleet.StateFolder, recursive: true);
        var revision = fleet.Pack(Revision.Of(LinkScheduler.Solve(packed.Index), Chain, fromS: 500)).File;
        string update = fleet.Folder.PathOf("update");
        File.WriteAllBytes(update, PlanUpdate.Create(packed.Bytes, revision.Bytes));
        fleet.Output("uplink", update, "--node", "craft 1", "--node", "5");
        Assert.Equal(["", "", "! another plan"], Marks(fleet.Output("status")));
        fleet.Output("uplink", update);
        Assert.All(Three.Select(fleet.Status), status =>
            Assert.Equal((revision.Id, start), (status.Plan, status.Start))
        );
    }

    [Fact]
    public void A_node_that_refuses_or_has_another_number_is_named_with_the_cause()
    {
        using var fleet = new RealFleet([Source(1), Relay(5, terminals: 1), Station(8)]).StartAll();
        File.WriteAllText(fleet.Path, fleet.Table(1) + fleet.Table(5) + fleet.Table(9, daemon: 8));

        var (exitCode, _, errors) = fleet.Fsw("uplink", fleet.Pack(Chain).Path);
        Assert.Equal(1, exitCode);
        Assert.Matches(@"fsw: node 5 \(Craft 5\): .*terminal", errors);
        Assert.Contains("answers as node 8, expected 9", errors);
        Assert.Equal(0u, fleet.Status(1).LatestPlan);

        var sent = fleet.Fsw("send", "set_safe_mode", "yes", "--node", "all");
        Assert.Equal(1, sent.ExitCode);
        Assert.Contains("completed on 2 of 3 nodes", sent.Errors);
        File.WriteAllText(fleet.Path, fleet.Table(1) + fleet.Table(5) + fleet.Table(8));
        Assert.Equal([true, true, false], new long[] { 1, 5, 8 }.Select(node => fleet.Status(node).IsSafe));
    }

    [Fact]
    public void The_start_is_a_round_trip_ahead_for_the_furthest_node_and_one_node_can_be_asked_by_name()
    {
        using var fleet = new RealFleet(Chain.Nodes).StartAll();
        File.WriteAllText(fleet.Path, fleet.Table(1) + "light_time_s = 600\n" + fleet.Table(5) + fleet.Table(9));
        var (path, packed) = fleet.Pack(Chain);
        var before = Now;

        fleet.Output("uplink", path);
        Assert.InRange(fleet.Status(5).Start.UnixSeconds, before.UnixSeconds + 1200, Now.UnixSeconds + 1210);
        string schedule = fleet.Output("download", "--node", "Craft 5");
        Assert.Contains($"{packed.Index.Plan.ExpectedDigest:x16}", schedule);
        Assert.Contains("did you mean \"Craft 1\"", fleet.Fsw("download", "--node", "Crafft 1").Errors);
        Assert.Equal(2, fleet.Fsw("download").ExitCode);
        Assert.Equal(2, fleet.Fsw("send", "ping").ExitCode);
        Assert.Equal(2, Repository.Run("fsw", "status").ExitCode);
    }

    private static bool IsActivation(byte[] packet) =>
        SpacePacket.Decode(packet) is { Apid: Apids.Pus, Data: [_, var service, var subtype, ..] }
        && (service, subtype) == (Commands.ActivatePlan.Service, Commands.ActivatePlan.Subtype);

    /// <summary>A packet from a node that has computed another schedule.</summary>
    private static byte[] WithDigest(byte[] packet, ulong digest, ulong other)
    {
        if (SpacePacket.Decode(packet).Apid != Apids.Pus)
            return packet;
        var telemetry = Telemetry.Decode(packet);
        string data = Convert.ToHexString(telemetry.Data).Replace($"{digest:X16}", $"{other:X16}");
        return (telemetry with { Data = Convert.FromHexString(data) }).Encode();
    }

    private static string[] Marks(string table) =>
        [.. table.TrimEnd().Split('\n').Skip(1).Select(row => row.Contains('!') ? row[row.IndexOf('!')..] : "")];
}
