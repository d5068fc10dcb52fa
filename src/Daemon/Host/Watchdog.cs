using System.Net.Sockets;
using System.Text;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Host;

/// <summary>How a task shows that it is alive.</summary>
/// <param name="allowedS">The longest that it may go between beats.</param>
internal sealed class Heartbeat(string task, double allowedS)
{
    private int _beats;
    private (int Beats, double AtS)? _seen;

    public string Task => task;

    public bool ToldStalled { get; set; }

    public void Beat() => Volatile.Write(ref _beats, _beats + 1);

    public bool IsAlive(double monotonicS)
    {
        int beats = Volatile.Read(ref _beats);
        if (_seen?.Beats != beats)
            _seen = (beats, monotonicS);
        return monotonicS - _seen.Value.AtS <= allowedS;
    }
}

/// <summary>Feeds systemd's watchdog for as long as every task checks in. The task that calls it checks in by calling.</summary>
/// <param name="notify">Sends one of the messages of sd_notify(3).</param>
internal sealed class Watchdog(Action<string> notify, Action<Message> raise)
{
    private const double FeedPeriodS = 0.5;

    private readonly List<Heartbeat> _heartbeats = [];
    private double _checkedAtS = double.NegativeInfinity;

    /// <summary>Tells the service manager, if there is one.</summary>
    public static void NotifySystemd(string message)
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not [var first, .. var rest])
            return;
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified)
        {
            Blocking = false,
        };
        try
        {
            socket.SendTo(
                Encoding.ASCII.GetBytes(message),
                new UnixDomainSocketEndPoint((first == '@' ? '\0' : first) + rest)
            );
        }
        catch (SocketException)
        {
            // A manager that is not listening has no watchdog to feed.
        }
    }

    public Heartbeat Watch(string task, double allowedS)
    {
        _heartbeats.Add(new(task, allowedS));
        return _heartbeats[^1];
    }

    public void Check(double monotonicS)
    {
        if (monotonicS - _checkedAtS < FeedPeriodS)
            return;
        _checkedAtS = monotonicS;
        foreach (var heartbeat in _heartbeats)
        {
            bool stalled = !heartbeat.IsAlive(monotonicS);
            if (stalled && !heartbeat.ToldStalled)
                raise(Events.TaskStalled.With(heartbeat.Task));
            heartbeat.ToldStalled = stalled;
        }

        if (!_heartbeats.Exists(heartbeat => heartbeat.ToldStalled))
            notify("WATCHDOG=1");
    }
}
