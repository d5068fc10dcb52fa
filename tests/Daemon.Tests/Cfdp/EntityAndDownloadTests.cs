using System.Text.Json;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Station;

namespace Fsw.Daemon.Tests.Cfdp;

public class EntityAndDownloadTests
{
    /// <summary>A PDU's direction does not depend on which id is whose.</summary>
    [Theory]
    [InlineData(2, 1)]
    [InlineData(70_000, 0)]
    public void Files_go_both_ways_under_configured_ids_and_a_station_with_others_is_told_them(ulong ground, ulong own)
    {
        var settings = new CfdpSettings { GroundEntity = ground, BoardEntity = own };
        var board = BoardWith(settings);
        var station = new GroundStation(board.Radio, board.Node.Key, new() { Cfdp = settings });
        byte[] file = PackedPlan.Pack(Board.Plan);
        station.Run(station.Upload(file));
        station.Activate(PackedPlan.IdOf(file), default);
        Assert.Equal(JsonValueKind.Object, JsonElement.Parse(station.DownloadSchedule()).ValueKind);

        string ids = $"entity ids {ground} for the ground and {own} for the board";
        Refusal.Says(() => board.Radio.Station.Upload(file), ids);
        Refusal.Says(() => board.Radio.Station.DownloadSchedule(), ids);
    }

    [Theory]
    [InlineData(ChecksumType.Modular, true, true)]
    [InlineData(ChecksumType.Crc32, false, false)]
    public void A_download_has_the_configured_form(ChecksumType checksum, bool isAcknowledged, bool hasCrc)
    {
        var board = BoardWith(
            new()
            {
                Checksum = checksum,
                SendsAcknowledged = isAcknowledged,
                SendsPduCrc = hasCrc,
            }
        );
        board.Uplink(Board.Plan);
        Assert.NotEmpty(board.Radio.Station.DownloadSchedule());

        var station = new PduStation(board);
        station.Order(Commands.SendSchedule.With(7, 0.0));
        var pdus = station.Wait(1);
        Assert.Equal((byte)checksum, ((MetadataPdu)pdus[0]).ChecksumType);
        Assert.All(pdus, pdu => Assert.Equal((isAcknowledged, hasCrc), (pdu.IsAcknowledgedMode, pdu.HasCrc)));
        Assert.Equal(isAcknowledged, pdus.OfType<EndOfFilePdu>().Count() > 1);
    }

    /// <summary>One station's download does not end another's.</summary>
    [Fact]
    public void Two_downloads_at_once_are_both_served_and_a_late_Finished_is_acknowledged()
    {
        var board = BoardWith(CfdpSettings.Default);
        board.Uplink(Board.Plan);
        var station = new PduStation(board);
        var id = Transaction.Down(7);
        station.Order(Commands.SendSchedule.With(id.Number, 0.0));
        board.Radio.Station.DownloadSchedule();
        station.Wait(1);

        station.Send(new NakPdu(id, 0, 1, [(0, 0)]));
        Assert.Contains(station.Wait(1), pdu => pdu is MetadataPdu);
        var ack = new AckPdu(id, Directive.Finished, Condition.NoError);
        Assert.Equal(ack, station.Send(new FinishedPdu(id, Condition.NoError))[^1]);
        Assert.Empty(station.Wait(5));
        var late = station.Send(new FinishedPdu(id, Condition.NoError));
        Assert.Equal([ack with { Status = TransactionStatus.Undefined }], late);
    }

    [Fact]
    public void A_download_whose_receiver_is_silent_is_cancelled_and_then_given_up()
    {
        var board = BoardWith(new() { InactivityS = 5, AckLimit = 2 });
        board.Uplink(Board.Plan);
        var station = new PduStation(board);
        station.Order(Commands.SendSchedule.With(7, 0.0));
        var cancels = station.Wait(10).OfType<EndOfFilePdu>().Where(end => end.Condition != Condition.NoError);
        Assert.Equal(Enumerable.Repeat(Condition.PositiveAckLimitReached, 3), cancels.Select(end => end.Condition));
        Assert.Empty(station.Wait(10));
        Assert.Single(board.Node.TakeEvents(), raised => raised.Type == TransferMessages.TransferFailed);
    }

    /// <summary>The board's timers need not know how far away a ground is that repeats its EOF.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1200)]
    public void Files_cross_twenty_light_minutes_with_loss(double configuredLightTimeS)
    {
        var channel = new ChannelSettings(DelayS: 1200, ScatterS: 30, LossShare: 0.2, RepeatShare: 0.2);
        var board = BoardWith(new() { LightTimeS = configuredLightTimeS }, channel);
        board.Radio.Station.Upload([.. Enumerable.Range(0, 100_000).Select(at => (byte)(at % 251))]);
        Assert.Equal(board.Uplink(Board.Plan with { Epoch = null }), board.PlanInForce);
        Assert.DoesNotContain(board.Node.TakeEvents(), raised => raised.Type == TransferMessages.TransferFailed);
        Assert.NotEmpty(board.Radio.Station.DownloadSchedule());
    }

    private static Board BoardWith(CfdpSettings cfdp, ChannelSettings? channel = null) =>
        new(channel, SimulatedNode.Settings(5, 2) with { Cfdp = cfdp });
}
