using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Tests.Commanding;

/// <summary>No counter, however wrong or however lost, locks the ground out or lets a recording in.</summary>
public class CounterTests
{
    private const double YearS = 365 * 86_400;
    private const ulong MicrosecondsPerMonth = 30UL * 86_400 * 1_000_000;

    private static readonly Telecommand Ping = new(Apids.Pus, 0, 17, 1, []);

    private readonly SimulatedNode _node = new Board().Node;

    private ulong CounterNow => (ulong)_node.Flight.Now.UnixMicroseconds;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_upload_from_a_clock_that_is_a_year_fast_does_not_lock_out_the_next(bool restarts)
    {
        new TestStation(_node, YearS).Uplink(Board.Plan);
        if (restarts)
            _node.Restart(_node.Flight.Now);
        uint id = new TestStation(_node, lightTimeS: 0.1).Uplink(Board.Plan with { Seed = 2 });

        Assert.Equal(id, _node.Flight.State.Activations[^1].PlanId);
    }

    [Theory]
    [InlineData(1UL << 62)]
    [InlineData((1UL << 63) + (1UL << 60))]
    [InlineData(ulong.MaxValue)]
    public void One_ping_cannot_use_up_the_counters(ulong counter)
    {
        new TestStation(_node).Exchange(Ping, counter);
        _node.Restart(_node.Flight.Now);
        uint id = new TestStation(_node).Uplink(Board.Plan);

        Assert.Equal(id, _node.Flight.State.Activations[^1].PlanId);
    }

    [Theory]
    [InlineData(3 * MicrosecondsPerMonth)]
    [InlineData(1UL << 63)]
    public void One_PDU_from_the_future_does_not_block_uploads(ulong lead)
    {
        SendPdu(CounterNow + lead);
        uint id = new TestStation(_node).Uplink(Board.Plan);

        Assert.Equal(id, _node.Flight.State.Activations[^1].PlanId);
    }

    [Fact]
    public void The_status_gives_both_counters()
    {
        ulong ahead = CounterNow + MicrosecondsPerMonth;
        SendPdu(ahead);
        var request = new Telecommand(Apids.Pus, 0, 3, 27, [1, 0xFF, 0xFF]);
        var answer = new TestStation(_node).Exchange(request, counter: 77).Select(RepeatTests.MessageIn);

        var counters = Assert.Single(answer, report => report.Type.Name == "counters");
        Assert.Equal((77UL, ahead), (counters.Whole("command_counter"), counters.Whole("upload_counter")));
    }

    [Fact]
    public void A_stored_counter_that_leaves_no_room_is_set_back_and_the_packet_that_made_it_stays_refused()
    {
        byte[] record = new byte[12];
        BinaryPrimitives.WriteUInt64BigEndian(record, ulong.MaxValue);
        BinaryPrimitives.WriteUInt32BigEndian(record.AsSpan(8), Checksums.Crc32C(record.AsSpan(0, 8)));
        DeleteCounterFiles();
        Store("counter", record);
        _node.Restart(_node.Flight.Now);

        var station = new TestStation(_node);
        Assert.Single(station.Ground.Run(Commands.Ping.With()));
        Assert.Equal([(1, 2)], RepeatTests.KindsOf(station.Exchange(Ping, ulong.MaxValue)));
        Assert.Contains(_node.TakeEvents(), raised => raised.Type == Events.FileCorrupt);
    }

    [Theory]
    [InlineData("deleted", YearS)]
    [InlineData("damaged", YearS)]
    [InlineData("deleted with its copy", 0)]
    public void A_lost_counter_is_reported_and_old_packets_stay_refused(string loss, double clockErrorS)
    {
        var overheard = new TestStation(_node, clockErrorS);
        overheard.Ground.Run(Commands.SetSafeMode.With(false));
        overheard.Ground.Run(Commands.SetSafeMode.With(true));
        if (loss == "deleted")
            _node.Disk.Delete("counter");
        else if (loss == "damaged")
            Store("counter", new byte[8192]);
        else
            DeleteCounterFiles();
        _node.Disk.SyncFolder();
        _node.TakeEvents();
        _node.Restart(_node.Flight.Now);

        var station = new TestStation(_node);
        station.Exchange(overheard.Sent[0]);
        Assert.True(_node.Flight.State.SafeMode);
        Assert.Contains(_node.TakeEvents(), raised =>
            raised.Type == Events.FileCorrupt && raised.Show("file") == "counter"
        );
        station.Ground.Run(Commands.SetSafeMode.With(false));
        Assert.False(_node.Flight.State.SafeMode);
    }

    [Fact]
    public void Counters_that_the_disk_withholds_at_the_start_count_again_once_it_gives_them()
    {
        var overheard = new TestStation(_node, YearS);
        overheard.Ground.Run(Commands.SetSafeMode.With(false));
        _node.Disk.UnreadableNames.UnionWith(["counter", "counter-b"]);
        _node.Restart(_node.Flight.Now);
        var meanwhile = new TestStation(_node, clockErrorS: 100);
        meanwhile.Ground.Run(Commands.SetSafeMode.With(true));
        _node.Restart(_node.Flight.Now);
        Assert.True(_node.Flight.State.SafeMode);
        Assert.Equal((1, 2), RepeatTests.KindsOf(meanwhile.Exchange(meanwhile.Sent[^1]))[0]);

        _node.Disk.UnreadableNames.Clear();
        overheard.Exchange(overheard.Sent[0]);
        Assert.True(_node.Flight.State.SafeMode);
        overheard.Listen(durationS: 2);
        Assert.DoesNotContain("counter-spare", _node.Disk.List());
    }

    [Fact]
    public void On_a_read_only_disk_a_retry_from_a_true_clock_does_not_run_after_a_restart()
    {
        _node.Disk.RefusesWrites = true;
        var station = new TestStation(_node);
        station.Ground.Run(Commands.SetSafeMode.With(true));
        _node.Restart(_node.Flight.Now);
        station.Exchange(station.Sent[0]);

        Assert.Single(_node.TakeEvents(), raised => raised.Type == Events.SafeMode);
        Assert.Single(new TestStation(_node).Ground.Run(Commands.Ping.With()));
    }

    [Fact]
    public void A_new_folder_raises_no_alarm_and_takes_any_counter()
    {
        _node.Restart(_node.Flight.Now);

        Assert.Equal([(1, 1), (17, 2), (1, 7)], RepeatTests.KindsOf(new TestStation(_node).Exchange(Ping, 1)));
        Assert.DoesNotContain(_node.TakeEvents(), raised => raised.Type == Events.FileCorrupt);
    }

    private void SendPdu(ulong counter)
    {
        byte[] pdu = PduCodec.Encode(new FileDataPdu(Transaction.Up(7), Offset: 0, [1, 2, 3]));
        var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, 0, pdu);
        new TestStation(_node).Exchange(_node.Key.Sign(packet, counter));
    }

    private void DeleteCounterFiles()
    {
        foreach (string name in _node.Disk.List().Where(name => name.StartsWith("counter", StringComparison.Ordinal)))
            _node.Disk.Delete(name);
    }

    private void Store(string name, byte[] content)
    {
        using var file = _node.Disk.Open(name);
        file.Write(0, content);
        file.Sync();
        _node.Disk.SyncFolder();
    }
}
