using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Tests.Cfdp;

public class TransferTests
{
    private static readonly byte[] File = [.. Enumerable.Range(0, 5000).Select(at => (byte)(at % 251))];

    [Fact]
    public void Only_what_was_lost_is_sent_again()
    {
        var (sender, receiver) = (
            new FileSender(Transaction.Up(1), "f", File, 0),
            new FileReceiver(Transaction.Up(1), 10_000)
        );
        var first = Drain(sender, 0);
        Exchange(
            sender,
            receiver,
            first.Where(pdu => pdu is not (MetadataPdu or FileDataPdu { Offset: 2048 })).Reverse().Append(first[^1])
        );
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
        int mostBytes,
        bool damaged,
        Condition expected
    )
    {
        var (sender, receiver) = (
            new FileSender(Transaction.Up(1), "f", File, 0),
            new FileReceiver(Transaction.Up(1), mostBytes)
        );
        Exchange(
            sender,
            receiver,
            Drain(sender, 0)
                .Select(pdu =>
                    damaged && pdu is FileDataPdu { Offset: 0 } data ? data with { Data = new byte[1024] } : pdu
                )
        );
        Assert.Equal((expected, null), (sender.Outcome, receiver.File));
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
