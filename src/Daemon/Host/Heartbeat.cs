namespace Fsw.Daemon.Host;

/// <summary>How a task shows that it is alive.</summary>
/// <param name="allowedS">The longest that it may go between beats.</param>
internal sealed class Heartbeat(string task, double allowedS)
{
    private int _beats;
    private int? _seenBeats;
    private double _seenAtS;

    public string Task => task;

    /// <summary>As of the last check.</summary>
    public bool IsStalled { get; private set; }

    /// <summary>For the task's own thread.</summary>
    public void Beat() => Volatile.Write(ref _beats, _beats + 1);

    /// <summary>For the watchdog's thread.</summary>
    public void Check(double monotonicS)
    {
        int beats = Volatile.Read(ref _beats);
        if (beats != _seenBeats)
        {
            _seenBeats = beats;
            _seenAtS = monotonicS;
        }

        IsStalled = monotonicS - _seenAtS > allowedS;
    }
}
