using System.Security.Cryptography;
using Fsw.BundleAgent.Store;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The one file on its way up. Each new PDU goes into a journal, so that a restart loses none.</summary>
internal sealed class FileUplink
{
    private readonly int _maxFileBytes;
    private readonly Action<Message> _raise;
    private readonly UplinkJournal _journal;
    private FileReceiver? _receiver;
    private ulong _highestCounter;

    public FileUplink(IDisk disk, int maxFileBytes, Action<Message> raise)
    {
        _maxFileBytes = maxFileBytes;
        _raise = raise;
        _journal = new UplinkJournal(disk, maxFileBytes, raise);
        _journal.Replay(TryResume);
    }

    /// <summary>The answers to a PDU, or null if it belongs to a transfer from the past.</summary>
    public IReadOnlyList<Pdu>? Receive(FileArrival arrival)
    {
        var pdu = arrival.Pdu;
        if (pdu is AckPdu)
            return [];

        bool isFresh = arrival.Counter > _highestCounter;
        if (isFresh && StartsTransfer(pdu))
        {
            _receiver = new FileReceiver(pdu.Transaction, _maxFileBytes);
            _journal.StartOver();
        }

        if (_receiver is null || _receiver.Transaction != pdu.Transaction)
            return null;

        _highestCounter = Math.Max(_highestCounter, arrival.Counter);
        bool isNew = _receiver.Receive(pdu);
        var answers = _receiver.Answers(pdu);
        _journal.Write(isNew ? arrival : null, syncs: answers.Count > 0);
        if (isNew && _receiver.File is { } file)
            _raise(Events.FileReceived.With(pdu.Transaction.Number, file.Length));
        return answers;
    }

    /// <summary>The file that a command names. The command's signature covers the file through its hash.</summary>
    public byte[] Take(ulong transaction, byte[] sha256)
    {
        if (_receiver?.File is not { } file || _receiver.Transaction.Number != transaction)
            throw new InvalidDataException($"transfer {transaction:x8} has not arrived whole");

        bool isSigned = SHA256.HashData(file).AsSpan().SequenceEqual(sha256);
        if (!isSigned)
        {
            throw new InvalidDataException(
                $"the file of transfer {transaction:x8} is not the one that the command signs"
            );
        }

        return file;
    }

    private bool StartsTransfer(Pdu pdu)
    {
        if (_receiver is null || _receiver.Transaction != pdu.Transaction)
            return true;

        // A transfer that has failed starts over when the ground sends it again.
        bool hasFailed = _receiver.Outcome is not (null or Condition.NoError);
        return hasFailed && pdu is MetadataPdu;
    }

    /// <summary>Takes a PDU from the journal, unless it is of another transfer than the first was.</summary>
    private bool TryResume(FileArrival journalled)
    {
        var pdu = journalled.Pdu;
        _receiver ??= new FileReceiver(pdu.Transaction, _maxFileBytes);
        if (_receiver.Transaction != pdu.Transaction)
            return false;

        _receiver.Receive(pdu);
        _highestCounter = Math.Max(_highestCounter, journalled.Counter);
        return true;
    }
}
