using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>
/// The ground's procedures: each sends until it is answered. A refusal is an <see cref="InvalidDataException"/> with
/// the spacecraft's cause.
/// </summary>
public sealed class GroundStation(IRadio radio, LinkKey key, StationSettings settings)
{
    // A command is sent again after so many of a file sender's repeat periods, and after more once it is accepted.
    private const int ResendPeriods = 2;
    private const int AcceptedResendPeriods = 4;

    // An upload that has fallen behind its pace may make up this much in a burst.
    private const double MaxCatchUpS = 0.01;

    // An upload with only its EOF left to send looks this often in each repeat period whether that is due.
    private const int EndPollsPerPeriod = 8;

    private const double DownloadPollS = 1;
    private const int MaxDownloadBytes = 1 << 28;
    private const double BitsPerByte = 8;

    private readonly StationLink _link = new(radio, key, settings);

    /// <summary>Called with each event that comes down, and its time on board.</summary>
    public Action<Instant, Message>? EventReceived
    {
        get => _link.EventReceived;
        set => _link.EventReceived = value;
    }

    private double RepeatS => FileSender.RepeatS(_link.RoundTripS);

    /// <summary>Reads a report or an event, and its time on board.</summary>
    public static (Instant Time, Message Message) Decode(ReadOnlySpan<byte> packet) => StationLink.Decode(packet);

    /// <summary>Runs a command, and gives the packets that it produced.</summary>
    public IReadOnlyList<Message> Run(Message command)
    {
        HashSet<ulong> requestIds = [];
        var collector = new ReportCollector();
        int periods = ResendPeriods;
        double resendAtS = _link.RestartTimeout();
        while (true)
        {
            if (_link.NowS >= resendAtS)
            {
                uint requestId = _link.Send(command);
                requestIds.Add(requestId);
                resendAtS = _link.NowS + (RepeatS * periods);
            }

            var reception = _link.Listen(resendAtS);
            if (reception is not ReportReception(var sequenceCount, var report))
                continue;
            bool isVerification = report.Type.Service == PusServices.Verification;
            if (isVerification && !requestIds.Contains(report.Whole("request")))
                continue;

            if (!isVerification)
                collector.AddReport(sequenceCount, report);
            else if (report.Type == Reports.Accepted)
                periods = AcceptedResendPeriods;
            else if (report.Type == Reports.Completed)
                collector.AddCompletion(sequenceCount, (int)report.Whole("packets"));
            else
                ThrowUnlessRetryable(report);

            if (collector.Assemble() is { } reports)
                return reports;
        }
    }

    /// <summary>
    /// Sends a file, and gives the command that loads it. The same file always makes the same transfer, so it can
    /// resume.
    /// </summary>
    /// <param name="progress">Called with the part that has gone, from 0 to 1.</param>
    public Message Upload(byte[] file, bool resumes = false, Action<double>? progress = null)
    {
        byte[] sha256 = SHA256.HashData(file);
        uint number = BinaryPrimitives.ReadUInt32BigEndian(sha256);
        var sender = new FileSender(Transaction.Up(number), "plan", file, _link.RoundTripS, resumes);

        // The board takes a new transfer only with a counter above all that it has seen.
        if (_link.RoundTripS == 0)
            Run(Commands.Ping.With());
        Transfer(sender, progress);

        if (sender.Outcome == Condition.FilestoreRejection)
            throw new InvalidDataException($"{radio.Name} has no room for a file of {file.Length:N0} bytes");
        if (sender.Outcome != Condition.NoError)
            throw new InvalidDataException($"{radio.Name} refused the transfer: {sender.Outcome}");
        return Commands.LoadPlan.With(number, sha256);
    }

    /// <summary>The schedule in force, as JSON.</summary>
    public byte[] DownloadSchedule()
    {
        uint number = (uint)_link.NextCounter();
        var receiver = new FileReceiver(Transaction.Down(number), MaxDownloadBytes);
        Run(Commands.SendSchedule.With(number, settings.LightTimeS));
        bool hasSentFinished = false;
        while (!hasSentFinished)
        {
            var pdu = ListenForPdu(receiver.Transaction, _link.NowS + DownloadPollS);
            if (pdu is null)
                continue;
            receiver.Receive(pdu);
            var answers = receiver.Answers(pdu);
            foreach (var answer in answers)
                _link.Send(answer);
            hasSentFinished = answers is [.., FinishedPdu];
        }

        if (receiver.File is not { } file)
            throw new InvalidDataException($"the download failed: {receiver.Outcome}");
        return file;
    }

    /// <summary>Takes in events for a while.</summary>
    public void Watch(double durationS)
    {
        double untilS = _link.NowS + durationS;
        Reception? reception;
        do
        {
            _link.RestartTimeout();
            reception = _link.Listen(untilS);
        } while (reception is not null || _link.NowS < untilS);
    }

    private void ThrowUnlessRetryable(Message report)
    {
        // Another station, or a clock that was once ahead, can have left the board's counter above this one's.
        var code = (FailureCode)report.Whole("code");
        if (code == FailureCode.Replayed)
            _link.CatchUpWith(report.Whole("counter"));
        else if (code != FailureCode.TooFast)
            throw new InvalidDataException(report.Show("cause"));
    }

    /// <summary>Sends at the station's pace until the transfer has an outcome.</summary>
    private void Transfer(FileSender sender, Action<double>? progress)
    {
        double sendAtS = _link.RestartTimeout();
        while (sender.Outcome is null)
        {
            if (_link.NowS >= sendAtS)
                sendAtS = SendNext(sender, sendAtS);

            bool hasSegmentsDue = sender.Progress < 1;
            double untilS = hasSegmentsDue ? sendAtS : Math.Max(sendAtS, _link.NowS + (RepeatS / EndPollsPerPeriod));
            TakeAnswer(sender, untilS);
            progress?.Invoke(sender.Progress);
        }
    }

    /// <summary>Sends the next PDU, if there is one, and gives the time from which another may follow.</summary>
    private double SendNext(FileSender sender, double sendAtS)
    {
        var pdu = sender.Next(_link.NowS);
        if (pdu is null)
            return sendAtS;
        double startS = Math.Max(sendAtS, _link.NowS - MaxCatchUpS);
        int packetBytes = _link.Send(pdu);

        // Only an EOF draws an answer, so silence before it does not count.
        if (pdu is not EndOfFilePdu)
            _link.RestartTimeout();
        return startS + (BitsPerByte * packetBytes / settings.RateBitsPerS);
    }

    private void TakeAnswer(FileSender sender, double untilS)
    {
        var answer = ListenForPdu(sender.Transaction, untilS);
        if (answer is null)
            return;
        var ack = sender.Receive(answer, _link.NowS);
        if (ack is not null)
            _link.Send(ack);
    }

    private Pdu? ListenForPdu(Transaction transaction, double untilS)
    {
        var reception = _link.Listen(untilS);
        return reception is PduReception(var pdu) && pdu.Transaction == transaction ? pdu : null;
    }
}
