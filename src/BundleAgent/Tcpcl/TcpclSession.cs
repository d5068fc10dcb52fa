using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>A session of the TCP convergence layer, version 4 (RFC 9174), without TLS.</summary>
/// <param name="isActive">Whether this end made the connection, and so speaks first.</param>
public sealed class TcpclSession(Agent agent, bool isActive) : IStreamSession
{
    private const ushort KeepaliveS = 15;
    private const int MaxSilentKeepalives = 2;
    private const double HandshakeS = 30;
    private const int MaxWaitingReplies = 8192;

    // The contact header is the magic, the version and a byte of flags.
    private const int HeaderBytes = 6;
    private const byte Version = 4;
    private const byte NoFlags = 0;

    private readonly Queue<TcpclMessage> _toSend = [];

    // Both are null until the session is established.
    private TcpclReceiver? _receiver;
    private TcpclSender? _sender;
    private bool _hasHeader;
    private bool _hasSentHeader;
    private bool _isEnding;
    private bool _hasFailed;

    // As the two ends have agreed it. 0 is for no keepalives.
    private int _keepaliveS;
    private double? _heardAtS;
    private double _wroteAtS;

    public bool IsOver
    {
        get
        {
            bool isIdle = !IsEstablished || (_receiver.IsIdle && _sender.IsIdle);
            return _toSend.Count == 0 && (_hasFailed || (_isEnding && isIdle));
        }
    }

    public bool IsBlocked => _toSend.Count + (_receiver?.WaitingReplies ?? 0) > MaxWaitingReplies;

    [MemberNotNullWhen(true, nameof(_receiver), nameof(_sender))]
    private bool IsEstablished => _receiver is not null && _sender is not null;

    private static ReadOnlySpan<byte> Magic => "dtn!"u8;

    public void Read(ref ReadOnlySequence<byte> input, double monotonicS)
    {
        try
        {
            if (!_hasHeader)
                ReadHeader(ref input);
            if (_hasHeader)
                ReadMessages(ref input, monotonicS);
        }
        catch (InvalidDataException)
        {
            Fail(TerminateReason.ContactFailure);
            throw;
        }
    }

    public void Write(IBufferWriter<byte> output, double monotonicS)
    {
        _heardAtS ??= monotonicS;
        if (IsTooLong(silentS: monotonicS - _heardAtS.Value))
            Fail(TerminateReason.IdleTimeout);

        if (!_hasSentHeader && (isActive || _hasHeader))
        {
            output.Write([.. Magic, Version, NoFlags]);
            _hasSentHeader = true;
        }

        bool isKeepaliveDue = _keepaliveS > 0 && monotonicS - _wroteAtS >= _keepaliveS;
        if (isKeepaliveDue && _toSend.Count == 0 && !_hasFailed)
            _toSend.Enqueue(new(TcpclType.Keepalive));
        while (_toSend.TryDequeue(out var message))
        {
            message.Write(output);
            _wroteAtS = monotonicS;
        }

        bool hasTransferred = WriteTransfers(output);
        if (hasTransferred)
            _wroteAtS = monotonicS;
        if (hasTransferred || agent.HasWork)
            agent.Wake();
    }

    /// <summary>Starts no more transfers, and tells the other end so.</summary>
    public void End() => Terminate(TerminateReason.Unknown, NoFlags);

    public void Dispose()
    {
        _sender?.GiveBackAll();
        agent.Wake();
    }

    /// <summary>Says whether it wrote anything.</summary>
    private bool WriteTransfers(IBufferWriter<byte> output)
    {
        if (!IsEstablished || _hasFailed)
            return false;

        // Each reply counts as one byte toward what a call may write.
        int replies = _receiver.WriteReplies(output);
        int dataBytes = _sender.WriteSegments(output, IStreamSession.WriteBytes - replies, mayBegin: !_isEnding);
        return replies > 0 || dataBytes > 0;
    }

    private bool IsTooLong(double silentS)
    {
        if (!IsEstablished)
            return silentS > HandshakeS;
        return _keepaliveS > 0 && silentS > MaxSilentKeepalives * _keepaliveS;
    }

    /// <summary>Takes the contact header, if it is whole.</summary>
    private void ReadHeader(ref ReadOnlySequence<byte> input)
    {
        if (input.Length < HeaderBytes)
            return;
        Span<byte> header = stackalloc byte[HeaderBytes];
        input.Slice(0, HeaderBytes).CopyTo(header);
        if (!header.StartsWith(Magic))
            throw new InvalidDataException("the stream does not start with a TCPCL contact header");

        _hasHeader = true;
        byte version = header[Magic.Length];
        if (version != Version)
        {
            Fail(TerminateReason.VersionMismatch);
            throw new InvalidDataException($"the peer speaks TCPCL version {version}, expected {Version}");
        }

        if (isActive)
            SendInit();
        input = input.Slice(HeaderBytes);
    }

    private void ReadMessages(ref ReadOnlySequence<byte> input, double monotonicS)
    {
        while (!_hasFailed && !IsBlocked)
        {
            var rest = input;
            bool isWhole = TcpclMessage.TryRead(ref rest, out var message);
            if (!isWhole)
                return;
            _heardAtS = monotonicS;
            agent.Wake();
            Handle(message);
            input = rest;
        }
    }

    private void Handle(in TcpclMessage message)
    {
        switch (message.Type)
        {
            case TcpclType.Init when !IsEstablished:
                Establish(message);
                break;
            case TcpclType.Segment when IsEstablished:
                _receiver.OnSegment(message);
                break;
            case TcpclType.Ack or TcpclType.Refuse when IsEstablished:
                _sender.OnAnswer(message);
                break;
            case TcpclType.Terminate:
                Terminate((TerminateReason)message.Reason, TcpclMessage.ReplyFlag);
                break;
            case TcpclType.Keepalive:
                break;
            case TcpclType.Reject:
                throw new InvalidDataException($"the peer has rejected a TCPCL message of type {message.Flags}");
            default:
                Reject(message.Type);
                break;
        }
    }

    private void Reject(TcpclType type)
    {
        bool isKnown = Enum.IsDefined(type);
        var reason = isKnown ? RejectReason.Unexpected : RejectReason.UnknownType;
        _toSend.Enqueue(new(TcpclType.Reject) { Reason = (byte)reason, Flags = (byte)type });

        // Nothing tells where a message of an unknown type ends.
        if (!isKnown)
            throw new InvalidDataException($"a TCPCL message has the unknown type {(byte)type}");
    }

    private void Establish(in TcpclMessage init)
    {
        if (init.NeedsExtension || init.SegmentBytes == 0)
            throw new InvalidDataException("the peer needs an unknown TCPCL extension, or takes no segments");
        var link = LinkTo(init.NodeId);
        if (link is null || !link.Settings.UsesTcp)
            throw new InvalidDataException($"{PeerText.Quote(init.NodeId)} is not a TCPCL neighbour");

        if (!isActive)
            SendInit();
        _receiver = new(agent.Processor, link.Neighbour, agent.Settings.MaxTransferBytes);
        _sender = new(agent.Processor, link, init);
        _keepaliveS = Math.Min(KeepaliveS, init.KeepaliveS);
    }

    private Link? LinkTo(string nodeId)
    {
        if (Endpoint.Parse(nodeId) is not { } endpoint)
            return null;
        return agent.LinkTo(agent.Processor.NodeOf(endpoint));
    }

    private void SendInit()
    {
        var init = new TcpclMessage(TcpclType.Init)
        {
            KeepaliveS = KeepaliveS,
            SegmentBytes = TcpclMessage.MaxSegmentBytes,
            Bytes = (ulong)agent.Settings.MaxTransferBytes,
            NodeId = $"{agent.Processor.NodeId}",
        };
        _toSend.Enqueue(init);
    }

    private void Terminate(TerminateReason reason, byte flags)
    {
        if (!_isEnding && _hasHeader)
            _toSend.Enqueue(new(TcpclType.Terminate) { Flags = flags, Reason = (byte)reason });
        _isEnding = true;
    }

    private void Fail(TerminateReason reason)
    {
        Terminate(reason, NoFlags);
        _hasFailed = true;
    }
}
