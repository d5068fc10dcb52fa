using System.Security.Cryptography;
using Fsw.BundleAgent.Store;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The files on their way up. It finds each PDU its transfer, and starts new ones.</summary>
internal sealed class FileUplink
{
    private readonly IDisk _disk;
    private readonly int _maxFileBytes;
    private readonly CfdpSettings _settings;
    private readonly TelemetryOutput _output;
    private readonly Action<Message> _raise;
    private readonly UplinkTable _table;

    // The last transaction with the wrong entity ids, so that not each of its PDUs raises an event.
    private Transaction? _misaddressed;
    private double _nowS;

    public FileUplink(
        IDisk disk,
        int maxFileBytes,
        CfdpSettings settings,
        TelemetryOutput output,
        Action<Message> raise
    )
    {
        _disk = disk;
        _maxFileBytes = maxFileBytes;
        _settings = settings;
        _output = output;
        _raise = raise;
        _table = new UplinkTable(maxFileBytes, settings, raise);

        var restored = FindJournals().Select(Restore).OfType<UplinkTransfer>().ToList();
        HighestJournalledCounter = restored.Select(transfer => transfer.HighestCounter).DefaultIfEmpty().Max();

        // Of two transfers with one id, one that is not whole is the later.
        var inOrder = restored
            .Where(transfer => transfer.Receiver.Failure is null)
            .OrderBy(transfer => transfer.Receiver.File is null)
            .ThenBy(transfer => transfer.HighestCounter);
        _table.AddRestored([.. inOrder]);
    }

    /// <summary>The highest counter in the journals at boot. The first release kept it only there.</summary>
    public ulong HighestJournalledCounter { get; }

    /// <summary>Takes a PDU from the sender of a file, and answers it.</summary>
    /// <param name="isFresh">Whether it was sent after all others. Only such a PDU can start a transfer.</param>
    /// <returns>False if it is not fresh, and no transfer here has a use for it.</returns>
    public bool Receive(FileArrival arrival, bool isFresh, IReturnPath path, double monotonicS)
    {
        _nowS = monotonicS;
        var pdu = arrival.Pdu;
        var transfer = _table.Find(pdu.Transaction);
        if (!isFresh && (transfer is null || !HasUseFor(transfer, pdu)))
            return false;
        if (!IsAddressedHere(pdu.Transaction))
        {
            ReportMisaddressed(pdu, path);
            return true;
        }

        if (transfer is null && !CanStartTransfer(pdu))
        {
            AcknowledgeUnknown(pdu, path);
            return true;
        }

        if (transfer is null)
            transfer = Start(pdu, path);
        else if (isFresh && transfer.Transaction.IsSupersededBy(pdu))
            transfer = Supersede(transfer, arrival, path);
        Deliver(transfer, arrival, isFresh, path);
        return true;
    }

    public void Tick(double monotonicS)
    {
        _nowS = monotonicS;
        for (int index = 0; index < _table.Transfers.Count; index++)
            _table.Transfers[index].Tick(monotonicS);
    }

    /// <summary>The file that a command names. The command's signature covers the file through its hash.</summary>
    public byte[] Take(ulong transaction, byte[] sha256)
    {
        var whole = _table
            .Transfers.Where(held => held.Number == transaction && held.Receiver.File is not null)
            .ToList();
        if (whole.Count == 0)
            throw new InvalidDataException($"transfer {transaction:x8} has not arrived whole");

        var signed = whole.FindAll(held => SHA256.HashData(held.Receiver.File!).AsSpan().SequenceEqual(sha256));
        if (signed.Count == 0)
        {
            throw new InvalidDataException(
                $"the file of transfer {transaction:x8} is not the one that the command signs"
            );
        }

        foreach (var transfer in signed)
            transfer.MarkTaken(_nowS);
        return signed[^1].Receiver.File!;
    }

    /// <summary>A PDU that others have overtaken can add to a file, or ask how its transfer has ended.</summary>
    private static bool HasUseFor(UplinkTransfer transfer, Pdu pdu)
    {
        if (transfer.Transaction.IsContradictedBy(pdu))
            return false;
        if (transfer.Receiver.Outcome is null)
            return pdu is not EndOfFilePdu { Condition: not Condition.NoError };
        return pdu is EndOfFilePdu;
    }

    private static bool CanStartTransfer(Pdu pdu) =>
        pdu
            is MetadataPdu
                or FileDataPdu
                or EndOfFilePdu { Condition: Condition.NoError }
                or PromptPdu { IsAcknowledgedMode: true };

    private bool IsAddressedHere(Transaction id) =>
        id.Source == _settings.GroundEntity && id.Destination == _settings.BoardEntity;

    private void ReportMisaddressed(Pdu pdu, IReturnPath path)
    {
        var id = pdu.Transaction;
        if (_misaddressed == id && pdu is not MetadataPdu)
            return;
        _misaddressed = id;
        _output.AddListener(path);
        _raise(
            TransferMessages.Misaddressed.With(
                (uint)id.Number,
                id.Source,
                id.Destination,
                _settings.GroundEntity,
                _settings.BoardEntity
            )
        );
    }

    // The ACK only stops the sender's timer, so it is due whatever has become of the transaction.
    private void AcknowledgeUnknown(Pdu pdu, IReturnPath path)
    {
        if (pdu is not EndOfFilePdu { IsAcknowledgedMode: true } end)
            return;
        var ack = new AckPdu(end.Transaction, Directive.EndOfFile, end.Condition)
        {
            Status = TransactionStatus.Undefined,
        };
        _output.Send(end.InKind(ack), path);
    }

    private UplinkTransfer Start(Pdu first, IReturnPath path)
    {
        string? journalName = _table.FreeJournal(first.Transaction, _nowS);
        var transfer = NewTransfer(first.Transaction, journalName is null ? null : NewJournal(journalName));
        _table.Add(transfer);
        if (journalName is null)
            transfer.Refuse(first, $"{UplinkTable.MaxJournals} other files are under way or unloaded", path, _nowS);
        return transfer;
    }

    /// <summary>A whole file stays beside its successor, since its command may be on its way.</summary>
    private UplinkTransfer Supersede(UplinkTransfer earlier, FileArrival arrival, IReturnPath path)
    {
        var inherited = earlier.Transaction.StartOfSuccessor(arrival.Pdu);
        earlier.Transaction.Close();
        if (earlier.Receiver.File is null)
            _table.Remove(earlier);
        var transfer = Start(arrival.Pdu, path);
        foreach (var pdu in inherited)
            Deliver(transfer, arrival with { Pdu = pdu }, isFresh: true, path);
        return transfer;
    }

    private void Deliver(UplinkTransfer transfer, FileArrival arrival, bool isFresh, IReturnPath path)
    {
        int neededBytes = transfer.Receiver.HeldBytesAfter(arrival.Pdu);
        if (!_table.TryMakeRoom(transfer, neededBytes, _nowS))
        {
            string cause =
                $"it needs {neededBytes:N0} of the {_maxFileBytes:N0} bytes for uplinks, "
                + "which other files use that are on their way or wait to be loaded";
            transfer.Refuse(arrival.Pdu, cause, path, _nowS);
        }

        transfer.Receive(arrival, isFresh, path, _nowS);
    }

    private List<string> FindJournals()
    {
        try
        {
            return [.. UplinkTable.JournalNames.Intersect(_disk.List())];
        }
        catch (IOException error)
        {
            _raise(Events.FileCorrupt.With(UplinkTable.JournalNames.First(), error.Message));
            return [];
        }
    }

    /// <summary>The transfer of a journal's first record, or null if it has none.</summary>
    private UplinkTransfer? Restore(string journalName)
    {
        var journal = NewJournal(journalName);
        UplinkTransfer? transfer = null;
        journal.Replay(journalled =>
        {
            // The first release used one file for every transfer, so the end of an earlier one may follow.
            transfer ??= NewTransfer(journalled.Pdu.Transaction, journal);
            if (transfer.Receiver.Transaction.IsSameAs(journalled.Pdu.Transaction))
                transfer.Restore(journalled);
        });
        return transfer;
    }

    private UplinkJournal NewJournal(string name) => new(_disk, name, _maxFileBytes, _raise);

    private UplinkTransfer NewTransfer(Transaction id, UplinkJournal? journal) =>
        new(new InboundTransaction(id, _maxFileBytes, _settings), journal, _output, _raise);
}
