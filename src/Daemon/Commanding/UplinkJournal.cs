using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The PDUs of the file on its way up, on disk. A record is [length, counter, PDU, CRC-32C].</summary>
internal sealed class UplinkJournal(IDisk disk, int maxFileBytes, Action<Message> raise)
{
    private const string Name = "upload";
    private const int CounterOffset = sizeof(ushort);
    private const int HeadBytes = CounterOffset + sizeof(ulong);
    private const int CrcBytes = sizeof(uint);

    // A journal is read only if it is at most this many times as long as the largest file.
    private const int MaxBytesPerFileByte = 2;

    // The length of the records that count. The next write cuts off whatever follows them.
    private long _goodBytes;
    private bool _hasFailed;

    /// <summary>Hands over each record in turn, until one is torn or is not taken. The ground sends the rest.</summary>
    public void Replay(Func<FileArrival, bool> take)
    {
        try
        {
            ReadOnlySpan<byte> rest = disk.ReadAll(Name, MaxBytesPerFileByte * maxFileBytes);
            while (TryFindRecord(rest, out var record))
            {
                bool isTaken = take(Decode(record));
                if (!isTaken)
                    return;
                _goodBytes += record.Length;
                rest = rest[record.Length..];
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            raise(Events.FileCorrupt.With(Name, error.Message));
        }
    }

    public void StartOver()
    {
        _goodBytes = 0;
        _hasFailed = false;
    }

    /// <param name="arrival">The PDU to add, or null for none.</param>
    /// <param name="syncs">Whether all that has been added must be safe when this returns.</param>
    public void Write(FileArrival? arrival, bool syncs)
    {
        if (_hasFailed || (arrival is null && !syncs))
            return;

        try
        {
            using var file = disk.Open(Name);
            if (file.Length != _goodBytes)
                file.Truncate(_goodBytes);
            if (arrival is not null)
                Append(file, Encode(arrival));
            if (!syncs)
                return;
            file.Sync();
            disk.SyncFolder();
        }
        catch (IOException error)
        {
            // The transfer goes on in memory, and only a restart would lose it.
            _hasFailed = true;
            raise(Events.StorageFailed.With(Name, error.Message));
        }
    }

    /// <summary>Whether the bytes start with a whole, undamaged record.</summary>
    private static bool TryFindRecord(ReadOnlySpan<byte> bytes, out ReadOnlySpan<byte> record)
    {
        record = default;
        if (bytes.Length < HeadBytes)
            return false;

        int pduBytes = BinaryPrimitives.ReadUInt16BigEndian(bytes);
        int recordBytes = HeadBytes + pduBytes + CrcBytes;
        if (bytes.Length < recordBytes)
            return false;

        record = bytes[..recordBytes];
        uint statedCrc = BinaryPrimitives.ReadUInt32BigEndian(record[^CrcBytes..]);
        return statedCrc == Checksums.Crc32C(record[..^CrcBytes]);
    }

    private static FileArrival Decode(ReadOnlySpan<byte> record)
    {
        ulong counter = BinaryPrimitives.ReadUInt64BigEndian(record[CounterOffset..]);
        var pdu = PduCodec.Decode(record[HeadBytes..^CrcBytes]);
        return new FileArrival(counter, pdu);
    }

    private static Span<byte> Encode(FileArrival arrival)
    {
        byte[] pdu = PduCodec.Encode(arrival.Pdu);
        Span<byte> record = new byte[HeadBytes + pdu.Length + CrcBytes];
        BinaryPrimitives.WriteUInt16BigEndian(record, (ushort)pdu.Length);
        BinaryPrimitives.WriteUInt64BigEndian(record[CounterOffset..], arrival.Counter);
        pdu.CopyTo(record[HeadBytes..]);
        uint crc = Checksums.Crc32C(record[..^CrcBytes]);
        BinaryPrimitives.WriteUInt32BigEndian(record[^CrcBytes..], crc);
        return record;
    }

    private void Append(IDiskFile file, ReadOnlySpan<byte> record)
    {
        file.Write(_goodBytes, record);
        _goodBytes += record.Length;
    }
}
