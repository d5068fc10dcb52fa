using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using static Fsw.Release.Tests.Version1Files;

namespace Fsw.Release.Tests;

/// <summary>
/// Relay 1001 has flown "orbits" and its revision, and repaired both. "follow-on" waits for its time, "constrained"
/// is loaded, and "plain" has been sent but not loaded.
/// </summary>
public class StoredStateTests
{
    private const long Relay = 1001;
    private const ulong LastCommandCounter = 1_805_500_822_255_062;

    private static readonly Instant Now = SamplePlans.Epoch.PlusSeconds(60);

    private readonly SimulatedNode _node = new(SimulatedNode.Settings(Relay, terminals: 2), Now);

    public StoredStateTests()
    {
        CopyTo(_node.Disk, "state");
        _node.TakeEvents();
        _node.Restart(Now);
    }

    [Fact]
    public void The_state_opens_with_its_switches_plans_and_repairs()
    {
        Assert.Equal([Events.Started], _node.TakeEvents().Select(raised => raised.Type));
        Assert.Equal(Lines("state.txt"), StoredContents.OfNode(_node.Flight, _node.Disk));
    }

    [Fact]
    public void The_replay_counter_is_that_of_the_last_command()
    {
        var ping = new Telecommand(Apids.Pus, 0, Commands.Ping.Service, Commands.Ping.Subtype, []);
        var path = new RecordingPath();

        _node.Flight.Receive(_node.Key.Sign(ping, LastCommandCounter), path, monotonicS: 0);

        var answer = Assert.Single(path.Reports);
        Assert.Equal(Reports.Rejected, answer.Type);
        Assert.Equal(LastCommandCounter, answer.Whole("counter"));
    }

    [Fact]
    public void The_file_that_had_been_sent_can_be_loaded_without_sending_it_again()
    {
        byte[] file = Bytes("plans/plain.plan");
        byte[] sha256 = SHA256.HashData(file);
        uint transaction = BinaryPrimitives.ReadUInt32BigEndian(sha256);

        new SimulatedRadio(_node).Station.Run(Commands.LoadPlan.With(transaction, sha256));

        Assert.Equal(PackedPlan.IdOf(file), _node.Flight.State.LoadedPlanId);
    }

    [Fact]
    public void The_bundle_store_gives_every_bundle_that_it_had_not_released()
    {
        var disk = new SimulatedDisk();
        CopyTo(disk, "bundles");

        Assert.Equal(Lines("bundles.txt"), StoredContents.OfBundleStore(disk, Now));
    }

    private sealed class RecordingPath : IReturnPath
    {
        public List<Message> Reports { get; } = [];

        public void Send(byte[] packet) => Reports.Add(GroundStation.Decode(packet).Message);
    }
}
