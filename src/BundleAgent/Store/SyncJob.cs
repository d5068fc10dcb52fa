using Fsw.Astro;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// The slow part of a commit. It shares nothing with the store while it runs, so another thread may run it.
/// </summary>
internal sealed class SyncJob(IDisk disk)
{
    private readonly List<LogFile> _toSync = [];
    private bool _syncsFolder;
    private volatile bool _isRunning;

    public List<LogFile> ToDelete { get; } = [];

    /// <summary>Those of <see cref="ToDelete"/> that are still on the disk.</summary>
    public List<LogFile> Undeleted { get; } = [];

    /// <summary>Why what was appended may not be durable.</summary>
    public IOException? Failure { get; private set; }

    public IOException? DeletionFailure { get; private set; }

    public bool IsRunning => _isRunning;

    /// <summary>Chooses the logs to sync and to delete. It counts as running from now on.</summary>
    /// <param name="logs">Not an interface, since walking one would allocate at every commit.</param>
    public void Begin(Dictionary<int, LogFile>.ValueCollection logs, bool withMarks, bool hasNewNames)
    {
        foreach (var log in logs)
        {
            if (log.IsSpent)
                ToDelete.Add(log);
            else if (log.HasNewRecords || (withMarks && log.HasNewMarks))
                _toSync.Add(log);
        }

        foreach (var log in _toSync)
            log.ClearChanges();
        _syncsFolder = hasNewNames || ToDelete.Count > 0;
        Failure = null;
        DeletionFailure = null;
        Undeleted.Clear();
        _isRunning = true;
    }

    public void Run()
    {
        try
        {
            // Deleting comes first, since a full disk may need the room to sync.
            foreach (var log in ToDelete)
                Delete(log);
            foreach (var log in _toSync)
                log.File.Sync();
            if (_syncsFolder)
                disk.SyncFolder();
        }
        catch (IOException error)
        {
            Failure = error;
        }

        _isRunning = false;
    }

    /// <summary>Forgets its logs, and gives the size of those that it deleted.</summary>
    public long End()
    {
        Invariant.Check(!_isRunning, "a sync is settled while it runs");
        long deletedBytes = 0;
        foreach (var log in ToDelete)
        {
            Invariant.Check(log.IsSpent, "a log has been deleted while it was in use");
            deletedBytes += log.EndBytes;
        }

        foreach (var log in Undeleted)
            deletedBytes -= log.EndBytes;

        ToDelete.Clear();
        _toSync.Clear();
        return deletedBytes;
    }

    // A log that will not go must not keep new records from being synced.
    private void Delete(LogFile log)
    {
        try
        {
            log.File.Dispose();
            disk.Delete(LogFile.NameOf(log.Number));
        }
        catch (IOException error)
        {
            DeletionFailure = error;
            Undeleted.Add(log);
        }
    }
}
