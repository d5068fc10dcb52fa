using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The files on their way down.</summary>
internal sealed class FileDownlink(CfdpSettings settings, TelemetryOutput output, Action<Message> raise)
{
    private const int MaxTransfers = 4;
    private const int MaxPdusPerTick = 16;
    private const double MaxRoundTripS = 86_400;

    // A receiver may be silent for the time of inactivity, and this many round trips more.
    private const int PatienceRoundTrips = 16;

    private readonly List<Transfer> _transfers = [];

    /// <summary>Starts to send a file. The same request again does not start it over.</summary>
    /// <param name="request">Gives the transfer's number, and the light time to the station that asks.</param>
    public void Begin(Request request, string name, byte[] file)
    {
        var transaction = settings.Down((uint)request.Command.Whole("transaction"));
        double roundTripS = 2 * request.Command.Number("light_time_s");
        if (roundTripS is not (>= 0 and <= MaxRoundTripS))
            throw new InvalidDataException($"light_time_s is {roundTripS / 2}, expected 0 to {MaxRoundTripS / 2}");
        if (Find(transaction) is { } earlier)
        {
            if (!earlier.IsCancelled && earlier.Path.Equals(request.Path))
                return;
            _transfers.Remove(earlier);
        }

        if (_transfers.Count == MaxTransfers)
            DropStalest(request.MonotonicS);

        // Stations that ask at the same time mostly get the same file, which is then held once.
        file = _transfers.Find(other => other.File.AsSpan().SequenceEqual(file))?.File ?? file;
        var sender = FileSender.Create(transaction, name, file, settings with { LightTimeS = roundTripS / 2 });
        _transfers.Add(new Transfer(sender, file, request.Path, roundTripS) { ActiveAtS = request.MonotonicS });
    }

    /// <summary>Takes what the ground says of a transfer, and acknowledges it if it needs that.</summary>
    public void Receive(Pdu pdu, IReturnPath path, double monotonicS)
    {
        var transfer = Find(pdu.Transaction);
        if (transfer is null)
        {
            AcknowledgeUnknown(pdu, path);
            return;
        }

        // A receiver that only acknowledges each EOF has come no further.
        if (pdu is not AckPdu)
            transfer.ActiveAtS = monotonicS;
        var acknowledgement = transfer.Sender.Receive(pdu, monotonicS);
        if (acknowledgement is not null)
            output.Send(acknowledgement, path);
    }

    public void Tick(double monotonicS)
    {
        foreach (var transfer in _transfers)
        {
            double patienceS = settings.InactivityS + (PatienceRoundTrips * transfer.RoundTripS);
            if (!transfer.IsCancelled && transfer.Sender.Outcome is null && monotonicS - transfer.ActiveAtS > patienceS)
                Cancel(transfer, FaultOfSilence(transfer.Sender), "its receiver has fallen silent");
            SendDue(transfer, monotonicS);
        }

        _transfers.RemoveAll(static transfer => transfer.Sender.Outcome is not null || transfer.CancelsLeft == 0);
    }

    private Transfer? Find(Transaction id) => _transfers.Find(transfer => transfer.Sender.Transaction.IsSameAs(id));

    // The ACK only stops the receiver's timer, so it is due whatever has become of the transaction.
    private void AcknowledgeUnknown(Pdu pdu, IReturnPath path)
    {
        var id = pdu.Transaction;
        bool isAddressedHere = id.Source == settings.BoardEntity && id.Destination == settings.GroundEntity;
        if (!isAddressedHere || pdu is not FinishedPdu { IsAcknowledgedMode: true } finished)
            return;
        var ack = new AckPdu(id, Directive.Finished, finished.Condition) { Status = TransactionStatus.Undefined };
        output.Send(finished.InKind(ack), path);
    }

    private Condition FaultOfSilence(FileSender sender)
    {
        if (!settings.SendsAcknowledged)
            return Condition.CheckLimitReached;
        return sender.IsEndAcknowledged ? Condition.InactivityDetected : Condition.PositiveAckLimitReached;
    }

    private void DropStalest(double monotonicS)
    {
        var stalest = _transfers.MinBy(transfer => transfer.ActiveAtS)!;
        if (!stalest.IsCancelled && stalest.Sender.Outcome is null)
            Cancel(stalest, Condition.CancelRequested, $"{MaxTransfers} later downloads have taken its place");
        SendDue(stalest, monotonicS);
        _transfers.Remove(stalest);
    }

    private void Cancel(Transfer transfer, Condition fault, string cause)
    {
        transfer.Sender.Cancel(fault);
        transfer.CancelsLeft = 1 + settings.AckLimit;
        raise(TransferMessages.TransferFailed.With(transfer.Sender.Transaction.Number, cause));
    }

    private void SendDue(Transfer transfer, double monotonicS)
    {
        for (int sent = 0; sent < MaxPdusPerTick; sent++)
        {
            var pdu = transfer.Sender.Next(monotonicS);
            if (pdu is null)
                return;
            output.Send(pdu, transfer.Path);

            // Only an EOF draws an answer, so silence before it does not count.
            if (pdu is not EndOfFilePdu)
                transfer.ActiveAtS = monotonicS;
            else if (transfer.IsCancelled)
                transfer.CancelsLeft--;
        }
    }

    private sealed class Transfer(FileSender sender, byte[] file, IReturnPath path, double roundTripS)
    {
        public FileSender Sender => sender;

        public byte[] File => file;

        public IReturnPath Path => path;

        public double RoundTripS => roundTripS;

        public double ActiveAtS { get; set; }

        /// <summary>How many more times the EOF that cancels it may be sent. Null until it is cancelled.</summary>
        public int? CancelsLeft { get; set; }

        public bool IsCancelled => CancelsLeft is not null;
    }
}
