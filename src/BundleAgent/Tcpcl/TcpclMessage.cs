using System.Buffers;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>RFC 9174 section 4.5.</summary>
internal enum TcpclType : byte
{
    Segment = 1,
    Ack = 2,
    Refuse = 3,
    Keepalive = 4,
    Terminate = 5,
    Reject = 6,
    Init = 7,
}

/// <summary>Section 5.2.4.</summary>
internal enum RefuseReason : byte
{
    Completed = 1,
    NoResources = 2,
    NotAcceptable = 4,
    ExtensionFailure = 5,
}

/// <summary>Section 6.1.</summary>
internal enum TerminateReason : byte
{
    Unknown = 0,
    IdleTimeout = 1,
    VersionMismatch = 2,
    ContactFailure = 4,
}

/// <summary>A message of TCPCL version 4. Each type uses some of the fields.</summary>
internal readonly record struct TcpclMessage(TcpclType Type)
{
    public const byte EndFlag = 1;
    public const byte StartFlag = 2;
    public const byte ReplyFlag = 1;
    public const int MostSegmentBytes = 1 << 20;

    private const int MostExtensionBytes = 1 << 16;
    private const ulong TransferLengthExtension = 1;

    /// <summary>In a rejection, the type of the message that is rejected.</summary>
    public byte Flags { get; init; }

    public byte Reason { get; init; }

    public ulong Transfer { get; init; }

    /// <summary>What an acknowledgement has had so far, or the largest transfer that a session will take.</summary>
    public ulong Bytes { get; init; }

    public ulong SegmentBytes { get; init; }

    public ushort KeepaliveS { get; init; }

    public string NodeId { get; init; } = "";

    public ReadOnlySequence<byte> Data { get; init; }

    /// <summary>Whether it has a critical extension that is not known here.</summary>
    public bool NeedsExtension { get; init; }

    /// <summary>Gives false if the message is not whole yet. One of an unknown type is only its first byte.</summary>
    public static bool TryRead(ref SequenceReader<byte> reader, out TcpclMessage message)
    {
        bool isWhole = reader.TryRead(out byte first),
            needsExtension = false;
        var (type, nodeId, data) = ((TcpclType)first, "", ReadOnlySequence<byte>.Empty);
        ulong flags = 0,
            reason = 0,
            transfer = 0,
            bytes = 0,
            segmentBytes = 0,
            keepaliveS = 0;
        isWhole &= type switch
        {
            TcpclType.Segment => reader.TryNumber(1, out flags)
                && reader.TryNumber(8, out transfer)
                && ((flags & StartFlag) == 0 || TryExtensions(ref reader, TransferLengthExtension, out needsExtension))
                && reader.TryCounted(8, MostSegmentBytes, "a TCPCL segment", out data),
            TcpclType.Ack => reader.TryNumber(1, out flags)
                && reader.TryNumber(8, out transfer)
                && reader.TryNumber(8, out bytes),
            TcpclType.Refuse => reader.TryNumber(1, out reason) && reader.TryNumber(8, out transfer),
            TcpclType.Terminate => reader.TryNumber(1, out flags) && reader.TryNumber(1, out reason),
            TcpclType.Reject => reader.TryNumber(1, out reason) && reader.TryNumber(1, out flags),
            TcpclType.Init => reader.TryNumber(2, out keepaliveS)
                && reader.TryNumber(8, out segmentBytes)
                && reader.TryNumber(8, out bytes)
                && reader.TryText(out nodeId)
                && TryExtensions(ref reader, null, out needsExtension),
            _ => true,
        };
        message = new(type)
        {
            Flags = (byte)flags,
            Reason = (byte)reason,
            Transfer = transfer,
            Bytes = bytes,
            SegmentBytes = segmentBytes,
            KeepaliveS = (ushort)keepaliveS,
            NodeId = nodeId,
            Data = data,
            NeedsExtension = needsExtension,
        };
        return isWhole;
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.Put((byte)Type, 1);
        if (Type is TcpclType.Segment or TcpclType.Ack or TcpclType.Terminate)
            output.Put(Flags, 1);
        if (Type is TcpclType.Refuse or TcpclType.Terminate or TcpclType.Reject)
            output.Put(Reason, 1);
        if (Type is TcpclType.Segment or TcpclType.Ack or TcpclType.Refuse)
            output.Put(Transfer, 8);
        switch (Type)
        {
            case TcpclType.Ack:
                output.Put(Bytes, 8);
                break;
            case TcpclType.Reject:
                output.Put(Flags, 1);
                break;
            case TcpclType.Segment:
                if ((Flags & StartFlag) != 0)
                    output.Put(0, 4);
                output.Put((ulong)Data.Length, 8);
                foreach (var part in Data)
                    output.Write(part.Span);
                break;
            case TcpclType.Init:
                output.Put(KeepaliveS, 2);
                output.Put(SegmentBytes, 8);
                output.Put(Bytes, 8);
                output.PutText(NodeId);
                output.Put(0, 4);
                break;
        }
    }

    private static bool TryExtensions(ref SequenceReader<byte> reader, ulong? knownType, out bool needsExtension)
    {
        needsExtension = false;
        if (!reader.TryCounted(4, MostExtensionBytes, "TCPCL extensions", out var bytes))
            return false;
        for (var items = new SequenceReader<byte>(bytes); !items.End; )
        {
            if (
                !items.TryNumber(1, out ulong flags)
                || !items.TryNumber(2, out ulong type)
                || !items.TryCounted(2, MostExtensionBytes, "a TCPCL extension", out _)
            )
            {
                throw new InvalidDataException("a TCPCL extension is cut short");
            }

            needsExtension |= (flags & 1) != 0 && type != knownType;
        }

        return true;
    }
}
