using System.Diagnostics;
using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Hal.Devices;
using Fsw.Testbed.Plant;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Devices;

/// <summary>Plays one terminal on the wall clock, for a daemon that is not in lockstep, until that goes away.</summary>
public sealed class RealTimeBench : IDisposable
{
    private const int PollMs = 1;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1);

    private readonly Thread _thread;
    private readonly Lock _lock = new();
    private Actuation _command;
    private volatile bool _isStopping;

    /// <param name="partner">Always shines, whoever the daemon asks for.</param>
    public RealTimeBench(BenchPort port, TerminalPlant plant, Partner? partner, int periodMs = 5)
    {
        _thread = new(() => Play(port, plant, partner, periodMs)) { IsBackground = true };
        _thread.Start();
    }

    public static Instant WallClock => Instant.From(DateTimeOffset.UtcNow);

    /// <summary>The latest that the daemon has commanded.</summary>
    public Actuation Command
    {
        get
        {
            lock (_lock)
                return _command;
        }
    }

    /// <summary>Waits for the daemon to command something, and gives that command.</summary>
    public Actuation Await(Func<Actuation, bool> isWanted, double patienceS = 60)
    {
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed.TotalSeconds < patienceS)
        {
            var command = Command;
            if (isWanted(command))
                return command;
            Thread.Sleep(PollMs);
        }

        throw new TimeoutException($"after {patienceS} s the terminal is {Command.State}");
    }

    public void Dispose()
    {
        _isStopping = true;
        _thread.Join(StopPatience);
    }

    private void Play(BenchPort port, TerminalPlant plant, Partner? partner, int periodMs)
    {
        try
        {
            while (!_isStopping)
            {
                var now = Instant.Later(plant.Time, WallClock);
                var sensors = plant.Step(Command, now, partner, shines: true);
                port.Send(sensors);
                var command = port.Receive();
                lock (_lock)
                    _command = command;
                Thread.Sleep(periodMs);
            }
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException)
        {
            // The daemon has gone.
        }
    }
}
