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

/// <summary>Section 5.1.2.</summary>
internal enum RejectReason : byte
{
    UnknownType = 1,
    Unexpected = 3,
}

/// <summary>A message of TCPCL version 4. Each type uses some of the fields.</summary>
internal readonly record struct TcpclMessage(TcpclType Type)
{
    // The flags of a segment and of its acknowledgement.
    public const byte EndFlag = 1;
    public const byte StartFlag = 2;

    // The flag of a termination that answers the other end's.
    public const byte ReplyFlag = 1;

    public const int MaxSegmentBytes = 1 << 20;

    private const int MaxExtensionBytes = 1 << 16;
    private const uint NoExtensions = 0;
    private const byte CriticalFlag = 1;
    private const ushort TransferLengthExtension = 1;

    /// <summary>In a rejection, the type of the message that is rejected.</summary>
    public byte Flags { get; init; }

    public byte Reason { get; init; }

    public ulong Transfer { get; init; }

    /// <summary>What an acknowledgement has had so far, or the largest transfer that a session will take.</summary>
    public ulong Bytes { get; init; }

    /// <summary>The largest segment that a session will take.</summary>
    public ulong SegmentBytes { get; init; }

    public ushort KeepaliveS { get; init; }

    public string NodeId { get; init; } = "";

    public ReadOnlySequence<byte> Data { get; init; }

    /// <summary>Whether it has a critical extension that is not known here.</summary>
    public bool NeedsExtension { get; init; }

    public bool StartsTransfer => (Flags & StartFlag) != 0;

    public bool EndsTransfer => (Flags & EndFlag) != 0;

    /// <summary>
    /// Takes a message from the start of the input, if it is whole. One of an unknown type is only its first byte.
    /// </summary>
    public static bool TryRead(ref ReadOnlySequence<byte> input, out TcpclMessage message)
    {
        var reader = new WireReader(input);
        var type = (TcpclType)reader.ReadByte();
        message = type switch
        {
            TcpclType.Segment => ReadSegment(ref reader),
            TcpclType.Ack => ReadAck(ref reader),
            TcpclType.Refuse => ReadRefuse(ref reader),
            TcpclType.Terminate => ReadTerminate(ref reader),
            TcpclType.Reject => ReadReject(ref reader),
            TcpclType.Init => ReadInit(ref reader),
            _ => new(type),
        };
        if (reader.IsShort)
            return false;
        input = reader.Unread;
        return true;
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.PutByte((byte)Type);
        switch (Type)
        {
            case TcpclType.Segment:
                output.PutByte(Flags);
                output.PutUInt64(Transfer);
                if (StartsTransfer)
                    output.PutUInt32(NoExtensions);
                output.PutUInt64((ulong)Data.Length);
                output.PutBytes(Data);
                break;
            case TcpclType.Ack:
                output.PutByte(Flags);
                output.PutUInt64(Transfer);
                output.PutUInt64(Bytes);
                break;
            case TcpclType.Refuse:
                output.PutByte(Reason);
                output.PutUInt64(Transfer);
                break;
            case TcpclType.Terminate:
                output.PutByte(Flags);
                output.PutByte(Reason);
                break;
            case TcpclType.Reject:
                output.PutByte(Reason);
                output.PutByte(Flags);
                break;
            case TcpclType.Init:
                output.PutUInt16(KeepaliveS);
                output.PutUInt64(SegmentBytes);
                output.PutUInt64(Bytes);
                output.PutText(NodeId);
                output.PutUInt32(NoExtensions);
                break;
        }
    }

    private static TcpclMessage ReadSegment(ref WireReader reader)
    {
        byte flags = reader.ReadByte();
        ulong transfer = reader.ReadUInt64();
        bool needsExtension = false;
        if ((flags & StartFlag) != 0)
            needsExtension = ReadExtensions(ref reader, TransferLengthExtension);
        var data = reader.ReadCounted(sizeof(ulong), MaxSegmentBytes, "a TCPCL segment");
        return new(TcpclType.Segment)
        {
            Flags = flags,
            Transfer = transfer,
            NeedsExtension = needsExtension,
            Data = data,
        };
    }

    private static TcpclMessage ReadAck(ref WireReader reader)
    {
        byte flags = reader.ReadByte();
        ulong transfer = reader.ReadUInt64();
        ulong bytes = reader.ReadUInt64();
        return new(TcpclType.Ack)
        {
            Flags = flags,
            Transfer = transfer,
            Bytes = bytes,
        };
    }

    private static TcpclMessage ReadRefuse(ref WireReader reader)
    {
        byte reason = reader.ReadByte();
        ulong transfer = reader.ReadUInt64();
        return new(TcpclType.Refuse) { Reason = reason, Transfer = transfer };
    }

    private static TcpclMessage ReadTerminate(ref WireReader reader)
    {
        byte flags = reader.ReadByte();
        byte reason = reader.ReadByte();
        return new(TcpclType.Terminate) { Flags = flags, Reason = reason };
    }

    private static TcpclMessage ReadReject(ref WireReader reader)
    {
        byte reason = reader.ReadByte();
        byte rejectedType = reader.ReadByte();
        return new(TcpclType.Reject) { Reason = reason, Flags = rejectedType };
    }

    private static TcpclMessage ReadInit(ref WireReader reader)
    {
        ushort keepaliveS = reader.ReadUInt16();
        ulong segmentBytes = reader.ReadUInt64();
        ulong transferBytes = reader.ReadUInt64();
        string nodeId = reader.ReadText();
        bool needsExtension = ReadExtensions(ref reader, knownType: null);
        return new(TcpclType.Init)
        {
            KeepaliveS = keepaliveS,
            SegmentBytes = segmentBytes,
            Bytes = transferBytes,
            NodeId = nodeId,
            NeedsExtension = needsExtension,
        };
    }

    /// <summary>Skips a list of extensions, and says whether any is critical and not known.</summary>
    private static bool ReadExtensions(ref WireReader reader, ushort? knownType)
    {
        var list = reader.ReadCounted(sizeof(uint), MaxExtensionBytes, "TCPCL extensions");
        var items = new WireReader(list);
        bool needsExtension = false;
        while (!items.IsAtEnd)
        {
            byte flags = items.ReadByte();
            ushort type = items.ReadUInt16();
            items.ReadCounted(sizeof(ushort), MaxExtensionBytes, "a TCPCL extension");
            if (items.IsShort)
                throw new InvalidDataException("a TCPCL extension is cut short");
            needsExtension |= (flags & CriticalFlag) != 0 && type != knownType;
        }

        return needsExtension;
    }
}
