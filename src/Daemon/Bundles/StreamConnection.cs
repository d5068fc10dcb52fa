using System.IO.Pipelines;
using System.Net.Sockets;
using Fsw.BundleAgent.Streams;

namespace Fsw.Daemon.Bundles;

/// <summary>A TCP socket that never blocks, joined to its session by a pipe each way. The agent's thread drives both ends of both.</summary>
internal sealed class StreamConnection : IDisposable
{
    private const int ChunkBytes = 1 << 16;
    private const int ChunksPerTurn = 16;
    private const double LingerS = 5;

    private readonly Pipe _input = NewPipe();
    private readonly Pipe _output = NewPipe();
    private double? _overAtS;
    private bool _hasShutDown;
    private bool _peerHasEnded;

    public StreamConnection(Socket socket, IStreamSession session, string address)
    {
        (Socket, Session, Address) = (socket, session, address);
        (socket.Blocking, socket.NoDelay) = (false, true);
    }

    public Socket Socket { get; }

    public IStreamSession Session { get; }

    public string Address { get; }

    public bool WantsInput => !_peerHasEnded && (!Session.IsBlocked || Session.IsOver);

    /// <summary>Whether it has output that the socket has not taken, or may have more.</summary>
    public bool HasOutput { get; private set; } = true;

    public bool IsClosed { get; private set; }

    /// <summary>Why it has ended, if that was not as the protocol has it.</summary>
    public string? Failure { get; private set; }

    public void Receive(double monotonicS)
    {
        // A broken socket that is not being read would wake the agent's thread again and again.
        if (!WantsInput && Socket.Poll(0, SelectMode.SelectError))
            IsClosed = true;
        for (int turn = 0; turn < ChunksPerTurn && WantsInput; turn++)
        {
            int received = Socket.Receive(_input.Writer.GetSpan(ChunkBytes / 4), SocketFlags.None, out var error);
            if (!Succeeded(error))
                break;
            _peerHasEnded = received == 0;
            _input.Writer.Advance(received);
        }

        _input.Writer.Publish();
        if (!_input.Reader.TryRead(out var read))
            return;
        var buffer = read.Buffer;
        try
        {
            Session.Read(ref buffer, monotonicS);
        }
        catch (InvalidDataException error)
        {
            Failure ??= error.Message;
        }

        _input.Reader.AdvanceTo(Session.IsOver ? buffer.End : buffer.Start);
    }

    public void Send(double monotonicS)
    {
        if (Drain())
        {
            Session.Write(_output.Writer, monotonicS);
            HasOutput = _output.Writer.UnflushedBytes > 0;
            _output.Writer.Publish();
            Drain();
        }

        if (Session.IsOver)
            _overAtS ??= monotonicS;
        IsClosed |= _peerHasEnded || monotonicS - _overAtS > LingerS;

        // Closing with input unread would reset the connection, and the peer might never see the last words.
        if (Session.IsOver && !HasOutput && !_hasShutDown && !IsClosed)
            ShutDown();
    }

    public void Dispose()
    {
        Session.Dispose();
        Socket.Dispose();
        foreach (var pipe in new[] { _input, _output })
        {
            pipe.Writer.Complete();
            pipe.Reader.Complete();
        }
    }

    private static Pipe NewPipe() =>
        new(new(pauseWriterThreshold: 0, minimumSegmentSize: ChunkBytes, useSynchronizationContext: false));

    private void ShutDown()
    {
        _hasShutDown = true;
        try
        {
            Socket.Shutdown(SocketShutdown.Send);
        }
        catch (SocketException)
        {
            IsClosed = true;
        }
    }

    private bool Drain()
    {
        if (!_output.Reader.TryRead(out var read))
            return true;
        var rest = read.Buffer;
        while (!rest.IsEmpty)
        {
            int sent = Socket.Send(rest.FirstSpan, SocketFlags.None, out var error);
            rest = rest.Slice(sent);
            if (!Succeeded(error))
                break;
        }

        _output.Reader.AdvanceTo(rest.Start);
        return rest.IsEmpty;
    }

    private bool Succeeded(SocketError error)
    {
        if (error is SocketError.Success or SocketError.WouldBlock)
            return error == SocketError.Success;
        (IsClosed, Failure) = (true, Failure ?? new SocketException((int)error).Message);
        return false;
    }
}
