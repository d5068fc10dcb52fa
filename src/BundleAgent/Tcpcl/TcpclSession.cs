using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>A session of the TCP convergence layer, version 4 (RFC 9174), without TLS.</summary>
/// <param name="isActive">Whether this end made the connection, and so speaks first.</param>
public sealed class TcpclSession(Agent agent, bool isActive) : IStreamSession
{
    private const byte Version = 4;
    private const ushort KeepaliveS = 15;
    private const double HandshakeS = 30;
    private const int MostWaitingReplies = 8192;
    private const byte UnknownType = 1;
    private const byte Unexpected = 3;

    private readonly Queue<TcpclMessage> _toSend = [];
    private TcpclTransfers? _transfers;
    private bool _hasHeader;
    private bool _hasSentHeader;
    private bool _isEnding;
    private bool _hasFailed;
    private int _keepaliveS;
    private double? _heardAtS;
    private double _wroteAtS;

    public bool IsOver => _toSend.Count == 0 && (_hasFailed || (_isEnding && _transfers?.IsIdle != false));

    public bool IsBlocked => _toSend.Count + (_transfers?.WaitingReplies ?? 0) > MostWaitingReplies;

    private static ReadOnlySpan<byte> Magic => "dtn!"u8;

    public void Read(ref ReadOnlySequence<byte> input, double monotonicS)
    {
        var reader = new SequenceReader<byte>(input);
        try
        {
            if (!_hasHeader && !TryReadHeader(ref reader))
                return;
            for (
                input = reader.UnreadSequence;
                !_hasFailed && !IsBlocked && TcpclMessage.TryRead(ref reader, out var message);
                input = reader.UnreadSequence
            )
            {
                _heardAtS = monotonicS;
                agent.Wake();
                Handle(message);
            }
        }
        catch (InvalidDataException)
        {
            Fail(TerminateReason.ContactFailure);
            throw;
        }
    }

    public void Write(IBufferWriter<byte> output, double monotonicS)
    {
        double silentS = monotonicS - (_heardAtS ??= monotonicS);
        if (_transfers is null ? silentS > HandshakeS : _keepaliveS > 0 && silentS > 2 * _keepaliveS)
            Fail(TerminateReason.IdleTimeout);
        if (!_hasSentHeader && (isActive || _hasHeader))
        {
            output.Write([.. Magic, Version, (byte)0]);
            _hasSentHeader = true;
        }

        if (_keepaliveS > 0 && monotonicS - _wroteAtS >= _keepaliveS && _toSend.Count == 0 && !_hasFailed)
            _toSend.Enqueue(new(TcpclType.Keepalive));
        for (; _toSend.TryDequeue(out var message); _wroteAtS = monotonicS)
            message.Write(output);
        bool hasWritten = !_hasFailed && _transfers?.Write(output, mayBegin: !_isEnding) == true;
        if (hasWritten)
            _wroteAtS = monotonicS;
        if (hasWritten || agent.HasWork)
            agent.Wake();
    }

    /// <summary>Starts no more transfers, and tells the other end so.</summary>
    public void End() => Terminate(TerminateReason.Unknown, 0);

    public void Dispose()
    {
        _transfers?.GiveBackAll();
        agent.Wake();
    }

    private bool TryReadHeader(ref SequenceReader<byte> reader)
    {
        Span<byte> header = stackalloc byte[Magic.Length + 2];
        if (!reader.TryCopyTo(header))
            return false;
        reader.Advance(header.Length);
        if (!header.StartsWith(Magic))
            throw new InvalidDataException("the stream does not start with a TCPCL contact header");
        _hasHeader = true;
        if (header[Magic.Length] != Version)
        {
            Fail(TerminateReason.VersionMismatch);
            throw new InvalidDataException($"the peer speaks TCPCL version {header[Magic.Length]}, expected {Version}");
        }

        if (isActive)
            SendInit();
        return true;
    }

    private void Handle(in TcpclMessage message)
    {
        switch (message.Type)
        {
            case TcpclType.Init when _transfers is null:
                Establish(message);
                break;
            case TcpclType.Segment when _transfers is not null:
                _transfers.OnSegment(message);
                break;
            case TcpclType.Ack or TcpclType.Refuse when _transfers is not null:
                _transfers.OnAnswer(message);
                break;
            case TcpclType.Terminate:
                Terminate((TerminateReason)message.Reason, TcpclMessage.ReplyFlag);
                break;
            case TcpclType.Keepalive:
                break;
            case TcpclType.Reject:
                throw new InvalidDataException($"the peer has rejected a TCPCL message of type {message.Flags}");
            default:
                bool isKnown = Enum.IsDefined(message.Type);
                _toSend.Enqueue(
                    new(TcpclType.Reject) { Reason = isKnown ? Unexpected : UnknownType, Flags = (byte)message.Type }
                );

                // Nothing tells where a message of an unknown type ends.
                if (!isKnown)
                    throw new InvalidDataException($"a TCPCL message has the unknown type {(byte)message.Type}");
                break;
        }
    }

    private void Establish(in TcpclMessage init)
    {
        if (init.NeedsExtension || init.SegmentBytes == 0)
            throw new InvalidDataException("the peer needs an unknown TCPCL extension, or takes no segments");
        if (
            Endpoint.Parse(init.NodeId) is not { } id
            || agent.LinkTo(agent.Custody.NodeOf(id)) is not { Settings.UsesTcp: true } link
        )
        {
            throw new InvalidDataException(
                $"\"{init.NodeId[..Math.Min(init.NodeId.Length, 80)]}\" is not a TCPCL neighbour"
            );
        }

        if (!isActive)
            SendInit();
        (_transfers, _keepaliveS) = (
            new(agent.Custody, link, init, agent.Settings.MostTransferBytes),
            Math.Min(KeepaliveS, init.KeepaliveS)
        );
    }

    private void SendInit() =>
        _toSend.Enqueue(
            new(TcpclType.Init)
            {
                KeepaliveS = KeepaliveS,
                SegmentBytes = TcpclMessage.MostSegmentBytes,
                Bytes = (ulong)agent.Settings.MostTransferBytes,
                NodeId = $"{agent.Custody.NodeId}",
            }
        );

    private void Terminate(TerminateReason reason, byte flags)
    {
        if (!_isEnding && _hasHeader)
            _toSend.Enqueue(new(TcpclType.Terminate) { Flags = flags, Reason = (byte)reason });
        _isEnding = true;
    }

    private void Fail(TerminateReason reason)
    {
        Terminate(reason, 0);
        _hasFailed = true;
    }
}
