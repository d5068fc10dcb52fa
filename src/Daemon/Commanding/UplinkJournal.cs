using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The PDUs of one file on its way up, on disk. A record is [length, counter, PDU, CRC-32C].</summary>
/// <remarks>
/// <list type="number">
/// <item>A sector that has been synced is never written again: zeros fill it before the sync.</item>
/// <item>A file that has failed a write or a sync is not trusted again. It is replaced, from memory.</item>
/// <item>A file never holds two transfers: each gets a new one.</item>
/// </list>
/// </remarks>
internal sealed class UplinkJournal(IDisk disk, string name, int maxFileBytes, Action<Message> raise)
{
    private const int SectorBytes = 4096;
    private const int CounterOffset = sizeof(ushort);
    private const int HeadBytes = CounterOffset + sizeof(ulong);
    private const int CrcBytes = sizeof(uint);
    private const int MaxRewritesPerSave = 2;

    // Room for the records' own bytes, however small the file and however many its pieces.
    private const long SpareBytes = 2 << 20;

    private readonly long _maxBytes = (2L * maxFileBytes) + SpareBytes;
    private readonly string _draftName = name + ".draft";

    private State _state = State.Absent;
    private long _lengthBytes;
    private bool _hasUnsaved;

    private enum State
    {
        Absent,
        Appendable,

        // Its last sector is partly filled, and may hold what was acknowledged.
        Unpadded,
        Untrusted,
    }

    public string Name => name;

    /// <summary>Why the disk lacks something that was added, or null if it lacks nothing.</summary>
    public string? Failure { get; private set; }

    /// <summary>Hands over each whole record of a journal that exists. The ground sends the rest.</summary>
    public void Replay(Action<FileArrival> take)
    {
        try
        {
            _state = State.Untrusted;

            // What an earlier process wrote may not have been synced.
            _hasUnsaved = true;
            using var file = disk.Open(name);
            _lengthBytes = file.Length;
            if (_lengthBytes > _maxBytes)
                throw new InvalidDataException($"it has {_lengthBytes:N0} bytes, limit {_maxBytes:N0}");
            ReadRecords(file, take);
            _state = _lengthBytes % SectorBytes == 0 ? State.Appendable : State.Unpadded;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            raise(Events.FileCorrupt.With(name, error.Message));
        }
    }

    /// <param name="snapshot">All that the journal should hold, with this PDU.</param>
    public void Add(FileArrival arrival, IEnumerable<FileArrival> snapshot)
    {
        _hasUnsaved = true;
        if (_state == State.Untrusted)
            return;
        byte[] record = Encode(arrival);
        bool fits = _lengthBytes + record.Length + SectorBytes <= _maxBytes;
        if (_state == State.Unpadded || !fits)
            Attempt(() => Rewrite(snapshot));
        else
            Attempt(() => Append(record));
    }

    /// <summary>Makes all that has been added safe, and says whether it is.</summary>
    /// <param name="snapshot">All that the journal should hold.</param>
    public bool Save(IEnumerable<FileArrival> snapshot)
    {
        // A disk that has failed is tried again only when there is more to lose.
        if (!_hasUnsaved)
            return Failure is null;
        if (_state != State.Untrusted)
            Attempt(Sync);
        for (int rewrites = 0; rewrites < MaxRewritesPerSave && _state == State.Untrusted; rewrites++)
            Attempt(() => Rewrite(snapshot));
        _hasUnsaved = false;
        return Failure is null;
    }

    public void Delete()
    {
        if (_state != State.Absent)
            Attempt(DeleteFiles);
    }

    private static long NextSector(long offset) => ((offset / SectorBytes) + 1) * SectorBytes;

    /// <summary>The record at an offset, or null if no whole and undamaged one starts there.</summary>
    private static byte[]? ReadRecord(IDiskFile file, long offset)
    {
        Span<byte> length = stackalloc byte[sizeof(ushort)];
        if (file.Read(offset, length) < length.Length)
            return null;
        byte[] record = new byte[HeadBytes + BinaryPrimitives.ReadUInt16BigEndian(length) + CrcBytes];
        if (file.Read(offset, record) < record.Length)
            return null;
        uint statedCrc = BinaryPrimitives.ReadUInt32BigEndian(record.AsSpan(^CrcBytes..));
        return statedCrc == Checksums.Crc32C(record.AsSpan(..^CrcBytes)) ? record : null;
    }

    private static FileArrival Decode(ReadOnlySpan<byte> record)
    {
        ulong counter = BinaryPrimitives.ReadUInt64BigEndian(record[CounterOffset..]);
        var pdu = PduCodec.Decode(record[HeadBytes..^CrcBytes]);
        return new FileArrival(counter, pdu);
    }

    private static byte[] Encode(FileArrival arrival)
    {
        byte[] pdu = PduCodec.Encode(arrival.Pdu);
        byte[] record = new byte[HeadBytes + pdu.Length + CrcBytes];
        BinaryPrimitives.WriteUInt16BigEndian(record, (ushort)pdu.Length);
        BinaryPrimitives.WriteUInt64BigEndian(record.AsSpan(CounterOffset), arrival.Counter);
        pdu.CopyTo(record, HeadBytes);
        uint crc = Checksums.Crc32C(record.AsSpan(..^CrcBytes));
        BinaryPrimitives.WriteUInt32BigEndian(record.AsSpan(^CrcBytes..), crc);
        return record;
    }

    private void ReadRecords(IDiskFile file, Action<FileArrival> take)
    {
        long offset = 0;
        while (offset < _lengthBytes)
        {
            byte[]? record = ReadRecord(file, offset);
            if (record is null)
            {
                offset = NextSector(offset);
                continue;
            }

            take(Decode(record));
            offset += record.Length;
        }
    }

    private void Attempt(Action change)
    {
        try
        {
            change();
        }
        catch (IOException error)
        {
            if (Failure is null)
                raise(Events.StorageFailed.With(name, error.Message));
            Failure = error.Message;
            _state = State.Untrusted;
        }
    }

    private void Append(byte[] record)
    {
        if (_state == State.Absent)
            DeleteFiles();
        _state = State.Appendable;
        using var file = disk.Open(name);
        Write(file, record);
    }

    private void Sync()
    {
        using var file = disk.Open(name);
        if (_state == State.Appendable)
            Pad(file);
        file.Sync();
        disk.SyncFolder();
    }

    private void Rewrite(IEnumerable<FileArrival> snapshot)
    {
        try
        {
            WriteDraft(snapshot);
        }
        catch (IOException)
        {
            disk.Delete(_draftName);
            throw;
        }

        disk.Rename(_draftName, name);
        disk.SyncFolder();
        _state = State.Appendable;
        Failure = null;
    }

    private void WriteDraft(IEnumerable<FileArrival> snapshot)
    {
        disk.Delete(_draftName);
        using var file = disk.Open(_draftName);
        _lengthBytes = 0;
        foreach (var arrival in snapshot)
            Write(file, Encode(arrival));
        Pad(file);
        file.Sync();
    }

    private void Pad(IDiskFile file)
    {
        if (_lengthBytes % SectorBytes != 0)
            Write(file, new byte[NextSector(_lengthBytes) - _lengthBytes]);
    }

    private void Write(IDiskFile file, byte[] bytes)
    {
        file.Write(_lengthBytes, bytes);
        _lengthBytes += bytes.Length;
    }

    private void DeleteFiles()
    {
        foreach (string present in disk.List().Intersect([name, _draftName]))
            disk.Delete(present);
        _lengthBytes = 0;
    }
}
