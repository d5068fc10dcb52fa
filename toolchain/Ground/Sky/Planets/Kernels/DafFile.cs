using System.Buffers.Binary;
using System.Text;

namespace Fsw.Ground.Sky.Planets.Kernels;

/// <summary>
/// The container of an SPK kernel: NAIF's Double precision Array File. It has records of 1,024 bytes, some of which
/// form a chain that lists the segments. Numbers are addressed by words of 8 bytes, counted from 1.
/// </summary>
internal sealed class DafFile
{
    private const int MaxSegments = 100_000;

    private const int WordBytes = sizeof(double);
    private const int RecordBytes = 1024;
    private const int RecordWords = RecordBytes / WordBytes;

    // Where the first record has its fields.
    private const int IdBytes = 8;
    private const int DoubleCountAt = 8;
    private const int IntegerCountAt = 12;
    private const int FirstListAt = 76;
    private const int NumberFormatAt = 88;
    private const int TransferTestAt = 699;

    // A list has the numbers of the next and of the last before it, a count, and then the summaries.
    private const int ListCountAt = 2 * WordBytes;
    private const int ListHeadBytes = 3 * WordBytes;
    private const int SummaryDoubles = 2;
    private const int SummaryIntegers = 6;
    private const int SummaryBytes = (SummaryDoubles * WordBytes) + (SummaryIntegers * sizeof(int));
    private const int MaxSummariesInList = (RecordBytes - ListHeadBytes) / SummaryBytes;

    // Bytes that a transfer as text would change.
    private static readonly byte[] TransferTest = Encoding.Latin1.GetBytes(
        "FTPSTR:\r:\n:\r\n:\r\0:\u0081:\u0010\u00CE:ENDFTP"
    );

    private readonly Stream _stream;
    private readonly Lock _reading = new();
    private readonly bool _isBigEndian;
    private readonly int _firstList;

    /// <param name="stream">It must be able to seek, and stay open.</param>
    public DafFile(Stream stream)
    {
        _stream = stream;
        WordCount = stream.Length / WordBytes;
        byte[] head = new byte[RecordBytes];
        int headBytes = stream.ReadAtLeast(head, RecordBytes, throwOnEndOfStream: false);
        CheckKind(head);
        if (headBytes < RecordBytes)
            throw new InvalidDataException($"it is cut short, at {headBytes} bytes");
        CheckTransfer(head);
        if (head.AsSpan(NumberFormatAt).StartsWith("VAX"u8))
            throw new InvalidDataException("its numbers are in a VAX's format, expected IEEE's");

        // Old files do not name their byte order, but this count shows it in all.
        _isBigEndian = BinaryPrimitives.ReadInt32BigEndian(head.AsSpan(DoubleCountAt)) == SummaryDoubles;
        if (Integer(head, DoubleCountAt) != SummaryDoubles || Integer(head, IntegerCountAt) != SummaryIntegers)
            throw new InvalidDataException("its summaries are not laid out as an SPK kernel's");
        _firstList = Integer(head, FirstListAt);
    }

    public long WordCount { get; }

    /// <summary>In the file's order.</summary>
    public List<SegmentSummary> ReadSummaries()
    {
        List<SegmentSummary> summaries = [];
        HashSet<double> seen = [];
        for (double next = _firstList; next != 0; )
        {
            if (!double.IsInteger(next) || next <= 1 || !seen.Add(next))
                throw new InvalidDataException("its list of segments is damaged");
            if (seen.Count * MaxSummariesInList > MaxSegments)
                throw new InvalidDataException($"its list of segments is longer than the limit of {MaxSegments:N0}");
            if (next * RecordWords > WordCount)
                throw new InvalidDataException("it is cut short: its list of segments runs past its end");

            byte[] list = ReadBytes(((long)next - 1) * RecordBytes, RecordBytes);
            double count = Number(list, ListCountAt);
            if (!double.IsInteger(count) || count is < 0 or > MaxSummariesInList)
                throw new InvalidDataException("its list of segments is damaged");
            for (int index = 0; index < count; index++)
                summaries.Add(SummaryAt(list, ListHeadBytes + (index * SummaryBytes)));
            next = Number(list, 0);
        }

        return summaries;
    }

    public double[] ReadWords(long firstWord, int count)
    {
        byte[] bytes = ReadBytes((firstWord - 1) * WordBytes, count * WordBytes);
        double[] words = new double[count];
        for (int index = 0; index < count; index++)
            words[index] = Number(bytes, index * WordBytes);
        return words;
    }

    private static void CheckKind(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith("DAF/SPK"u8) || head.StartsWith("NAIF/DAF"u8))
            return;
        throw new InvalidDataException($"{WhatElse(head)}, expected a binary SPK kernel such as de440s.bsp");
    }

    private static string WhatElse(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith("DAFETF"u8))
            return "it is in NAIF's transfer format, which their tobin converts";
        if (head.StartsWith("DAF/"u8) || head.StartsWith("DAS/"u8) || head.StartsWith("KPL/"u8))
            return $"it is a kernel of the kind {Encoding.ASCII.GetString(head[..IdBytes]).Split('\r', '\n', ' ')[0]}";
        if (head is [0x1F, 0x8B, ..])
            return "it is gzipped";
        if (head.StartsWith("version https://git-lfs"u8))
            return "it is only a Git LFS pointer";
        return "it does not start with DAF/SPK";
    }

    private static void CheckTransfer(ReadOnlySpan<byte> head)
    {
        // Old files have no such test.
        bool hasTest = head.IndexOf("FTPSTR"u8) >= 0;
        if (hasTest && !head[TransferTestAt..].StartsWith(TransferTest))
            throw new InvalidDataException("it was damaged by being copied as text; copy it again as binary");
    }

    private SegmentSummary SummaryAt(byte[] list, int at)
    {
        int Field(int index) => Integer(list, at + (SummaryDoubles * WordBytes) + (index * sizeof(int)));
        return new(
            StartS: Number(list, at),
            EndS: Number(list, at + WordBytes),
            Target: Field(0),
            Centre: Field(1),
            Frame: Field(2),
            Type: Field(3),
            FirstWord: Field(4),
            LastWord: Field(5)
        );
    }

    private byte[] ReadBytes(long position, int count)
    {
        byte[] bytes = new byte[count];
        lock (_reading)
        {
            _stream.Position = position;
            if (_stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) < count)
                throw new InvalidDataException("it was cut short while it was in use");
        }

        return bytes;
    }

    private int Integer(byte[] bytes, int at) =>
        _isBigEndian
            ? BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(at))
            : BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private double Number(byte[] bytes, int at) =>
        _isBigEndian
            ? BinaryPrimitives.ReadDoubleBigEndian(bytes.AsSpan(at))
            : BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(at));
}
