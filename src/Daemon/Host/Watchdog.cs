using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Host;

/// <summary>
/// Feeds systemd's watchdog for as long as every task checks in. The task that calls it checks in by calling.
/// </summary>
/// <param name="notify">Sends one of the messages of sd_notify(3).</param>
internal sealed class Watchdog(Action<string> notify, Action<Message> raise)
{
    private const double FeedPeriodS = 0.5;

    private readonly List<Heartbeat> _heartbeats = [];
    private double _checkedAtS = double.NegativeInfinity;

    public Heartbeat Watch(string task, double allowedS)
    {
        var heartbeat = new Heartbeat(task, allowedS);
        _heartbeats.Add(heartbeat);
        return heartbeat;
    }

    public void Check(double monotonicS)
    {
        if (monotonicS - _checkedAtS < FeedPeriodS)
            return;

        _checkedAtS = monotonicS;
        foreach (var heartbeat in _heartbeats)
        {
            bool wasStalled = heartbeat.IsStalled;
            heartbeat.Check(monotonicS);
            if (heartbeat.IsStalled && !wasStalled)
                raise(Events.TaskStalled.With(heartbeat.Task));
        }

        if (!_heartbeats.Exists(heartbeat => heartbeat.IsStalled))
            notify("WATCHDOG=1");
    }
}
