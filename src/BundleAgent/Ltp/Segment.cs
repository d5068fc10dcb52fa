using static Fsw.BundleAgent.Ltp.SegmentFields;

namespace Fsw.BundleAgent.Ltp;

/// <summary>RFC 5326 section 3.1.2. Red data is acknowledged, and green data is not.</summary>
internal enum SegmentType
{
    Red = 0,
    Checkpoint = 1,
    EndOfRed = 2,
    EndOfRedBlock = 3,
    Green = 4,
    EndOfGreenBlock = 7,
    Report = 8,
    ReportAck = 9,
    CancelFromSender = 12,
    CancelAckToSender = 13,
    CancelFromReceiver = 14,
    CancelAckToReceiver = 15,
}

/// <summary>Section 3.2.4.</summary>
internal enum CancelReason : byte
{
    /// <summary>The bundle layer would not take the block.</summary>
    ByClient = 0,
    Unreachable = 1,
    TooManyRetries = 2,
    Miscoloured = 3,
    BySystem = 4,
}

/// <summary>An LTP segment (section 3). Each type uses some of the fields.</summary>
/// <param name="engine">The engine that sends the session's data.</param>
internal ref struct Segment(SegmentType type, long engine, ulong session)
{
    /// <summary>The most that a data segment of this engine's has before its data.</summary>
    public const int MaxHeaderBytes = 48;

    /// <summary>The client service that is the Bundle Protocol.</summary>
    public const ulong BundleClient = 1;

    // Two of the header's bytes are halves: the version and the type, and the counts of header and trailer extensions.
    private const int HalfByteBits = 4;
    private const int LowHalfMask = 0x0F;
    private const ulong NoExtensions = 0;

    // The most that a report's count of claims takes, and that one claim does.
    private const int MaxClaimCountBytes = 3;
    private const int MaxClaimBytes = 10;

    public readonly SegmentType Type => type;

    public readonly long Engine => engine;

    public readonly ulong Session => session;

    public ulong Client { get; set; } = BundleClient;

    /// <summary>A data segment's offset, or a report's lower bound.</summary>
    public int Start { get; set; }

    /// <summary>The offset after a data segment's last byte, or a report's upper bound.</summary>
    public int End { get; set; }

    public ulong CheckpointSerial { get; set; }

    public ulong ReportSerial { get; set; }

    public CancelReason Reason { get; set; }

    public ReadOnlySpan<byte> Data { get; set; }

    public readonly bool IsData => type <= SegmentType.EndOfGreenBlock;

    public readonly bool IsCheckpoint => type is >= SegmentType.Checkpoint and <= SegmentType.EndOfRedBlock;

    public readonly bool IsGreen => type is SegmentType.Green or SegmentType.EndOfGreenBlock;

    /// <summary>Whether its end is taken for the block's. A block here is all red or all green.</summary>
    public readonly bool EndsBlock =>
        type is SegmentType.EndOfRed or SegmentType.EndOfRedBlock or SegmentType.EndOfGreenBlock;

    public readonly bool IsCancel => type is SegmentType.CancelFromSender or SegmentType.CancelFromReceiver;

    /// <summary>Whether it goes from a block's receiver to its sender.</summary>
    public readonly bool IsForSender =>
        type is SegmentType.Report or SegmentType.CancelFromReceiver or SegmentType.CancelAckToSender;

    /// <param name="claims">Gets a report's claims, as offsets in the block.</param>
    public static Segment Read(ReadOnlySpan<byte> bytes, ByteRanges claims)
    {
        var segmentType = ReadType(ref bytes);
        long sender = (long)TakeNumber(ref bytes);
        ulong number = TakeNumber(ref bytes);
        byte extensionCounts = TakeByte(ref bytes);
        SkipExtensions(ref bytes, extensionCounts >> HalfByteBits);

        var segment = new Segment(segmentType, sender, number);
        if (segment.IsData)
            segment.ReadData(ref bytes);
        else if (segmentType == SegmentType.Report)
            segment.ReadReport(ref bytes, claims);
        else if (segmentType == SegmentType.ReportAck)
            segment.ReportSerial = TakeNumber(ref bytes);
        else if (segment.IsCancel)
            segment.Reason = (CancelReason)TakeByte(ref bytes);

        SkipExtensions(ref bytes, extensionCounts & LowHalfMask);
        return segment;
    }

    /// <summary>
    /// Gives the part of the buffer that it has filled. A report leaves out the claims that do not fit, which is safe.
    /// </summary>
    public readonly Span<byte> Write(Span<byte> buffer, ByteRanges? claims = null)
    {
        var rest = buffer;
        PutNumbers(ref rest, (ulong)type, (ulong)engine, session, NoExtensions);
        if (IsData)
            PutNumbers(ref rest, Client, (ulong)Start, (ulong)Data.Length);
        if (IsCheckpoint)
            PutNumbers(ref rest, CheckpointSerial, ReportSerial);
        if (type == SegmentType.ReportAck)
            PutNumbers(ref rest, ReportSerial);
        if (IsCancel)
            PutNumbers(ref rest, (ulong)Reason);
        if (claims is not null)
            WriteReport(ref rest, claims);

        Data.CopyTo(rest);
        int fieldBytes = buffer.Length - rest.Length;
        return buffer[..(fieldBytes + Data.Length)];
    }

    private static SegmentType ReadType(scoped ref ReadOnlySpan<byte> rest)
    {
        byte first = TakeByte(ref rest);
        int version = first >> HalfByteBits;
        int code = first & LowHalfMask;

        // The protocol leaves these four codes undefined.
        if (version != 0 || code is 5 or 6 or 10 or 11)
            throw new InvalidDataException($"an LTP segment has version {version} and type {code}");
        return (SegmentType)code;
    }

    private static void SkipExtensions(scoped ref ReadOnlySpan<byte> rest, int count)
    {
        // Each is a tag, a length and a value.
        for (int skipped = 0; skipped < count; skipped++)
        {
            TakeByte(ref rest);
            int valueBytes = TakeOffset(ref rest);
            TakeBytes(ref rest, valueBytes);
        }
    }

    private void ReadData(scoped ref ReadOnlySpan<byte> rest)
    {
        Client = TakeNumber(ref rest);
        Start = TakeOffset(ref rest);
        End = TakeOffset(ref rest, from: Start);
        if (IsCheckpoint)
        {
            CheckpointSerial = TakeNumber(ref rest);
            ReportSerial = TakeNumber(ref rest);
        }

        Data = TakeBytes(ref rest, End - Start);
    }

    private void ReadReport(scoped ref ReadOnlySpan<byte> rest, ByteRanges claims)
    {
        const string BadClaim = "an LTP report has a claim that is out of order or out of its bounds";
        ReportSerial = TakeNumber(ref rest);
        CheckpointSerial = TakeNumber(ref rest);
        End = TakeOffset(ref rest);
        Start = TakeOffset(ref rest);
        if (Start > End)
            throw new InvalidDataException($"an LTP report runs from {Start} back to {End}");

        claims.Clear();
        ulong count = TakeNumber(ref rest);
        int previousEnd = Start;
        for (ulong read = 0; read < count; read++)
        {
            int claimStart = TakeOffset(ref rest, from: Start);
            if (claimStart < previousEnd)
                throw new InvalidDataException(BadClaim);
            int claimEnd = TakeOffset(ref rest, from: claimStart);
            if (claimEnd > End)
                throw new InvalidDataException(BadClaim);
            claims.Add(claimStart, claimEnd);
            previousEnd = claimEnd;
        }
    }

    private readonly void WriteReport(scoped ref Span<byte> rest, ByteRanges claims)
    {
        PutNumbers(ref rest, ReportSerial, CheckpointSerial, (ulong)End, (ulong)Start);
        int count = Math.Min(claims.Count, (rest.Length - MaxClaimCountBytes) / MaxClaimBytes);
        PutNumbers(ref rest, (ulong)count);
        for (int at = 0; at < count; at++)
        {
            var claim = claims[at];
            PutNumbers(ref rest, (ulong)(claim.Start - Start), (ulong)(claim.End - claim.Start));
        }
    }
}
