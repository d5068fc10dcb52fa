using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Local;
using Fsw.BundleAgent.Tcpcl;
using Fsw.Daemon.Host;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Bundles;

/// <summary>The agent's TCP connections: applications, TCPCL neighbours that call, and those that it dials.</summary>
internal sealed class StreamPorts(BundleConfig config, Action<Message> raise) : IDisposable
{
    private const int MostConnections = 64;
    private const double RedialS = 1;
    private const double QuietS = 60;

    private readonly List<StreamConnection> _connections = [];
    private readonly List<Libc.PollEntry> _watched = [];
    private readonly Dialler[] _diallers =
    [
        .. config
            .Addresses.Where(pair => config.Agent.Neighbours[pair.Key].UsesTcp)
            .Select(pair => new Dialler(pair.Value)),
    ];
    private (string? Cause, double AtS) _lastTold;

    public Socket Local { get; } = Listeners.Bind(config.Local, SocketType.Stream);

    public Socket? Tcpcl { get; } = config.Tcpcl is { } address ? Listeners.Bind(address, SocketType.Stream) : null;

    /// <summary>Notes the sockets that <see cref="Wait"/> is to wait on, so that waiting needs no lock.</summary>
    public void Watch(SafeHandle doorbell)
    {
        _watched.Clear();
        _watched.Add(new(doorbell, reads: true, writes: false));
        _watched.Add(new(Local.SafeHandle, reads: true, writes: false));
        if (Tcpcl is not null)
            _watched.Add(new(Tcpcl.SafeHandle, reads: true, writes: false));
        foreach (var connection in _connections)
            _watched.Add(new(connection.Socket.SafeHandle, connection.WantsInput, connection.HasOutput));
    }

    public void Wait(int timeoutMs) => Libc.WaitForAny(CollectionsMarshal.AsSpan(_watched), timeoutMs);

    public void Receive(Agent agent, double monotonicS)
    {
        if (Accept(Local) is { } application)
            _connections.Add(new(application, new LocalSession(agent), $"{application.RemoteEndPoint}"));
        if (Accept(Tcpcl) is { } neighbour)
            _connections.Add(new(neighbour, new TcpclSession(agent, isActive: false), $"{neighbour.RemoteEndPoint}"));
        foreach (var dialler in _diallers)
            Dial(dialler, agent, monotonicS);
        foreach (var connection in _connections)
            connection.Receive(monotonicS);
    }

    public void Send(double monotonicS)
    {
        for (int at = _connections.Count - 1; at >= 0; at--)
        {
            var connection = _connections[at];
            connection.Send(monotonicS);
            if (!connection.IsClosed)
                continue;
            if (connection.Failure is { } cause)
                Tell(connection.Address, cause, monotonicS);
            connection.Dispose();
            _connections.RemoveAt(at);
        }
    }

    public void EndSessions()
    {
        foreach (var connection in _connections)
            (connection.Session as TcpclSession)?.End();
    }

    public void Dispose()
    {
        foreach (var connection in _connections)
            connection.Dispose();
        Local.Dispose();
        Tcpcl?.Dispose();
    }

    private Socket? Accept(Socket? listener)
    {
        try
        {
            if (listener?.Poll(0, SelectMode.SelectRead) != true)
                return null;
            var socket = listener.Accept();
            if (_connections.Count < MostConnections)
                return socket;
            socket.Dispose();
        }
        catch (SocketException)
        {
            // The caller has gone again.
        }

        return null;
    }

    private void Dial(Dialler dialler, Agent agent, double monotonicS)
    {
        if (dialler.Connection?.IsClosed == false)
            dialler.NextTryS = monotonicS + RedialS;
        if (monotonicS < dialler.NextTryS)
            return;
        dialler.NextTryS = monotonicS + RedialS;
        var socket = new Socket(dialler.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
        {
            Blocking = false,
        };
        try
        {
            socket.Connect(dialler.Address);
        }
        catch (SocketException)
        {
            // It throws even while the call is under way. The outcome shows at the first read or write.
        }

        _connections.Add(
            dialler.Connection = new(socket, new TcpclSession(agent, isActive: true), $"{dialler.Address}")
        );
    }

    private void Tell(string address, string cause, double monotonicS)
    {
        if (cause == _lastTold.Cause && monotonicS - _lastTold.AtS < QuietS)
            return;
        _lastTold = (cause, monotonicS);
        raise(BundleMessages.ConnectionFailed.With(address, cause));
    }

    private sealed class Dialler(IPEndPoint address)
    {
        public IPEndPoint Address => address;

        public StreamConnection? Connection { get; set; }

        public double NextTryS { get; set; }
    }
}
