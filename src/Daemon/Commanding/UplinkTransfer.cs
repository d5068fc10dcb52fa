using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>One file on its way up: its transaction, its journal, and the way back to its sender.</summary>
/// <remarks>Invariant: nobody is told that the file is whole until it is safe on the disk.</remarks>
/// <param name="journal">Null for a transfer that is refused from the start.</param>
internal sealed class UplinkTransfer(
    InboundTransaction transaction,
    UplinkJournal? journal,
    TelemetryOutput output,
    Action<Message> raise
)
{
    private IReturnPath? _path;
    private bool _hasReportedFile;
    private bool _hasReportedFailure;
    private bool _hasReportedSuspension;

    public InboundTransaction Transaction => transaction;

    public FileReceiver Receiver => transaction.Receiver;

    /// <summary>As commands and events give it, in 32 bits.</summary>
    public uint Number => (uint)Receiver.Transaction.Number;

    /// <summary>Null once it has failed.</summary>
    public UplinkJournal? Journal { get; private set; } = journal;

    public ulong HighestCounter { get; private set; }

    /// <summary>When its sender last sent a fresh PDU, or named it in a command.</summary>
    public double UsedAtS { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether a command has had its file.</summary>
    public bool IsTaken { get; private set; }

    /// <summary>Takes a PDU from the journal, at boot.</summary>
    public void Restore(FileArrival journalled)
    {
        transaction.Restore(journalled.Pdu);
        HighestCounter = Math.Max(HighestCounter, journalled.Counter);
        _hasReportedFile = Receiver.File is not null;
    }

    public void Receive(FileArrival arrival, bool isFresh, IReturnPath path, double nowS)
    {
        // A copy of an old packet can draw an answer, but cannot turn the transfer toward whoever sent it.
        if (isFresh || _path is null)
            _path = path;
        HighestCounter = Math.Max(HighestCounter, arrival.Counter);

        var answers = transaction.Receive(arrival.Pdu, nowS, out bool isNew);
        if (isFresh || isNew)
            UsedAtS = nowS;

        // Its sender is about to hear again that it is whole, and may load it again.
        if (isFresh && arrival.Pdu is EndOfFilePdu)
            IsTaken = false;
        if (isNew && Receiver.Failure is null)
        {
            _hasReportedSuspension = false;
            Journal?.Add(arrival, Snapshot());
        }

        Answer(answers, path, nowS);
    }

    /// <summary>Ends it because of a PDU that there is no room for. That PDU is still to be received.</summary>
    public void Refuse(Pdu pdu, string cause, IReturnPath path, double nowS)
    {
        _path = path;
        var verdict = transaction.Cancel(Condition.FilestoreRejection, cause, nowS, pdu);
        Answer(verdict, path, nowS);
    }

    public void Tick(double nowS)
    {
        if (_path is not null)
            Answer(transaction.Tick(nowS), _path, nowS);
    }

    public void MarkTaken(double nowS)
    {
        IsTaken = true;
        UsedAtS = nowS;
    }

    public void DeleteJournal()
    {
        Journal?.Delete();
        Journal = null;
    }

    private IEnumerable<FileArrival> Snapshot() =>
        Receiver.Snapshot().Select(pdu => new FileArrival(HighestCounter, pdu));

    private void Answer(IReadOnlyList<Pdu> answers, IReturnPath path, double nowS)
    {
        bool hasBecomeWhole = Receiver.File is not null && !_hasReportedFile;
        bool isNews = answers.Count > 0 || hasBecomeWhole;
        if (isNews && Receiver.Failure is null && Journal is not null)
        {
            // A file that is not whole goes on in memory: a later NAK can ask for anything that a restart loses.
            bool isSafe = Journal.Save(Snapshot());
            if (!isSafe && hasBecomeWhole)
            {
                string cause = $"it cannot be stored: {Journal.Failure}";
                answers =
                [
                    .. answers.OfType<AckPdu>(),
                    .. transaction.Cancel(Condition.FilestoreRejection, cause, nowS),
                ];
            }
        }

        Report(path);
        foreach (var answer in answers)
            output.Send(answer, path);
    }

    private void Report(IReturnPath path)
    {
        if (Receiver.Failure is { } cause && !_hasReportedFailure)
        {
            _hasReportedFailure = true;
            DeleteJournal();

            // A Finished PDU has only a code for the cause.
            output.AddListener(path);
            raise(TransferMessages.TransferFailed.With(Number, cause));
        }

        if (Receiver.File is { } file && !_hasReportedFile)
        {
            _hasReportedFile = true;
            raise(Events.FileReceived.With(Number, file.Length));
        }

        if (transaction.Suspension is not null && !_hasReportedSuspension)
        {
            _hasReportedSuspension = true;
            raise(TransferMessages.TransferSuspended.With(Number));
        }
    }
}
