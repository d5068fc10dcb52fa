using Fsw.Astro;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// Bundles on disk, in a row of logs. Many appends share one sync, and a log is deleted when its last record is
/// released. It keeps no index: whoever appends a record holds its place.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>Nothing is appended until every log on the disk has been read back, so a new log has a new number.</item>
/// <item>Records go only to the current log. Only a sealed log that holds no record is deleted.</item>
/// <item>The bytes used and held are the sums of the logs'. A log counts until its deletion is settled.</item>
/// <item>A sync is settled only after it has ended, and vouches only for what was appended before it began.</item>
/// <item>A record that is moved is held, and is the one that is read, until its copy is durable.</item>
/// </list>
/// </remarks>
internal sealed class BundleStore : IDisposable
{
    // A log is sealed at this share of the store's capacity, within these bounds.
    private const int LogsWhenFull = 128;
    private const long MinLogBytes = 1 << 12;
    private const long MaxLogBytes = 1 << 28;

    // The margin keeps a store that hovers at its limit from raising two events for every bundle.
    private const double AcceptingShare = 0.9;

    private readonly IDisk _disk;
    private readonly long _capacityBytes;
    private readonly Action<AgentEvent> _raise;
    private readonly Action<Action> _runSync;
    private readonly SerialFile _serials;
    private readonly SyncJob _job;
    private readonly Action _runJob;
    private readonly Dictionary<int, LogFile> _logs = [];
    private readonly Queue<Action<bool>> _waiters = [];

    // By the place of each copy that is not durable, the record that was moved there.
    private readonly Dictionary<RecordPlace, RecordPlace> _originals = [];

    // The copies whose sync has failed. Their records are gone, and their places stand for the originals.
    private readonly HashSet<RecordPlace> _failedCopies = [];
    private int _movesUnderWay;
    private LogFile? _current;
    private int _lastNumber;

    // How many of the waiters the job will answer. Null once it has been settled.
    private int? _waitersOnJob;
    private bool _isRecovered;
    private bool _hasSettled;
    private bool _hasNewNames;
    private bool _mayHaveEmptyLogs;
    private bool _hasUndeletedLogs;
    private bool _hasFailed;

    public BundleStore(IDisk disk, long capacityBytes, ulong seed, Action<AgentEvent> raise, Action<Action> runSync)
    {
        _disk = disk;
        _capacityBytes = capacityBytes;
        _raise = raise;
        _runSync = runSync;
        _serials = new(disk, seed);
        _job = new(disk);
        _runJob = _job.Run;
    }

    /// <summary>The size of its files.</summary>
    public long UsedBytes { get; private set; }

    public long HeldBytes { get; private set; }

    public long HeldBundles { get; private set; }

    public long DamagedRecords { get; private set; }

    /// <summary>Whether it has refused a bundle, and taken none since.</summary>
    public bool IsRefusing { get; private set; }

    /// <summary>Whether a record has been marked as released, and the mark is not yet synced.</summary>
    public bool HasUnsyncedMarks { get; private set; }

    public bool IsSyncing => _job.IsRunning;

    /// <summary>Whether another thread has ended a sync that the next commit will settle.</summary>
    public bool HasSyncEnded => _waitersOnJob is not null && !_job.IsRunning;

    /// <summary>Whether a commit has anything to do, apart from marks.</summary>
    public bool NeedsCommit => _waiters.Count > 0 || _mayHaveEmptyLogs || _waitersOnJob is not null;

    /// <summary>
    /// Whether a few lasting records keep so many logs alive that they should be moved: the store is over half full,
    /// and sparse logs take over a quarter of it. What an interrupted compaction has left is deleted first.
    /// </summary>
    public bool WantsCompaction => _hasSettled && IsOverHalfFull && SparseLogBytes > _capacityBytes / 4;

    public bool IsOverHalfFull => UsedBytes > _capacityBytes / 2;

    public bool IsCompacting => _movesUnderWay > 0;

    private long SparseLogBytes => _logs.Values.Sum(log => log.IsSparse ? (long)log.EndBytes : 0);

    /// <summary>Reads every log back, oldest first, and hands over each record that is held.</summary>
    public void Recover(RecordHandler found)
    {
        var copies = new CopyFinder();
        void HoldFound(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bundle)
        {
            var log = _logs[place.Log];
            if (copies.IsCopy(log, place, arrivedMs, bundle.Span))
            {
                log.Release(place);
                return;
            }

            found(place, arrivedMs, bundle);
            Hold(place);
        }

        var buffer = new ByteBuffer();
        var numbers = _disk.List().Select(LogFile.NumberOf).OfType<int>();
        try
        {
            foreach (int number in numbers.Order())
                ReadBack(number);
        }
        catch (IOException)
        {
            // Nobody gets an agent to dispose of, and the next try opens the logs again.
            Dispose();
            throw;
        }

        void ReadBack(int number)
        {
            var log = OpenLog(number);

            // What a killed process left in the kernel's cache is about to count as durable.
            log.File.Sync();
            log.Scan(buffer, HoldFound, offset => ReportDamage(number, offset));
            UsedBytes += log.EndBytes;
            _mayHaveEmptyLogs = true;
        }

        _isRecovered = true;
        CheckTotals();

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

    /// <summary>Says whether a bundle fits. If not, the store counts as refusing from then on.</summary>
    public bool RequestRoom(long bytes)
    {
        // Each record will need a mark, and the new one may need a gap.
        long markBytes = (HeldBundles + 1) * LogFile.HeaderBytes;
        int gapBytes = _current is { } log ? log.NextOffset - log.EndBytes : 0;
        if (UsedBytes + gapBytes + LogFile.HeaderBytes + bytes + markBytes <= _capacityBytes)
            return true;

        _mayHaveEmptyLogs |= _hasUndeletedLogs;
        if (!IsRefusing)
        {
            string cause = $"{UsedBytes:N0} bytes used and {bytes:N0} more offered, limit {_capacityBytes:N0}";
            _raise(new(AgentEventKind.StoreFull, cause));
        }

        IsRefusing = true;
        if (_current?.HeldBytes == 0)
            Seal(_current);
        return false;
    }

    /// <summary>The caller has asked for room, or is about to free as much. Null if the disk has failed.</summary>
    public RecordPlace? Append(ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        Invariant.Check(_isRecovered, "a record is appended before the logs have been read back");
        try
        {
            var log = LogWithRoom();
            int oldEndBytes = log.EndBytes;
            var place = log.Append(bundle, arrivedMs);
            UsedBytes += log.EndBytes - oldEndBytes;
            Hold(place);
            if (IsRefusing && UsedBytes - bundle.Length < _capacityBytes * AcceptingShare)
                ResumeAccepting();
            return place;
        }
        catch (IOException error)
        {
            Fail(error);
            return null;
        }
    }

    /// <summary>Appends a copy of a record, and gives the place to hold from now on, whatever the disk does.</summary>
    public RecordPlace Move(RecordPlace place, ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        _movesUnderWay++;
        if (Append(bundle, arrivedMs) is not { } copy)
        {
            _movesUnderWay--;
            return place;
        }

        _originals[copy] = place;
        WhenDurable(isDurable => SettleMove(copy, isDurable));
        return copy;
    }

    /// <summary>
    /// Calls back, in order, once all that has been appended is durable, or with false if it may not be.
    /// </summary>
    public void WhenDurable(Action<bool> settled) => _waiters.Enqueue(settled);

    /// <summary>
    /// A record that is damaged is released. One that the disk will not give is left for the next start.
    /// </summary>
    public bool TryRead(RecordPlace place, ByteBuffer buffer, out long arrivedMs, out ReadOnlyMemory<byte> bundle)
    {
        var durable = DurablePlaceOf(place);
        try
        {
            bool isSound = _logs[durable.Log].TryRead(durable, buffer, out arrivedMs, out bundle);
            if (isSound)
                return true;
            Release(place);
        }
        catch (IOException)
        {
            arrivedMs = 0;
            bundle = default;
        }

        ReportDamage(durable.Log, durable.Offset);
        return false;
    }

    public void Release(RecordPlace place)
    {
        bool isFailedCopy = _failedCopies.Remove(place);
        if (!isFailedCopy)
            ReleaseRecord(place);
        ReleaseOriginalOf(place);
    }

    /// <summary>Whether a record is in a sparse log, and not on its way out of it already.</summary>
    public bool IsInSparseLog(RecordPlace place)
    {
        bool isMoving = _originals.ContainsKey(place) && !_failedCopies.Contains(place);
        return !isMoving && _logs[DurablePlaceOf(place).Log].IsSparse;
    }

    /// <summary>Settles the last sync if it has ended, and starts the next.</summary>
    /// <param name="withMarks">
    /// A mark that is lost costs only a second copy, so marks need not be synced every time.
    /// </param>
    public void Commit(bool withMarks)
    {
        if (_job.IsRunning)
            return;
        Settle();

        bool hasWork = NeedsCommit || (withMarks && HasUnsyncedMarks);
        if (!hasWork)
            return;
        BeginJob(withMarks);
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

    private LogFile OpenLog(int number)
    {
        Invariant.Check(!_logs.ContainsKey(number), "two logs have the same number");
        var file = _disk.Open(LogFile.NameOf(number));
        var log = new LogFile(number, file, leavesGaps: _disk.DamagesSectors);
        _logs[number] = log;
        _lastNumber = number;
        return log;
    }

    private LogFile LogWithRoom()
    {
        long fullBytes = Math.Clamp(_capacityBytes / LogsWhenFull, MinLogBytes, MaxLogBytes);
        if (_current?.EndBytes >= fullBytes)
            Seal(_current);
        if (_current is null)
        {
            _current = OpenLog(_lastNumber + 1);
            _hasNewNames = true;
        }

        return _current;
    }

    private void Seal(LogFile current)
    {
        current.Seal();
        _current = null;
        _mayHaveEmptyLogs = true;
    }

    private void Hold(RecordPlace place)
    {
        HeldBundles++;
        HeldBytes += place.Bytes;
    }

    private RecordPlace DurablePlaceOf(RecordPlace place)
    {
        while (_originals.TryGetValue(place, out var original))
            place = original;
        return place;
    }

    private void ReleaseRecord(RecordPlace place)
    {
        var log = _logs[place.Log];
        HeldBundles--;
        HeldBytes -= place.Bytes;
        HasUnsyncedMarks = true;
        int oldEndBytes = log.EndBytes;
        log.Release(place);
        UsedBytes += log.EndBytes - oldEndBytes;
        _mayHaveEmptyLogs |= log.IsSpent;
    }

    private void ReleaseOriginalOf(RecordPlace copy)
    {
        if (_originals.Remove(copy, out var original))
            Release(original);
    }

    private void SettleMove(RecordPlace copy, bool isDurable)
    {
        // The bundle may have been released while the sync ran.
        bool isHeld = _originals.ContainsKey(copy);
        if (isDurable)
        {
            ReleaseOriginalOf(copy);
        }
        else if (isHeld)
        {
            ReleaseRecord(copy);
            _failedCopies.Add(copy);
        }

        _movesUnderWay--;
    }

    private void BeginJob(bool withMarks)
    {
        _job.Begin(_logs.Values, withMarks, _hasNewNames);
        foreach (var log in _job.ToDelete)
        {
            Invariant.Check(log != _current, "the current log is to be deleted");
            _logs.Remove(log.Number);
        }

        _waitersOnJob = _waiters.Count;
        _hasNewNames = false;
        _mayHaveEmptyLogs = false;
        if (withMarks)
            HasUnsyncedMarks = false;
    }

    /// <summary>Takes the result of the job that has ended, if there is one, and answers its waiters.</summary>
    private void Settle()
    {
        if (_waitersOnJob is not int waiters)
            return;
        _waitersOnJob = null;
        _hasSettled = true;

        long deletedBytes = _job.End();
        UsedBytes -= deletedBytes;
        KeepUndeleted();
        if (deletedBytes > 0)
            CheckTotals();

        if (_job.Failure is { } error)
        {
            // After a failed sync the kernel may have dropped any unsynced page, and a later sync would not say so.
            waiters = _waiters.Count;
            _hasNewNames = true;
            Fail(error);
        }

        for (int answered = 0; answered < waiters; answered++)
        {
            var settled = _waiters.Dequeue();
            settled(_job.Failure is null);
        }
    }

    /// <summary>A log that could not be deleted still counts, and each later commit tries again.</summary>
    private void KeepUndeleted()
    {
        foreach (var log in _job.Undeleted)
            _logs[log.Number] = log;

        if (_job.DeletionFailure is { } error && !_hasUndeletedLogs)
            _raise(new(AgentEventKind.StoreFailed, error.Message));
        _hasUndeletedLogs = _job.Undeleted.Count > 0;
    }

    private void CheckTotals()
    {
        long usedBytes = 0;
        long heldBytes = 0;
        foreach (var log in _logs.Values)
        {
            usedBytes += log.EndBytes;
            heldBytes += log.HeldBytes;
        }

        Invariant.Check(usedBytes == UsedBytes, "the store's size differs from its logs'");
        long headerBytes = HeldBundles * LogFile.HeaderBytes;
        Invariant.Check(heldBytes == HeldBytes + headerBytes, "the store holds other records than its logs do");
    }

    private void Fail(IOException error)
    {
        if (!_hasFailed)
            _raise(new(AgentEventKind.StoreFailed, error.Message));
        _hasFailed = true;
        IsRefusing = true;
        if (_current?.EndBytes > 0)
            Seal(_current);
    }

    private void ResumeAccepting()
    {
        _hasFailed = false;
        IsRefusing = false;
        _raise(new(AgentEventKind.StoreAccepting, $"{UsedBytes:N0} bytes used"));
    }

    private void ReportDamage(int log, int offset)
    {
        DamagedRecords++;
        _raise(new(AgentEventKind.RecordDamaged, $"{LogFile.NameOf(log)} at byte {offset:N0}"));
    }
}
