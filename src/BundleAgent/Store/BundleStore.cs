using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// Bundles on disk, in a row of logs. Many appends share one sync, and a log is deleted when its last record is
/// released. It keeps no index: whoever appends a record holds its place.
/// </summary>
internal sealed class BundleStore : IDisposable
{
    private const int LogsWhenFull = 128;

    private readonly IDisk _disk;
    private readonly long _capacityBytes;
    private readonly Action<AgentEvent> _raise;
    private readonly Action<Action> _runSync;
    private readonly SerialFile _serials;
    private readonly SyncJob _job;
    private readonly Action _runJob;
    private readonly Dictionary<int, LogFile> _logs = [];
    private readonly Queue<Action<bool>> _waiting = [];
    private LogFile? _current;
    private int _lastNumber;
    private int? _waitingOnJob;
    private bool _hasNewNames;
    private bool _hasEmptyLogs;
    private bool _hasFailed;

    public BundleStore(IDisk disk, long capacityBytes, ulong seed, Action<AgentEvent> raise, Action<Action> runSync)
    {
        (_disk, _capacityBytes, _raise, _runSync) = (disk, capacityBytes, raise, runSync);
        (_serials, _job) = (new(disk, seed), new(disk));
        _runJob = _job.Run;
    }

    /// <summary>The size of its files.</summary>
    public long UsedBytes { get; private set; }

    public long HeldBytes { get; private set; }

    public long HeldBundles { get; private set; }

    public long DamagedRecords { get; private set; }

    /// <summary>Whether it has refused a bundle, and taken none since.</summary>
    public bool IsRefusing { get; private set; }

    public bool HasUnsyncedMarks { get; private set; }

    public bool IsSyncing => _job.IsRunning;

    /// <summary>Whether another thread has ended a sync that the next commit will settle.</summary>
    public bool HasSyncEnded => _waitingOnJob is not null && !_job.IsRunning;

    /// <summary>Whether a commit has anything to do, apart from marks.</summary>
    public bool NeedsCommit => _waiting.Count > 0 || _hasEmptyLogs || _waitingOnJob is not null;

    /// <summary>Whether a few lasting records keep so many logs alive that they should be moved.</summary>
    public bool WantsCompaction =>
        UsedBytes > _capacityBytes / 2
        && _logs.Values.Sum(log => IsSparse(log) ? (long)log.EndBytes : 0) > _capacityBytes / 4;

    public void Recover(RecordHandler found)
    {
        var buffer = new ByteBuffer();
        foreach (int number in _disk.List().Select(LogFile.NumberOf).OfType<int>().Order())
        {
            var log = _logs[_lastNumber = number] = new(number, _disk.Open(LogFile.NameOf(number)));

            // What a killed process left in the kernel's cache is about to count as durable.
            log.File.Sync();
            log.Scan(
                buffer,
                (place, arrivedMs, bundle) => found(Hold(place), arrivedMs, bundle),
                offset => TellDamaged(number, offset)
            );
            (UsedBytes, _hasEmptyLogs) = (UsedBytes + log.EndBytes, true);
        }

        // This syncs the folder too, and claims the file's space while there is some.
        _ = NextSerial();
    }

    /// <summary>Null if the disk has failed.</summary>
    public uint? NextSerial()
    {
        try
        {
            return _serials.Next();
        }
        catch (IOException error)
        {
            Fail(error);
            return null;
        }
    }

    public bool HasRoom(long bytes)
    {
        if (UsedBytes + bytes + LogFile.HeaderBytes <= _capacityBytes)
            return true;
        if (!IsRefusing)
        {
            _raise(
                new(
                    AgentEventKind.StoreFull,
                    $"{UsedBytes:N0} bytes used and {bytes:N0} more offered, limit {_capacityBytes:N0}"
                )
            );
        }

        IsRefusing = true;
        if (_current?.HeldBytes == 0)
            Seal();
        return false;
    }

    /// <summary>The caller has asked for room, or is about to free as much. Null if the disk has failed.</summary>
    public RecordPlace? Append(ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        try
        {
            if (_current?.EndBytes >= Math.Clamp(_capacityBytes / LogsWhenFull, 1 << 12, 1 << 28))
                Seal();
            if (_current is null)
            {
                _current = new(_lastNumber + 1, _disk.Open(LogFile.NameOf(_lastNumber + 1)));
                (_logs[++_lastNumber], _hasNewNames) = (_current, true);
            }

            var place = _current.Append(bundle, arrivedMs);
            UsedBytes += LogFile.HeaderBytes + bundle.Length;

            // The margin keeps a store that hovers at its limit from raising two events for every bundle.
            if (IsRefusing && UsedBytes - bundle.Length < _capacityBytes * 0.9)
            {
                IsRefusing = _hasFailed = false;
                _raise(new(AgentEventKind.StoreAccepting, $"{UsedBytes:N0} bytes used"));
            }

            return Hold(place);
        }
        catch (IOException error)
        {
            Fail(error);
            return null;
        }
    }

    /// <summary>Calls back, in order, once all that has been appended is durable, or with false if it may not be.</summary>
    public void WhenDurable(Action<bool> settled) => _waiting.Enqueue(settled);

    /// <summary>A record that is damaged is released. One that the disk will not give is left for the next start.</summary>
    public bool TryRead(RecordPlace place, ByteBuffer buffer, out long arrivedMs, out ReadOnlyMemory<byte> bundle)
    {
        try
        {
            if (_logs[place.Log].TryRead(place, buffer, out arrivedMs, out bundle))
                return true;
            Release(place);
        }
        catch (IOException)
        {
            (arrivedMs, bundle) = (0, default);
        }

        TellDamaged(place.Log, place.Offset);
        return false;
    }

    public void Release(RecordPlace place)
    {
        var log = _logs[place.Log];
        log.Release(place);
        (HeldBundles, HeldBytes, HasUnsyncedMarks) = (HeldBundles - 1, HeldBytes - place.Bytes, true);
        _hasEmptyLogs |= log.HeldBytes == 0 && log != _current;
    }

    public bool IsInSparseLog(RecordPlace place) => IsSparse(_logs[place.Log]);

    /// <summary>Settles the last sync if it has ended, and starts the next.</summary>
    /// <param name="withMarks">A mark that is lost costs only a second copy, so marks need not be synced every time.</param>
    public void Commit(bool withMarks)
    {
        if (_job.IsRunning)
            return;
        Settle();
        if (!NeedsCommit && !(withMarks && HasUnsyncedMarks))
            return;
        foreach (var log in _logs.Values)
        {
            if (log.HeldBytes == 0 && log != _current)
                _job.ToDelete.Add(log);
            else if (log.HasNewRecords || (withMarks && log.HasNewMarks))
                _job.ToSync.Add(log);
        }

        foreach (var log in _job.ToSync)
            log.HasNewRecords = log.HasNewMarks = false;
        foreach (var log in _job.ToDelete)
            _logs.Remove(log.Number);
        (_job.SyncsFolder, _waitingOnJob) = (_hasNewNames || _job.ToDelete.Count > 0, _waiting.Count);
        (_hasNewNames, _hasEmptyLogs, HasUnsyncedMarks) = (false, false, HasUnsyncedMarks && !withMarks);
        _job.Begin();
        _runSync(_runJob);
        if (!_job.IsRunning)
            Settle();
    }

    public void Dispose()
    {
        foreach (var log in _logs.Values)
            log.File.Dispose();
        _serials.Dispose();
    }

    private bool IsSparse(LogFile log) => log != _current && log.HeldBytes < log.EndBytes / 2;

    private RecordPlace Hold(RecordPlace place)
    {
        (HeldBundles, HeldBytes) = (HeldBundles + 1, HeldBytes + place.Bytes);
        return place;
    }

    private void Seal() => (_current, _hasEmptyLogs) = (null, true);

    private void Settle()
    {
        if (_waitingOnJob is not int count)
            return;
        foreach (var log in _job.ToDelete)
            UsedBytes -= log.EndBytes;
        _job.ToDelete.Clear();
        _job.ToSync.Clear();
        _waitingOnJob = null;
        if (_job.Failure is { } error)
        {
            // After a failed sync the kernel may have dropped any unsynced page, and a later sync would not say so.
            (count, _hasNewNames) = (_waiting.Count, true);
            Fail(error);
        }

        for (; count > 0; count--)
            _waiting.Dequeue()(_job.Failure is null);
    }

    private void Fail(IOException error)
    {
        if (!_hasFailed)
            _raise(new(AgentEventKind.StoreFailed, error.Message));
        IsRefusing = _hasFailed = true;
        if (_current?.EndBytes > 0)
            Seal();
    }

    private void TellDamaged(int log, int offset)
    {
        DamagedRecords++;
        _raise(new(AgentEventKind.RecordDamaged, $"{LogFile.NameOf(log)} at byte {offset:N0}"));
    }
}
