using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Local;
using Fsw.BundleAgent.Streams;
using Fsw.BundleAgent.Tcpcl;
using Fsw.Daemon.Host;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

/// <summary>The agent's connections: applications, TCPCL neighbours that call, and those that it dials.</summary>
internal sealed class StreamPorts(BundleConfig config, Action<Message> raise) : IDisposable
{
    /// <summary>Each port has its own, so that callers from the network cannot shut the applications out.</summary>
    public const int MaxConnectionsPerPort = 64;

    private const double RedialS = 1;

    // How often it looks for the next step of a TLS handshake, which another thread works out.
    private const int HandshakePollMs = 5;

    // A failure with the same cause as the last is not reported again within this time.
    private const double QuietS = 60;

    private readonly List<StreamConnection> _connections = [];
    private readonly List<Libc.PollEntry> _watched = [];
    private readonly Dialler[] _diallers =
    [
        .. config.AddressesOf(usesTcp: true).Select(pair => new Dialler(pair.Key, pair.Value)),
    ];
    private bool _isHandshaking;
    private (string? Cause, double AtS) _lastReported;

    public Port<Socket> Local { get; } = new("applications", () => ListenForApplications(config), raise);

    public Port<Socket> Tcpcl { get; } = new("tcpcl", config.Tcpcl, Listen, raise);

    /// <summary>Notes the sockets that <see cref="Wait"/> is to wait on, so that waiting needs no lock.</summary>
    public void Watch(SafeHandle doorbell)
    {
        _watched.Clear();
        _watched.Add(new(doorbell, reads: true, writes: false));
        if (Local.Socket is { } local)
            _watched.Add(new(local.SafeHandle, reads: true, writes: false));
        if (Tcpcl.Socket is { } tcpcl)
            _watched.Add(new(tcpcl.SafeHandle, reads: true, writes: false));
        foreach (var connection in _connections)
            _watched.Add(new(connection.Socket.SafeHandle, connection.WantsInput, connection.HasOutput));
        _isHandshaking = _connections.Exists(connection => connection.Session is TlsSession { IsHandshaking: true });
    }

    public void Wait(int timeoutMs)
    {
        int waitMs = _isHandshaking ? Math.Min(timeoutMs, HandshakePollMs) : timeoutMs;
        Libc.WaitForAny(CollectionsMarshal.AsSpan(_watched), waitMs);
    }

    public void Receive(Agent agent, double monotonicS)
    {
        var application = Accept(Local.Socket, isTcpcl: false);
        if (application is not null)
            Add(application, new LocalSession(agent), Local.Address as UnixAddress ?? application.RemoteEndPoint);

        var neighbour = Accept(Tcpcl.Socket, isTcpcl: true);
        if (neighbour is not null)
            Add(neighbour, NewSession(agent, dialled: null), neighbour.RemoteEndPoint);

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
                ReportFailure(connection.Address, cause, monotonicS);
            connection.Dispose();
            _connections.RemoveAt(at);
        }
    }

    public void EndSessions()
    {
        foreach (var connection in _connections)
            connection.Tcpcl?.End();
    }

    public void Dispose()
    {
        foreach (var connection in _connections)
            connection.Dispose();
        Local.Dispose();
        Tcpcl.Dispose();
    }

    private static (Socket, EndPoint) Listen(IPEndPoint address)
    {
        var socket = Listeners.Bind(address, SocketType.Stream);
        return (socket, socket.LocalEndPoint!);
    }

    private static (Socket, EndPoint) ListenForApplications(BundleConfig config)
    {
        if (config.Local is UnixAddress unix)
            return (UnixListener.Bind(unix, config.LocalMode), unix);
        return Listen((IPEndPoint)config.Local);
    }

    /// <param name="dialled">Null for a neighbour that calls.</param>
    private IStreamSession NewSession(Agent agent, long? dialled)
    {
        bool isActive = dialled is not null;
        var session = new TcpclSession(agent, isActive, dialled ?? 0, hasTls: config.Tls is not null);
        return config.Tls is { } credentials ? new TlsSession(session, credentials, isActive) : session;
    }

    private StreamConnection Add(Socket socket, IStreamSession session, EndPoint? peer)
    {
        var connection = new StreamConnection(socket, session, $"{peer}");
        _connections.Add(connection);
        return connection;
    }

    /// <summary>Null if nobody is calling, or there is no room for the caller.</summary>
    private Socket? Accept(Socket? listener, bool isTcpcl)
    {
        if (listener is null)
            return null;

        try
        {
            bool hasCaller = listener.Poll(0, SelectMode.SelectRead);
            if (!hasCaller)
                return null;

            var socket = listener.Accept();
            if (CountConnections(isTcpcl) < MaxConnectionsPerPort)
                return socket;
            socket.Dispose();
        }
        catch (SocketException)
        {
            // The caller has gone again.
        }

        return null;
    }

    private int CountConnections(bool isTcpcl) =>
        _connections.Count(connection => (connection.Tcpcl is not null) == isTcpcl);

    private void Dial(Dialler dialler, Agent agent, double monotonicS)
    {
        if (dialler.Connection is { IsClosed: false })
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

        dialler.Connection = Add(socket, NewSession(agent, dialler.Neighbour), dialler.Address);
    }

    private void ReportFailure(string address, string cause, double monotonicS)
    {
        if (cause == _lastReported.Cause && monotonicS - _lastReported.AtS < QuietS)
            return;
        _lastReported = (cause, monotonicS);
        raise(BundleMessages.ConnectionFailed.With(address, cause));
    }

    private sealed class Dialler(long neighbour, IPEndPoint address)
    {
        public long Neighbour => neighbour;

        public IPEndPoint Address => address;

        public StreamConnection? Connection { get; set; }

        public double NextTryS { get; set; }
    }
}
