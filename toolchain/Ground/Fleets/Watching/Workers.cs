namespace Fsw.Ground.Fleets.Watching;

/// <summary>Threads that stop together. They mostly wait for a node, so none is taken from the pool.</summary>
internal sealed class Workers : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _gate = new();
    private readonly List<Thread> _threads = [];
    private volatile string? _fault;

    public CancellationToken Stop => _stop.Token;

    /// <summary>What has ended a thread that should have gone on, or null.</summary>
    public string? Fault => _fault;

    public void Start(Action work)
    {
        var thread = new Thread(() => Run(work)) { IsBackground = true };
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_stop.IsCancellationRequested, this);
            _threads.RemoveAll(other => !other.IsAlive);
            _threads.Add(thread);
            thread.Start();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (_stop.IsCancellationRequested)
                return;
            _stop.Cancel();
        }

        foreach (var thread in _threads)
            thread.Join();
        _stop.Dispose();
    }

    private void Run(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            // The operator keeps the rest of the console, and with it the means to turn a laser off.
            if (error is not OperationCanceledException)
                _fault = $"internal error, so restart the console: {error.GetType().Name}: {error.Message}";
        }
    }
}
