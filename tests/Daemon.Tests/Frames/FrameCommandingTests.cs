using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Tests.Frames;

public class FrameCommandingTests
{
    /// <summary>A ground system that knows only the standards can command the node, and read what it sends.</summary>
    [Fact]
    public void A_stock_system_counts_from_0_packs_commands_together_and_is_answered_at_the_telemetry_address()
    {
        var board = new FrameBoard();
        var sender = new Mailbox();
        byte[] packets =
        [
            .. StockSystem.Packet(Commands.Ping.With(), 0),
            .. StockSystem.Packet(Commands.SetSafeMode.With(true), 1),
        ];
        board.Tick();
        Assert.Contains("started", Heard(board, board.First));

        board.Receive(StockSystem.TcFrame(StockSystem.Encrypt(board.First, count: 0, packets)), sender);

        Assert.True(board.Flight.State.SafeMode);
        Assert.Empty(sender.Datagrams);
        Assert.Equal(
            ["accepted", "pong", "completed", "accepted", "safe_mode", "completed"],
            Heard(board, board.First)
        );
        board.Tick(stepS: 6);
        Assert.Contains(Reports.Summary.Name, Heard(board, board.First));
    }

    [Fact]
    public void A_recorded_frame_runs_nothing_even_after_a_restart()
    {
        var board = new FrameBoard();
        board.Station(board.First).Run(Commands.SetSafeMode.With(false));
        byte[] recorded = board.Uplinked[^1];
        board.Station(board.First).Run(Commands.SetSafeMode.With(true));

        board.Receive(recorded, new Mailbox());
        board.Restart();
        board.Receive(recorded, new Mailbox());

        Assert.True(board.Flight.State.SafeMode);
    }

    [Fact]
    public void Under_COP_1_every_frame_draws_a_CLCW_and_one_that_is_early_runs_when_it_is_sent_again()
    {
        var board = new FrameBoard();
        string ClcwAfter(byte sequence, Message command)
        {
            byte[] secured = StockSystem.Encrypt(board.First, sequence, StockSystem.Packet(command, sequence));
            board.Telemetry.TakeAll();
            board.Receive(StockSystem.TcFrame(secured, sequence), new Mailbox());
            board.Tick();
            return Convert.ToHexString(board.Telemetry.TakeAll()[^1][^6..^2]);
        }

        Assert.Equal("01080800", ClcwAfter(1, Commands.SetSafeMode.With(true)));
        Assert.False(board.Flight.State.SafeMode);
        Assert.Equal("01080001", ClcwAfter(0, Commands.Ping.With()));
        Assert.Equal("01080002", ClcwAfter(1, Commands.SetSafeMode.With(true)));
        Assert.True(board.Flight.State.SafeMode);
    }

    [Theory]
    [InlineData(SecurityService.Gcm)]
    [InlineData(SecurityService.Gmac)]
    [InlineData(SecurityService.Hmac)]
    public void Files_and_the_status_cross_a_link_that_loses_a_tenth_of_its_frames(SecurityService service)
    {
        var key = FrameBoard.NewKey(7, service);
        var board = new FrameBoard(configure: link => link with { Keys = [key] });
        var random = new SeededRandom(3);
        board.Loses = () => random.OneIn(10);
        var station = board.Station(key);
        byte[] plan = PackedPlan.Pack(Board.Plan);

        station.Upload(RandomNumberGenerator.GetBytes(30_000));
        station.Run(station.Upload(plan));
        station.Activate(board.Flight.State.LoadedPlanId, default);
        station.Watch(durationS: 1);

        Assert.Equal(7UL, station.Status().Single(report => report.Type == LinkMessages.Key).Whole("spi"));
        Assert.Equal((byte)'{', station.DownloadSchedule()[0]);
        Assert.All(board.Uplinked, frame => Assert.InRange(frame.Length, 1, 1024));
    }

    [Fact]
    public void A_wrong_key_draws_no_answer_but_is_counted_and_one_event_gives_the_cause()
    {
        var board = new FrameBoard();

        Assert.False(board.Answers(FrameBoard.NewKey(board.First.Spi)));

        int sent = board.Uplinked.Count;
        var refusal = Assert.Single(board.Raised, raised => raised.Type == LinkMessages.FrameRefused);
        var counts = board.Station(board.First).Status().Single(report => report.Type == Reports.Uplink);
        Assert.Contains("the MAC is not that of key 1", refusal.ToString());
        Assert.Equal((ulong)sent, counts.Whole("forged"));
    }

    [Fact]
    public void The_signed_link_can_be_switched_off_but_not_while_no_key_of_the_frame_link_works()
    {
        var both = new FrameBoard();
        var only = new FrameBoard(configure: link => link with { IsOnlyLink = true });
        var keyless = new FrameBoard(configure: link => link with { IsOnlyLink = true, Keys = [] });

        Assert.Single(both.SignedStation().Run(Commands.Ping.With()));
        Assert.Throws<TimeoutException>(() => only.SignedStation().Run(Commands.Ping.With()));
        Assert.True(only.Answers(only.First));
        Assert.Single(keyless.SignedStation().Run(Commands.Ping.With()));
        Assert.Contains(keyless.Raised, raised => raised.Type == LinkMessages.FrameLinkDegraded);
    }

    internal static List<string> Heard(FrameBoard board, SecurityAssociation key)
    {
        var zones = board.Telemetry.TakeAll().Select(frame => StockSystem.Decrypt(key, frame));
        return [.. StockSystem.Messages(zones).Select(message => message.Type.Name)];
    }
}
