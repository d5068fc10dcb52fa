using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Tests.Cfdp;

public class InboundTransactionTests
{
    private const int Ignore = 3;
    private const int Abandon = 4;
    private const int Cancel = 1;
    private const double RoundTripS = 2400;

    private static readonly Transaction Id = Transaction.Up(1);
    private static readonly byte[] File = [1, 2, 3, 4, 5, 6, 7, 8];
    private static readonly MetadataPdu Metadata = new(Id, 8, "a", "b") { ChecksumType = (byte)ChecksumType.Modular };
    private static readonly FileDataPdu Front = new(Id, 0, File[..4]);
    private static readonly FileDataPdu Back = new(Id, 4, File[4..]);
    private static readonly EndOfFilePdu End = new(Id, Condition.NoError, 0x06080A0C, 8);

    private readonly InboundTransaction _inbound = new(
        Id,
        1 << 20,
        new CfdpSettings
        {
            LightTimeS = RoundTripS / 2,
            AckLimit = 2,
            NakLimit = 3,
        }
    );

    private double _nowS;

    [Fact]
    public void A_NAK_is_repeated_after_each_round_trip_up_to_its_limit_and_then_the_transfer_waits()
    {
        Send(Metadata, Front, End);
        var sent = Wait(10 * RoundTripS);
        Assert.Equal([2401, 4802, 7203], sent.Select(nak => nak.AtS));
        Assert.All(sent, nak => Assert.Equal([(4, 8)], ((NakPdu)nak.Pdu).Missing));
        Assert.Equal(Condition.NakLimitReached, _inbound.Suspension);

        Assert.Equal([new FinishedPdu(Id, Condition.NoError)], Send(Back));
        Assert.Null(_inbound.Suspension);
    }

    [Fact]
    public void Finished_is_repeated_up_to_its_limit_and_the_file_stays()
    {
        Send(Metadata, Front, Back, End);
        Assert.Equal([2401, 4802], Wait(10 * RoundTripS).Select(finished => finished.AtS));
        Assert.Equal(File, _inbound.Receiver.File);
    }

    [Fact]
    public void The_ACK_of_Finished_closes_it_and_a_later_EOF_is_told_so()
    {
        Send(Metadata, Front, Back, End, new AckPdu(Id, Directive.Finished, Condition.NoError));
        Assert.Equal(TransactionStatus.Terminated, ((AckPdu)Send(End)[0]).Status);
        Assert.Empty(Wait(10 * RoundTripS));
    }

    [Theory]
    [InlineData(false, Condition.InactivityDetected)]
    [InlineData(true, Condition.NakLimitReached)]
    public void The_sender_can_have_silence_cancel_it(bool sendsEnd, Condition fault)
    {
        Send(Handling(fault, Cancel), Front);
        if (sendsEnd)
            Send(End);
        var finished = Wait(10 * RoundTripS).Select(sent => sent.Pdu).OfType<FinishedPdu>().First();
        Assert.Equal(new FinishedPdu(Id, fault) { FaultLocation = Id.Destination }, finished);
        Assert.Equal(0, _inbound.Receiver.HeldBytes);
    }

    [Fact]
    public void The_sender_can_have_a_wrong_checksum_ignored()
    {
        Send(Handling(Condition.ChecksumFailure, Ignore), Front, Back, End with { Checksum = 1 });
        Assert.Equal(File, _inbound.Receiver.File);
    }

    [Fact]
    public void The_sender_can_have_a_fault_end_it_in_silence()
    {
        var answers = Send(Handling(Condition.ChecksumFailure, Abandon), Front, Back, End with { Checksum = 1 });
        Assert.IsType<AckPdu>(Assert.Single(answers));
        Assert.Empty(Wait(2 * RoundTripS));
    }

    [Fact]
    public void An_unknown_checksum_is_refused_with_no_fault_location()
    {
        var answers = Send(Metadata with { ChecksumType = 1 });
        Assert.Equal([new FinishedPdu(Id, Condition.UnsupportedChecksum)], answers);
    }

    [Fact]
    public void An_EOF_that_cancels_is_acknowledged_even_after_one_that_did_not()
    {
        Send(Metadata, Front, End);
        Assert.Equal(
            [
                new AckPdu(Id, Directive.EndOfFile, Condition.CancelRequested),
                new FinishedPdu(Id, Condition.CancelRequested) { FaultLocation = Id.Source },
            ],
            Send(End with { Condition = Condition.CancelRequested, FaultLocation = Id.Source })
        );
    }

    [Fact]
    public void A_filestore_request_is_answered_as_not_performed_and_other_options_are_skipped()
    {
        Tlv delete = new(TlvType.FilestoreRequest, [0x10, 1, (byte)'x']);
        Tlv[] options = [new(TlvType.MessageToUser, [1]), delete, new(TlvType.FlowLabel, []), new((TlvType)99, [])];
        var finished = (FinishedPdu)Send(Metadata with { Options = options }, Front, Back, End)[^1];
        Assert.Equal(Condition.NoError, finished.Condition);
        Assert.Equal([0x1F, 1, (byte)'x', 0], Assert.Single(finished.FilestoreResponses).Value);
    }

    [Fact]
    public void A_file_of_unknown_size_takes_that_of_its_EOF()
    {
        Send(Metadata with { FileBytes = 0 }, Front, Back, End);
        Assert.Equal(File, _inbound.Receiver.File);
    }

    [Fact]
    public void Data_beyond_the_EOF_s_size_is_a_fault()
    {
        Send(Front, Back, End with { FileBytes = 7 });
        Assert.Equal(Condition.FileSizeError, _inbound.Receiver.Outcome);
    }

    [Fact]
    public void Many_gaps_are_asked_for_in_NAKs_whose_scopes_follow_one_another()
    {
        Send([.. Enumerable.Range(0, 300).Select(at => new FileDataPdu(Id, (uint)(2 * at) + 1, [7]))]);
        var naks = Send(End with { FileBytes = 600 }).OfType<NakPdu>().ToList();
        Assert.Equal([(0, 221), (221, 445), (445, 600)], naks.Select(nak => (nak.ScopeStart, nak.ScopeEnd)));
        Assert.Equal(301, naks.Sum(nak => nak.Missing.Count));
    }

    [Theory]
    [InlineData(4, Condition.NoError)]
    [InlineData(5, Condition.CheckLimitReached)]
    public void Class_1_waits_for_a_late_PDU_up_to_the_check_limit(int lateS, Condition expected)
    {
        static Pdu Unacknowledged(Pdu pdu) => pdu with { IsAcknowledgedMode = false };
        Assert.Empty(
            Send([.. new Pdu[] { Metadata with { RequestsClosure = true }, Front, End }.Select(Unacknowledged)])
        );
        List<Pdu> answers = [.. Wait(lateS).Select(sent => sent.Pdu), .. Send(Unacknowledged(Back))];
        Assert.Equal(expected, Assert.IsType<FinishedPdu>(Assert.Single(answers)).Condition);
        Assert.Empty(Wait(2 * RoundTripS));
    }

    [Fact]
    public void A_sender_that_cancels_says_how_far_it_came_until_that_is_acknowledged()
    {
        byte[] file = [.. Enumerable.Repeat((byte)1, 3000)];
        var sender = new FileSender(Id, "f", file, 0, resumes: false, new() { Checksum = ChecksumType.Modular });
        Send(sender.Next(0)!, sender.Next(0)!);
        sender.Cancel(Condition.CancelRequested);
        var cancel = new EndOfFilePdu(Id, Condition.CancelRequested, 0x01010100, 1024) { FaultLocation = Id.Source };
        Assert.Equal(cancel, sender.Next(0));
        Assert.Null(sender.Next(0));
        Assert.Equal(cancel, sender.Next(1));

        sender.Receive(Send(cancel)[0], 1);
        Assert.Equal((Condition.CancelRequested, null), (sender.Outcome, sender.Next(2)));
    }

    private static MetadataPdu Handling(Condition fault, int handler) =>
        Metadata with
        {
            Options = [new(TlvType.FaultHandlerOverride, [(byte)(((int)fault << 4) | handler)])],
        };

    private List<Pdu> Send(params Pdu[] pdus) => [.. pdus.SelectMany(pdu => _inbound.Receive(pdu, _nowS, out _))];

    private List<(double AtS, Pdu Pdu)> Wait(double seconds)
    {
        List<(double, Pdu)> sent = [];
        for (int second = 0; second < seconds; second++)
        {
            _nowS++;
            sent.AddRange(_inbound.Tick(_nowS).Select(pdu => (_nowS, pdu)));
        }

        return sent;
    }
}
