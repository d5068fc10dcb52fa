using Fsw.Astro.Arithmetic;
using Fsw.Storage;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using static Fsw.Daemon.Tests.Cfdp.PduStation;

namespace Fsw.Daemon.Tests.Cfdp;

/// <summary>What the board has said that it holds, it holds after a power cut.</summary>
public class JournalTests
{
    private static readonly Transaction Id = Transaction.Up(0);
    private static readonly byte[] File = [.. Enumerable.Range(0, 12_000).Select(at => (byte)(at % 251))];
    private static readonly Pdu[] All = Pdus(Id, File, segmentBytes: 500);
    private static readonly Pdu End = All[^1];

    /// <summary>A NAK or a Finished holds through failed syncs, and a cut that spoils whole sectors.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void No_cut_loses_what_was_acknowledged(int syncsToFail)
    {
        int cuts = 0;
        int damagedSectors = 0;
        for (ulong seed = 1; seed <= 30; seed++)
        {
            var random = new SeededRandom(seed);
            var board = new Board(seed: seed);
            var station = new PduStation(board);
            var disk = board.Node.Disk;
            disk.DamagesSectors = true;
            Pdu[] missing = All[..^1];
            for (int round = 0; missing.Length > 0; round++)
            {
                Assert.True(round < 200, $"seed {seed} makes no progress: {missing.Length} PDUs are missing");
                disk.SyncsToFail = random.Below(syncsToFail + 1);
                disk.ChangesUntilCut = random.Below(48);
                int count = 1 + random.Below(4);
                try
                {
                    missing = MissingBy(station.Send([.. missing.Take(count), End]));
                    station.Send(missing.Take(1));
                }
                catch (PowerCutException)
                {
                    cuts++;
                }

                disk.SyncsToFail = 0;
                board.Restart();
                Pdu[] missingNow = MissingBy(station.Send(End));
                Assert.Empty(missingNow.Except(missing));
                missing = missingNow;
            }

            damagedSectors += disk.DamagedSectors;
        }

        Assert.True(cuts > 30 && damagedSectors > 30, $"only {cuts} cuts, and {damagedSectors} damaged sectors");
    }

    [Fact]
    public void A_file_that_cannot_be_made_safe_is_refused_and_not_called_whole()
    {
        var board = new Board();
        board.Node.Disk.SyncsToFail = int.MaxValue;
        var finished = Assert.IsType<FinishedPdu>(new PduStation(board).Send(All)[^1]);
        Assert.Equal(Condition.FilestoreRejection, finished.Condition);
        Assert.Equal(
            [Events.Started, Events.StorageFailed, TransferMessages.TransferFailed],
            board.Node.TakeEvents().Select(raised => raised.Type)
        );
    }

    [Fact]
    public void A_file_that_was_safe_before_a_restart_stays_whole_on_a_disk_that_now_fails()
    {
        var board = new Board();
        var station = new PduStation(board);
        station.Send(All);
        board.Restart();
        board.Node.Disk.SyncsToFail = int.MaxValue;
        Assert.Equal(new FinishedPdu(Id, Condition.NoError), station.Send(End)[^1]);
    }

    /// <summary>The first release's journal ends within a sector, which an append could spoil.</summary>
    [Fact]
    public void A_journal_that_is_not_padded_goes_on_without_loss()
    {
        for (ulong seed = 1; seed <= 30; seed++)
        {
            var board = new Board(seed: seed);
            var station = new PduStation(board);
            var disk = board.Node.Disk;
            station.Send(All[..3]);
            disk.Replace("upload", disk.ReadAll("upload", 1 << 20));
            disk.DamagesSectors = true;
            board.Restart();
            station.Send(All[3]);
            board.Restart();
            Assert.Empty(MissingBy(station.Send(End)).Intersect(All[..3]));
        }
    }

    [Fact]
    public void Pieces_that_overlap_cannot_make_a_journal_outgrow_its_limit()
    {
        var board = new Board(settings: SimulatedNode.Settings(5, 2) with { MemoryBudgetBytes = 1 << 16 });
        var station = new PduStation(board);
        var slivers = Enumerable.Range(0, 3000).Select(at => new FileDataPdu(Id, (uint)at, File[at..(at + 1500)]));
        station.Send([.. slivers, .. All]);
        Assert.InRange(board.Node.Disk.Open("upload").Length, File.Length, (2 << 20) + (1 << 15));
        board.Restart();
        Assert.Empty(MissingBy(station.Send(End)));
    }

    private static Pdu[] MissingBy(List<Pdu> answers)
    {
        if (answers[^1] is not NakPdu nak)
        {
            Assert.Equal(new FinishedPdu(Id, Condition.NoError), answers[^1]);
            return [];
        }

        return [.. All.Where(pdu => IsAskedFor(pdu, nak))];
    }
}
