namespace Fsw.BundleAgent.Ltp;

/// <summary>RFC 5326 section 3.1.2.</summary>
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
    public const int MostHeaderBytes = 48;

    /// <summary>The client service that is the Bundle Protocol.</summary>
    public const ulong BundleClient = 1;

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

    /// <param name="claims">Gets a report's claims, as offsets in the block.</param>
    public static Segment Read(ReadOnlySpan<byte> bytes, ByteRanges claims)
    {
        byte first = Take(ref bytes, 1)[0];
        if (first is > 15 or 5 or 6 or 10 or 11)
            throw new InvalidDataException($"an LTP segment has version {first >> 4} and type {first & 15}");
        var segment = new Segment((SegmentType)first, (long)Number(ref bytes), Number(ref bytes));
        byte extensions = Take(ref bytes, 1)[0];
        SkipExtensions(ref bytes, extensions >> 4);
        if (segment.IsData)
        {
            (segment.Client, segment.Start) = (Number(ref bytes), Offset(ref bytes, 0));
            segment.End = Offset(ref bytes, segment.Start);
            if (segment.IsCheckpoint)
                (segment.CheckpointSerial, segment.ReportSerial) = (Number(ref bytes), Number(ref bytes));
            segment.Data = Take(ref bytes, segment.End - segment.Start);
        }
        else if (segment.Type == SegmentType.Report)
        {
            (segment.ReportSerial, segment.CheckpointSerial, segment.End, segment.Start) = (
                Number(ref bytes),
                Number(ref bytes),
                Offset(ref bytes, 0),
                Offset(ref bytes, 0)
            );
            ReadClaims(ref bytes, segment.Start, segment.End, claims);
        }
        else if (segment.Type == SegmentType.ReportAck)
        {
            segment.ReportSerial = Number(ref bytes);
        }
        else if (segment.Type is SegmentType.CancelFromSender or SegmentType.CancelFromReceiver)
        {
            segment.Reason = (CancelReason)Take(ref bytes, 1)[0];
        }

        SkipExtensions(ref bytes, extensions & 15);
        return segment;
    }

    /// <summary>Gives the part of the buffer that it has filled. A report leaves out the claims that do not fit, which is safe.</summary>
    public readonly Span<byte> Write(Span<byte> buffer, ByteRanges? claims = null)
    {
        var rest = buffer;
        Put(ref rest, (ulong)type, (ulong)engine, session, 0);
        if (IsData)
            Put(ref rest, Client, (ulong)Start, (ulong)Data.Length);
        if (IsCheckpoint)
            Put(ref rest, CheckpointSerial, ReportSerial);
        if (type == SegmentType.ReportAck)
            Put(ref rest, ReportSerial);
        if (type is SegmentType.CancelFromSender or SegmentType.CancelFromReceiver)
            Put(ref rest, (ulong)Reason);
        if (claims is not null)
        {
            Put(ref rest, ReportSerial, CheckpointSerial, (ulong)End, (ulong)Start);
            int count = Math.Min(claims.Count, (rest.Length - 3) / 10);
            Put(ref rest, (ulong)count);
            for (int at = 0; at < count; at++)
                Put(ref rest, (ulong)(claims[at].Start - Start), (ulong)(claims[at].End - claims[at].Start));
        }

        Data.CopyTo(rest);
        return buffer[..(buffer.Length - rest.Length + Data.Length)];
    }

    private static void ReadClaims(scoped ref ReadOnlySpan<byte> bytes, int lower, int upper, ByteRanges claims)
    {
        if (lower > upper)
            throw new InvalidDataException($"an LTP report runs from {lower} back to {upper}");
        claims.Clear();
        int end = lower;
        for (ulong count = Number(ref bytes); count > 0; count--)
        {
            int start = Offset(ref bytes, lower);
            if (start < end || (end = Offset(ref bytes, start)) > upper)
                throw new InvalidDataException("an LTP report has a claim that is out of order or out of its bounds");
            claims.Add(start, end);
        }
    }

    private static void SkipExtensions(scoped ref ReadOnlySpan<byte> bytes, int count)
    {
        for (; count > 0; count--)
        {
            Take(ref bytes, 1);
            Take(ref bytes, Offset(ref bytes, 0));
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, int count)
    {
        if (count > bytes.Length)
            throw new InvalidDataException("an LTP segment is cut short");
        var taken = bytes[..count];
        bytes = bytes[count..];
        return taken;
    }

    private static int Offset(scoped ref ReadOnlySpan<byte> bytes, int from) =>
        Number(ref bytes) is var number && number <= (ulong)(int.MaxValue - from)
            ? from + (int)number
            : throw new InvalidDataException("an LTP segment has an offset beyond 2 GiB");

    // A self-delimiting number (RFC 6256): seven bits to a byte, the highest first, with the top bit set on all but the last.
    private static ulong Number(scoped ref ReadOnlySpan<byte> bytes)
    {
        for (ulong number = 0; number >> 57 == 0; )
        {
            byte next = Take(ref bytes, 1)[0];
            number = (number << 7) | (next & 0x7Fu);
            if (next < 0x80)
                return number;
        }

        throw new InvalidDataException("an LTP segment has a number beyond 64 bits");
    }

    private static void Put(scoped ref Span<byte> rest, params scoped ReadOnlySpan<ulong> numbers)
    {
        foreach (ulong number in numbers)
        {
            int last = System.Numerics.BitOperations.Log2(number) / 7;
            for (int at = 0; at <= last; at++)
                rest[at] = (byte)(((number >> (7 * (last - at))) & 0x7F) | (at < last ? 0x80u : 0));
            rest = rest[(last + 1)..];
        }
    }
}
