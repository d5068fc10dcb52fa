using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Fsw.Daemon.Commanding;

namespace Fsw.Daemon.Host;

/// <summary>Gives null for a datagram that the node need not see.</summary>
internal delegate Datagram? ScreenDatagram(ReadOnlySpan<byte> datagram, IReturnPath path);

/// <summary>
/// Reads the command sockets on threads of their own, and keeps what passes the screen until the node has time. So an
/// order to turn a laser off is seen while the node waits for its disk.
/// </summary>
internal sealed class CommandInbox : IDisposable
{
    private const int MaxWaiting = 1024;

    // A flood on one socket must not keep the lock from another.
    private const int MaxDatagramsPerTurn = 64;
    private const int StopPollMs = 50;

    private readonly Lock _readLock = new();
    private readonly List<(CommandSocket Socket, ScreenDatagram Screen, Thread Thread)> _ports = [];
    private readonly ConcurrentQueue<Datagram> _waiting = new();
    private readonly ManualResetEventSlim _arrived = new(initialState: false, spinCount: 0);
    private volatile bool _isClosed;

    public void Add(CommandSocket socket, ScreenDatagram screen) =>
        _ports.Add((socket, screen, Threads.Create("uplink", () => Listen(socket, screen))));

    public void Start()
    {
        foreach (var port in _ports)
            port.Thread.Start();
    }

    /// <summary>Returns when a datagram is waiting, or the time is up.</summary>
    public void Wait(int timeoutMs)
    {
        _arrived.Reset();
        if (_waiting.IsEmpty)
            _arrived.Wait(timeoutMs);
    }

    /// <summary>Takes in what the kernel holds now, without waiting for the threads to wake.</summary>
    public void ReadNow()
    {
        foreach (var (socket, screen, _) in _ports)
            Read(socket, screen);
    }

    public bool TryTake([NotNullWhen(true)] out Datagram? datagram) => _waiting.TryDequeue(out datagram);

    public void Dispose()
    {
        _isClosed = true;
        foreach (var port in _ports.Where(port => port.Thread.IsAlive))
            port.Thread.Join();
        _arrived.Dispose();
    }

    private void Listen(CommandSocket socket, ScreenDatagram screen)
    {
        while (!_isClosed)
        {
            bool hasDatagram = socket.Wait(StopPollMs);
            if (hasDatagram)
                Read(socket, screen);
        }
    }

    // The lock keeps the queue in the order of screening.
    private void Read(CommandSocket socket, ScreenDatagram screen)
    {
        lock (_readLock)
        {
            for (int taken = 0; taken < MaxDatagramsPerTurn; taken++)
            {
                if (!socket.TryReceive(out var bytes, out var path))
                    return;
                if (screen(bytes, path) is { } datagram)
                    Keep(datagram);
            }
        }
    }

    // One that finds no room is lost, as on the link, and the ground sends it again.
    private void Keep(Datagram datagram)
    {
        bool mustBeKept = datagram is GroundDatagram { HoldsTerminals: true };
        if (_waiting.Count >= MaxWaiting && !mustBeKept)
            return;

        _waiting.Enqueue(datagram);
        _arrived.Set();
    }
}
