using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>
/// The one file on its way up. Each new PDU goes into a journal, as [length, counter, PDU, CRC-32C], so that the
/// transfer resumes after a restart.
/// </summary>
internal sealed class UploadSlot
{
    private const string JournalName = "upload";
    private const int HeadBytes = sizeof(ushort) + sizeof(ulong);

    private readonly IDisk _disk;
    private readonly int _mostFileBytes;
    private readonly Action<Message> _raise;
    private FileReceiver? _receiver;
    private ulong _highestCounter;
    private long _journalBytes;
    private bool _journalFailed;

    public UploadSlot(IDisk disk, int mostFileBytes, Action<Message> raise)
    {
        (_disk, _mostFileBytes, _raise) = (disk, mostFileBytes, raise);
        try
        {
            Replay(disk.ReadAll(JournalName, 2 * mostFileBytes));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            raise(Events.FileCorrupt.With(JournalName, error.Message));
        }
    }

    /// <summary>The answers to a PDU, or null if it belongs to a transfer from the past.</summary>
    public IReadOnlyList<Pdu>? Receive(FileArrival arrival)
    {
        var pdu = arrival.Pdu;
        bool isFresh = arrival.Counter > _highestCounter,
            isOwn = _receiver?.Transaction == pdu.Transaction;
        if (pdu is AckPdu)
            return [];
        if (!isOwn && !isFresh)
            return null;

        // A transfer that has failed starts over when the ground sends it again.
        if (!isOwn || (isFresh && pdu is MetadataPdu && _receiver!.Outcome is not (null or Condition.NoError)))
            (_receiver, _journalBytes, _journalFailed) = (new(pdu.Transaction, _mostFileBytes), 0, false);
        _highestCounter = Math.Max(_highestCounter, arrival.Counter);
        bool isNew = _receiver!.Receive(pdu);
        var answers = _receiver.Answers(pdu);
        Journal(isNew ? arrival : null, syncs: answers.Count > 0);
        if (isNew && _receiver.File is { } file)
            _raise(Events.FileReceived.With(pdu.Transaction.Number, file.Length));
        return answers;
    }

    /// <summary>The file that a command names. The command's signature covers the file through its hash.</summary>
    public byte[] Take(ulong transaction, byte[] sha256)
    {
        if (_receiver is not { File: { } file } || _receiver.Transaction.Number != transaction)
            throw new InvalidDataException($"transfer {transaction:x8} has not arrived whole");
        return SHA256.HashData(file).AsSpan().SequenceEqual(sha256)
            ? file
            : throw new InvalidDataException(
                $"the file of transfer {transaction:x8} is not the one that the command signs"
            );
    }

    // A record that is torn ends the journal. The ground sends the rest again.
    private void Replay(ReadOnlySpan<byte> journal)
    {
        while (
            journal.Length >= HeadBytes
            && HeadBytes + BinaryPrimitives.ReadUInt16BigEndian(journal) is var checkedBytes
            && journal.Length >= checkedBytes + sizeof(uint)
            && BinaryPrimitives.ReadUInt32BigEndian(journal[checkedBytes..])
                == Checksums.Crc32C(journal[..checkedBytes])
        )
        {
            var pdu = PduCodec.Decode(journal[HeadBytes..checkedBytes]);
            if ((_receiver ??= new(pdu.Transaction, _mostFileBytes)).Transaction != pdu.Transaction)
                return;
            _receiver.Receive(pdu);
            _highestCounter = Math.Max(
                _highestCounter,
                BinaryPrimitives.ReadUInt64BigEndian(journal[sizeof(ushort)..])
            );
            _journalBytes += checkedBytes + sizeof(uint);
            journal = journal[(checkedBytes + sizeof(uint))..];
        }
    }

    private void Journal(FileArrival? arrival, bool syncs)
    {
        if (_journalFailed || (arrival is null && !syncs))
            return;
        try
        {
            using var file = _disk.Open(JournalName);
            if (file.Length != _journalBytes)
                file.Truncate(_journalBytes);
            if (arrival is not null)
                Append(file, arrival);
            if (!syncs)
                return;
            file.Sync();
            _disk.SyncFolder();
        }
        catch (IOException error)
        {
            // The transfer goes on in memory, and only a restart would lose it.
            _journalFailed = true;
            _raise(Events.StorageFailed.With(JournalName, error.Message));
        }
    }

    private void Append(IDiskFile file, FileArrival arrival)
    {
        byte[] pdu = PduCodec.Encode(arrival.Pdu),
            record = [.. new byte[HeadBytes], .. pdu, .. new byte[sizeof(uint)]];
        BinaryPrimitives.WriteUInt16BigEndian(record, (ushort)pdu.Length);
        BinaryPrimitives.WriteUInt64BigEndian(record.AsSpan(sizeof(ushort)), arrival.Counter);
        BinaryPrimitives.WriteUInt32BigEndian(
            record.AsSpan(^sizeof(uint)),
            Checksums.Crc32C(record.AsSpan(..^sizeof(uint)))
        );
        file.Write(_journalBytes, record);
        _journalBytes += record.Length;
    }
}
