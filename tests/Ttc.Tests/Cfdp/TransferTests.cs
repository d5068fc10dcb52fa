using Fsw.Astro.Arithmetic;
using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Tests.Cfdp;

public class TransferTests
{
    private static readonly byte[] File = [.. Enumerable.Range(0, 5000).Select(at => (byte)(at % 251))];

    [Fact]
    public void Only_what_was_lost_is_sent_again()
    {
        var sender = new FileSender(Transaction.Up(1), "f", File, 0);
        var receiver = new FileReceiver(Transaction.Up(1), 10_000);
        var first = Drain(sender, 0);
        var notLost = first.Where(pdu => pdu is not (MetadataPdu or FileDataPdu { Offset: 2048 }));
        Exchange(sender, receiver, notLost.Reverse().Append(first[^1]));
        var second = Drain(sender, 1);
        Assert.Equal(
            [typeof(MetadataPdu), typeof(FileDataPdu), typeof(EndOfFilePdu)],
            second.Select(pdu => pdu.GetType())
        );
        Exchange(sender, receiver, second);
        Assert.Equal(Condition.NoError, sender.Outcome);
        Assert.Equal(File, receiver.File);
    }

    [Theory]
    [InlineData(4999, false, Condition.FilestoreRejection)]
    [InlineData(5000, true, Condition.ChecksumFailure)]
    public void A_file_that_is_too_large_or_wrong_ends_with_its_condition(
        int maxBytes,
        bool damaged,
        Condition expected
    )
    {
        Pdu Spoil(Pdu pdu) =>
            damaged && pdu is FileDataPdu { Offset: 0 } data ? data with { Data = new byte[1024] } : pdu;

        var sender = new FileSender(Transaction.Up(1), "f", File, 0);
        var receiver = new FileReceiver(Transaction.Up(1), maxBytes);
        Exchange(sender, receiver, Drain(sender, 0).Select(Spoil));
        Assert.Equal((expected, null), (sender.Outcome, receiver.File));
    }

    [Fact]
    public void Pieces_that_overlap_and_come_in_any_order_make_the_file()
    {
        var random = new SeededRandom(1);
        var receiver = new FileReceiver(Transaction.Up(1), File.Length);
        var pdus = Drain(new FileSender(Transaction.Up(1), "f", File, 0), 0);
        receiver.Receive(pdus[^1]);
        for (int piece = 0; piece < 2000; piece++)
        {
            int middle = random.Below(File.Length);
            int start = Math.Max(0, middle - random.Below(50));
            int end = Math.Min(File.Length, middle + random.Below(50));
            receiver.Receive(new FileDataPdu(Transaction.Up(1), (uint)start, File[start..end]));
        }

        receiver.Receive(pdus[0]);
        Assert.Equal(File, receiver.File);
    }

    [Fact]
    public void A_NAK_for_more_than_the_file_draws_only_the_file()
    {
        var sender = new FileSender(Transaction.Up(1), "f", File, 0, resumes: true);
        sender.Receive(new NakPdu(Transaction.Up(1), 0, 0, [(4096, uint.MaxValue), (uint.MaxValue, 1)]), 0);
        var data = Assert.Single(Drain(sender, 0).OfType<FileDataPdu>());
        Assert.Equal(File[4096..], data.Data);
    }

    private static List<Pdu> Drain(FileSender sender, double nowS)
    {
        List<Pdu> pdus = [];
        while (sender.Next(nowS) is { } pdu)
            pdus.Add(pdu);
        return pdus;
    }

    // Only the answers to the last PDU get back.
    private static void Exchange(FileSender sender, FileReceiver receiver, IEnumerable<Pdu> pdus)
    {
        Pdu[] arrived = [.. pdus];
        foreach (var pdu in arrived)
            receiver.Receive(pdu);
        foreach (var answer in receiver.Answers(arrived[^1]))
            sender.Receive(answer, 0.5);
    }
}
