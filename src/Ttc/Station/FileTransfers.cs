using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ttc.Station;

/// <summary>The ground's end of a file's way up or down.</summary>
/// <param name="run">Runs a command.</param>
internal sealed class FileTransfers(StationLink link, StationSettings settings, Action<Message> run)
{
    // An upload that has fallen behind its pace may make up this much in a burst.
    private const double MaxCatchUpS = 0.01;

    // An upload with only its EOF left to send looks this often in each repeat period whether that is due.
    private const int EndPollsPerPeriod = 8;

    private const double DownloadPollS = 1;
    private const int MaxDownloadBytes = 1 << 28;
    private const double BitsPerByte = 8;

    // A download does not wait a round trip for the ACK of its Finished PDU, and sends that several times instead.
    private const int FinishedCopies = 3;

    // What the board's event has said of the upload under way. Its Finished PDU has only a code.
    private string? _failureCause;

    /// <summary>
    /// Sends a file, and gives the command that loads it. The same file always makes the same transfer, so it can
    /// resume.
    /// </summary>
    /// <param name="progress">Called with the part that has gone, from 0 to 1.</param>
    public Message Upload(byte[] file, bool resumes, Action<double>? progress)
    {
        byte[] sha256 = SHA256.HashData(file);
        uint number = BinaryPrimitives.ReadUInt32BigEndian(sha256);
        var cfdp = settings.Cfdp with { SegmentBytes = link.FileSegmentBytes };
        var sender = new FileSender(cfdp.Up(number), "plan", file, link.RoundTripS, resumes, cfdp);
        _failureCause = null;

        // The first release's daemon gives its counter only in answer to a command.
        if (link.RoundTripS == 0)
            run(Commands.Ping.With());
        Transfer(sender, progress);

        string cause = _failureCause is null ? "" : $": {_failureCause}";
        if (sender.Outcome == Condition.FilestoreRejection)
            throw new InvalidDataException($"{link.Name} has no room for a file of {file.Length:N0} bytes{cause}");
        if (sender.Outcome != Condition.NoError)
            throw new InvalidDataException($"{link.Name} refused the transfer: {sender.Outcome}{cause}");
        return Commands.LoadPlan.With(number, sha256);
    }

    /// <param name="command">One that sends a file. Its first fields are the transaction and the light time.</param>
    /// <param name="more">The values of its other fields.</param>
    public byte[] Download(MessageType command, params object[] more) => Download(command, more, progress: null);

    /// <param name="progress">Called with the part that has come, from 0 to 1.</param>
    public byte[] Download(MessageType command, object[] more, Action<double>? progress)
    {
        uint number = (uint)link.NextCounter();
        var timers = settings.Cfdp with { LightTimeS = settings.LightTimeS };
        var inbound = new InboundTransaction(settings.Cfdp.Down(number), MaxDownloadBytes, timers);
        var receiver = inbound.Receiver;
        run(command.With([number, settings.LightTimeS, .. more]));
        while (receiver.Outcome is null)
        {
            var pdu = ListenForPdu(receiver.Transaction, link.NowS + DownloadPollS);
            var answers = pdu is null ? inbound.Tick(link.NowS) : inbound.Receive(pdu, link.NowS, out _);
            foreach (var answer in answers)
                SendAnswer(answer);
            progress?.Invoke(receiver.Progress);
        }

        if (receiver.File is not { } file)
            throw new InvalidDataException($"the download failed: {receiver.Outcome}: {receiver.Failure}");
        return file;
    }

    private void SendAnswer(Pdu answer)
    {
        int copies = answer is FinishedPdu ? FinishedCopies : 1;
        for (int copy = 0; copy < copies; copy++)
            link.Send(answer);
    }

    /// <summary>Sends at the station's pace until the transfer has an outcome.</summary>
    private void Transfer(FileSender sender, Action<double>? progress)
    {
        double sendAtS = link.RestartTimeout();
        while (sender.Outcome is null)
        {
            if (link.NowS >= sendAtS)
                sendAtS = SendNext(sender, sendAtS);

            bool hasSegmentsDue = sender.Progress < 1;
            double untilS = hasSegmentsDue
                ? sendAtS
                : Math.Max(sendAtS, link.NowS + (link.RepeatS / EndPollsPerPeriod));
            TakeAnswer(sender, untilS);
            progress?.Invoke(sender.Progress);
        }
    }

    /// <summary>Sends the next PDU, if there is one, and gives the time from which another may follow.</summary>
    private double SendNext(FileSender sender, double sendAtS)
    {
        var pdu = sender.Next(link.NowS);
        if (pdu is null)
            return sendAtS;
        double startS = Math.Max(sendAtS, link.NowS - MaxCatchUpS);
        int packetBytes = link.Send(pdu);

        // Only an EOF draws an answer, so silence before it does not count.
        if (pdu is not EndOfFilePdu)
            link.RestartTimeout();
        return startS + (BitsPerByte * packetBytes / settings.RateBitsPerS);
    }

    private void TakeAnswer(FileSender sender, double untilS)
    {
        var answer = ListenForPdu(sender.Transaction, untilS);
        if (answer is null)
            return;
        var ack = sender.Receive(answer, link.NowS);
        if (ack is not null)
            link.Send(ack);
    }

    private Pdu? ListenForPdu(Transaction transaction, double untilS)
    {
        var reception = link.Listen(untilS);
        if (reception is EventReception(var raised))
            TakeEvent(raised, transaction);
        if (reception is not PduReception(var pdu) || pdu.Transaction.Number != transaction.Number)
            return null;

        var found = pdu.Transaction;
        if (found.IsSameAs(transaction))
            return pdu;
        bool isDownload = transaction.Source == settings.Cfdp.BoardEntity;
        if (isDownload && !pdu.IsTowardSender)
            throw WrongEntities(ground: found.Destination, board: found.Source);
        return null;
    }

    private void TakeEvent(Message raised, Transaction transaction)
    {
        if (raised.Type == TransferMessages.TransferFailed && raised.Whole("transaction") == transaction.Number)
            _failureCause = raised.Show("cause");
        if (raised.Type != TransferMessages.Misaddressed)
            return;
        var refused = new Transaction(raised.Whole("source"), raised.Whole("transaction"), raised.Whole("destination"));
        if (refused.IsSameAs(transaction))
            throw WrongEntities(raised.Whole("ground"), raised.Whole("board"));
    }

    private InvalidDataException WrongEntities(ulong ground, ulong board) =>
        new(
            $"{link.Name} has the CFDP entity ids {ground} for the ground and {board} for the board, "
                + $"and this station {settings.Cfdp.GroundEntity} and {settings.Cfdp.BoardEntity}"
        );
}
