namespace Fsw.Daemon.Host;

internal static class Threads
{
    /// <summary>A thread, not yet started, that does not keep the process from ending.</summary>
    public static Thread Create(string name, ThreadStart run) => new(run) { IsBackground = true, Name = name };

    /// <summary>Waits for a thread to end, and says whether it has. One that never started counts as ended.</summary>
    public static bool AwaitEnd(Thread thread, double timeoutS)
    {
        if (!thread.IsAlive)
            return true;
        return thread.Join(TimeSpan.FromSeconds(timeoutS));
    }
}
