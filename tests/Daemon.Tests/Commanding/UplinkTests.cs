using Fsw.Daemon.Commanding;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Tests.Commanding;

public class UplinkTests
{
    [TheoryNeeding("shared")]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_64_source_plan_gets_through_loss_repeats_reordering_light_time_and_a_restart(ulong seed)
    {
        var plan = SamplePlans.Benchmark("earth-relay-64") with { BudgetSteps = 20_000 };
        var (packed, schedule) = PackedFile.PackWithDigest(plan);
        var board = new Board(
            new(DelayS: 1200, ScatterS: 30, LossShare: 0.2, RepeatShare: 0.2),
            SimulatedNode.Settings(1001, 2),
            seed
        );
        int arrivals = 0;
        board.Radio.Arriving = _ =>
        {
            if (++arrivals == 5)
                board.Restart();
        };
        board.Radio.Uplink(packed.Bytes);
        Assert.Equal(2, board.Node.TakeEvents().Count(raised => raised.Type == Events.Started));
        Assert.Equal(
            (packed.Id, schedule.Digest()),
            (board.PlanInForce, board.Status(Reports.Summary)[0].Whole("digest"))
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_whole_status_comes_down_in_a_few_tries_through_loss_repeats_and_reordering(ulong seed)
    {
        var settings = SimulatedNode.Settings(5, 16);
        var board = new Board(new(DelayS: 1200, ScatterS: 30, LossShare: 0.2, RepeatShare: 0.2), settings, seed);
        int tries = 0;
        board.Radio.Arriving = _ => Assert.InRange(++tries, 1, 20);
        var status = board.Run(Commands.ReportStatus.With(1, 0));
        Assert.Equal(
            new Board(settings: settings).Run(Commands.ReportStatus.With(1, 0)).Select(report => report.Type),
            status.Select(report => report.Type)
        );
        Assert.Equal(
            Enumerable.Range(0, 16),
            status
                .Where(report => report.Type == Reports.TerminalStatus)
                .Select(report => (int)report.Whole("terminal"))
        );
    }

    [Fact]
    public void A_transfer_resumes_in_the_next_pass_with_only_what_is_missing()
    {
        byte[] file = [.. Enumerable.Range(0, 100 * 1024).Select(at => (byte)(at % 251))];
        var board = new Board();
        int segments = 0;
        board.Radio.Arriving = packet =>
        {
            if (packet.Length > 1000 && ++segments == 71)
                throw new TimeoutException();
        };
        Assert.Throws<TimeoutException>(() => board.Radio.Station.Upload(file));
        board.Node.Disk.Open("upload").Sync();
        board.Node.Disk.SyncFolder();
        board.Restart();
        board.Radio.Station.Upload(file, resumes: true);
        Assert.Equal(101, segments);
    }

    [Fact]
    public void Forged_replayed_and_cut_off_commands_change_nothing_and_are_counted()
    {
        var board = new Board();
        List<byte[]> overheard = [];
        board.Radio.Arriving = overheard.Add;
        board.Uplink(Board.Plan with { Seed = 2 });
        board.Run(Commands.SetSafeMode.With(true));
        board.Radio.Arriving = null;
        board.Run(Commands.SetSafeMode.With(false));
        uint id = board.Uplink(Board.Plan);
        board.Restart();

        var before = board.Node.Flight.State;
        var stranger = new Recorder();
        var safeMode = new Telecommand(Apids.Pus, 0, Commands.SetSafeMode.Service, Commands.SetSafeMode.Subtype, [1]);
        byte[] genuine = board.Node.Key.Sign(safeMode, long.MaxValue);
        var cutOff = Enumerable.Range(0, genuine.Length).Select(length => genuine[..length]);
        byte[][] forged = [safeMode.Encode(), LinkKey.Generate().Sign(safeMode, long.MaxValue)];
        foreach (byte[] packet in cutOff.Concat(forged))
            board.Node.Flight.Receive(packet, stranger, 0);

        Assert.Equal(0, stranger.Packets);
        foreach (byte[] packet in overheard)
            board.Node.Flight.Receive(packet, stranger, 0);

        Assert.Same(before, board.Node.Flight.State);
        var counts = board.Status(Reports.Uplink)[0];
        Assert.Equal((genuine.Length, 2), ((int)counts.Whole("malformed"), (int)counts.Whole("forged")));
        Assert.InRange((int)counts.Whole("replayed"), overheard.Count - 1, overheard.Count);
        Assert.Equal(id, board.PlanInForce);
    }

    [Fact]
    public void A_file_other_than_the_one_that_the_command_signs_is_not_loaded()
    {
        var board = new Board();
        var load = board.Radio.Station.Upload(PackedPlan.Pack(Board.Plan));
        Refusal.Says(
            () => board.Run(Commands.LoadPlan.With(load.Whole("transaction"), new byte[32])),
            "not the one that the command signs"
        );
    }

    [Fact]
    public void A_station_whose_clock_is_behind_catches_up_with_the_counter()
    {
        var board = new Board();
        board.Node.Flight.Receive(
            board.Node.Key.Sign(new Telecommand(Apids.Pus, 0, 17, 1, []), 1ul << 60),
            new Recorder(),
            0
        );
        Assert.Same(Reports.Pong, Assert.Single(board.Run(Commands.Ping.With())).Type);
    }

    [Fact]
    public void No_authentic_command_however_garbled_crashes_the_node()
    {
        var board = new Board();
        List<byte[]> samples = [];
        board.Radio.Arriving = samples.Add;
        board.Uplink(Board.Plan);
        board.Radio.Station.DownloadSchedule();
        board.Run(Commands.InhibitTerminal.With(1, true));
        board.Run(Commands.ReportStatus.With(1, 0));
        board.Run(Commands.SetSafeMode.With(false));

        // Each sample is cut down to its APID and its data, and is signed afresh once it has been garbled.
        static byte[] ApidAndData(byte[] packet) =>
            [packet[1], .. packet[SpacePacket.HeaderBytes..^(LinkKey.TrailerBytes + 2)]];
        ulong counter = 1ul << 60;
        Mutations.Survive([.. samples.Select(ApidAndData)], bytes =>
        {
            if (bytes.Length == 0)
                return;
            counter++;
            var packet = new SpacePacket(true, bytes[0] == Apids.Pus, bytes[0], 0, bytes[1..]);
            board.Node.Flight.Receive(board.Node.Key.Sign(packet, counter), new Recorder(), counter % 1_000_000);
            board.Node.Tick(board.Radio.Now);
        });
    }

    private sealed class Recorder : IReturnPath
    {
        public int Packets { get; private set; }

        public void Send(byte[] packet) => Packets++;
    }
}
