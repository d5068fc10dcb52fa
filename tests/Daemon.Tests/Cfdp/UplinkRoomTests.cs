using System.Security.Cryptography;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using static Fsw.Daemon.Tests.Cfdp.PduStation;

namespace Fsw.Daemon.Tests.Cfdp;

/// <summary>Transfers that meet: in memory, on the disk, or under one number.</summary>
public class UplinkRoomTests
{
    // The budget leaves 256 KiB for uplinks, so two of these do not fit.
    private const int LargeBytes = 150_000;

    private static readonly Transaction Id = Transaction.Up(0);
    private static readonly FinishedPdu Finished = new(Id, Condition.NoError);

    private readonly Board _board = new(settings: SimulatedNode.Settings(5, 2) with { MemoryBudgetBytes = 1 << 20 });
    private readonly PduStation _station;

    public UplinkRoomTests() => _station = new(_board);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_file_that_does_not_fit_beside_another_is_refused_with_the_cause_until_that_is_abandoned(bool isWhole)
    {
        var first = Pdus(Id, Filled(LargeBytes, 1), segmentBytes: 1024);
        _station.Send(isWhole ? first : first[..3]);
        _station.Wait(50);
        Refusal.Says(() => _board.Radio.Station.Upload(Filled(LargeBytes, 2)), "which other files use");
        _board.Radio.Station.Upload(Filled(1000, 3));

        _station.Wait(11);
        _board.Radio.Station.Upload(Filled(LargeBytes, 2));
        var dropped = Assert.Single(_board.Node.TakeEvents(), raised =>
            raised.Type == TransferMessages.TransferDropped
        );
        Assert.Equal(Id.Number, dropped.Whole("transaction"));
    }

    [Fact]
    public void A_file_that_a_command_has_had_makes_room_at_once()
    {
        var load = _board.Radio.Station.Upload(Filled(LargeBytes, 1));
        Assert.Throws<InvalidDataException>(() => _board.Run(load));
        _board.Radio.Station.Upload(Filled(LargeBytes, 2));
        Refusal.Says(() => _board.Run(load), "has not arrived whole");
    }

    [Fact]
    public void A_whole_file_waits_for_its_command_as_long_as_no_other_needs_its_room()
    {
        _station.Send(Pdus(Id, PlanFile(1)));
        _station.Wait(600);
        for (ulong seed = 2; seed < 20; seed++)
            _board.Uplink(Board.Plan with { Seed = seed });
        _station.AssertLoads(Id, PlanFile(1));
    }

    [Fact]
    public void A_ninth_transfer_at_once_is_refused_and_later_takes_the_place_of_the_oldest()
    {
        for (uint number = 0; number < 8; number++)
            _station.Send(Pdus(Transaction.Up(number), PlanFile(number))[..2]);
        Refusal.Says(() => _board.Uplink(Board.Plan), "8 other files");
        _station.Wait(61);
        Assert.Equal(_board.Uplink(Board.Plan), _board.PlanInForce);
        Assert.Equal(8, _board.Node.Disk.List().Count(name => name.StartsWith("upload", StringComparison.Ordinal)));
    }

    /// <summary>A ground system that restarts sends another file under the same number, name and size.</summary>
    [Theory]
    [InlineData("closed", true)]
    [InlineData("closed", false)]
    [InlineData("whole", true)]
    [InlineData("whole", false)]
    [InlineData("partial", true)]
    [InlineData("partial", false)]
    [InlineData("restarted", true)]
    [InlineData("restarted", false)]
    [InlineData("failed", true)]
    [InlineData("failed", false)]
    public void A_number_that_is_used_again_brings_the_new_file(string earlier, bool losesMetadata)
    {
        var old = Pdus(Id, PlanFile(1));
        if (earlier == "failed")
            old[^1] = (EndOfFilePdu)old[^1] with { Checksum = 0 };
        _station.Send(earlier == "partial" ? old[..^2] : old);
        if (earlier == "closed")
            _station.Send(new AckPdu(Id, Directive.Finished, Condition.NoError));
        if (earlier == "restarted")
            _board.Restart();

        var pdus = Pdus(Id, PlanFile(2));
        Assert.Equal(old[0], pdus[0]);
        Assert.Empty(_station.Send(pdus[(losesMetadata ? 1 : 0)..^1]));
        var answer = _station.Send(pdus[^1])[^1];
        if (answer is NakPdu nak)
            answer = _station.Send(pdus.Where(pdu => IsAskedFor(pdu, nak)))[^1];

        Assert.Equal(Finished, answer);
        _board.Restart();
        _station.AssertLoads(Id, PlanFile(2));
        if (earlier is not ("partial" or "failed"))
            _station.AssertLoads(Id, PlanFile(1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Class_1_loses_nothing_to_an_unfinished_file_of_the_same_number_that_starts_alike(int lostAtStart)
    {
        static IEnumerable<Pdu> Class1(byte[] file) =>
            Pdus(Id, file).Select(pdu => pdu with { IsAcknowledgedMode = false });
        byte[] second = [.. Filled(100, 1), .. Filled(100, 2)];
        _station.Send(Class1(Filled(200, 1)).Skip(lostAtStart).SkipLast(1));
        _station.Send(Class1(second));
        Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.FileReceived);
        var load = Commands.LoadPlan.With(Id.Number, SHA256.HashData(second));
        Assert.Throws<InvalidDataException>(() => _board.Run(load));
        Assert.Contains(_board.Node.TakeEvents(), raised => raised.Type == Events.PlanRefused);
    }

    [Fact]
    public void Metadata_that_comes_twice_is_discarded_and_ids_are_the_same_at_any_width()
    {
        var pdus = Pdus(Id, PlanFile(1));
        var wideEnd = pdus[^1] with { Transaction = Id with { EntityBytes = 8, NumberBytes = 1 } };
        Assert.Equal(Finished, _station.Send([.. pdus[..^1], pdus[0], wideEnd])[^1]);
    }

    [Fact]
    public void The_EOF_that_cancels_an_unknown_transfer_is_acknowledged()
    {
        var answers = _station.Send(new EndOfFilePdu(Id, Condition.CancelRequested, 0, 0));
        var ack = new AckPdu(Id, Directive.EndOfFile, Condition.CancelRequested)
        {
            Status = TransactionStatus.Undefined,
        };
        Assert.Equal([ack], answers);
    }

    private static byte[] Filled(int bytes, byte value) => [.. Enumerable.Repeat(value, bytes)];
}
