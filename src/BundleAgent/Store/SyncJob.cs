namespace Fsw.BundleAgent.Store;

/// <summary>The slow part of a commit. It shares nothing with the store while it runs, so another thread may run it.</summary>
internal sealed class SyncJob(IDisk disk)
{
    private volatile bool _isRunning;

    public List<LogFile> ToSync { get; } = [];

    public List<LogFile> ToDelete { get; } = [];

    public bool SyncsFolder { get; set; }

    public IOException? Failure { get; private set; }

    public bool IsRunning => _isRunning;

    public void Begin() => (Failure, _isRunning) = (null, true);

    public void Run()
    {
        try
        {
            // Deleting comes first, since a full disk may need the room to sync.
            foreach (var log in ToDelete)
                log.File.Dispose();
            foreach (var log in ToDelete)
                disk.Delete(LogFile.NameOf(log.Number));
            foreach (var log in ToSync)
                log.File.Sync();
            if (SyncsFolder)
                disk.SyncFolder();
        }
        catch (IOException error)
        {
            Failure = error;
        }

        _isRunning = false;
    }
}
