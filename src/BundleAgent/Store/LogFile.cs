using System.Buffers.Binary;
using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

internal delegate void RecordHandler(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bundle);

/// <summary>
/// One file of records, which are only appended, and then marked as released. docs/dtn.md has the layout.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A log is either made in this run and appended to, or found on the disk and scanned once.</item>
/// <item>Nothing is appended to a sealed log. A scan seals it, since it may end in a torn record.</item>
/// <item>The records that are held lie within the log, and do not overlap.</item>
/// </list>
/// What the file holds is input: damage is reported, and breaks none of these.
/// </remarks>
internal sealed class LogFile(int number, IDiskFile file)
{
    public const int HeaderBytes = 25;

    // Where a header's fields start, after the magic.
    private const int LengthAt = 4;
    private const int ArrivedAt = 8;
    private const int BundleCrcAt = 16;
    private const int HeaderCheckAt = 20;
    private const int MarkAt = 24;

    // Four bits from a held record's 0, so that no single flipped bit releases one.
    private const byte Released = 0xA5;

    // Spreads the log's number over the bits of the header's check.
    private const uint NumberMultiplier = 0x9E3779B1;

    // How much is read at a time in the search for a header after damage.
    private const int SearchStrideBytes = 1 << 16;

    private const string NamePrefix = "bundles-";
    private const int NameDigits = 10;

    private bool _isSealed;

    public int Number => number;

    public IDiskFile File => file;

    public int EndBytes { get; private set; }

    /// <summary>The size of the records that are not released, with their headers.</summary>
    public int HeldBytes { get; private set; }

    public bool HasNewRecords { get; private set; }

    public bool HasNewMarks { get; private set; }

    /// <summary>Whether it is sealed and holds nothing, so that it can be deleted.</summary>
    public bool IsSpent => _isSealed && HeldBytes == 0;

    /// <summary>Whether it is sealed and less than half of it is held.</summary>
    public bool IsSparse => _isSealed && HeldBytes < EndBytes / 2;

    private static ReadOnlySpan<byte> Magic => [0xFB, (byte)'B', (byte)'R', SerialFile.FormatVersion];

    public static string NameOf(int number) => $"{NamePrefix}{number:D10}.log";

    /// <summary>Null for the name of any other file.</summary>
    public static int? NumberOf(string name)
    {
        if (name.Length != NameOf(0).Length)
            return null;
        var digits = name.AsSpan(NamePrefix.Length, NameDigits);
        if (!int.TryParse(digits, NumberStyles.None, null, out int number))
            return null;
        return name == NameOf(number) ? number : null;
    }

    public void Seal() => _isSealed = true;

    /// <summary>A sync is about to take all that has been written.</summary>
    public void ClearChanges()
    {
        HasNewRecords = false;
        HasNewMarks = false;
    }

    public RecordPlace Append(ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        Invariant.Check(!_isSealed, "a record is appended to a sealed log");
        var place = new RecordPlace(number, EndBytes, bundle.Length);

        Span<byte> header = stackalloc byte[HeaderBytes];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[LengthAt..], bundle.Length);
        BinaryPrimitives.WriteInt64LittleEndian(header[ArrivedAt..], arrivedMs);
        BinaryPrimitives.WriteUInt32LittleEndian(header[BundleCrcAt..], Checksums.Crc32C(bundle));
        BinaryPrimitives.WriteUInt32LittleEndian(header[HeaderCheckAt..], HeaderCheck(header, place.Offset));
        file.Write(place.Offset + HeaderBytes, bundle);
        file.Write(place.Offset, header);

        EndBytes += HeaderBytes + bundle.Length;
        HeldBytes += HeaderBytes + bundle.Length;
        HasNewRecords = true;
        return place;
    }

    /// <summary>Says whether the record is sound.</summary>
    public bool TryRead(RecordPlace place, ByteBuffer buffer, out long arrivedMs, out ReadOnlyMemory<byte> bundle)
    {
        var record = buffer.Resize(HeaderBytes + place.Bytes);
        int readBytes = file.Read(place.Offset, record);
        bundle = buffer.Memory[HeaderBytes..];
        arrivedMs = BinaryPrimitives.ReadInt64LittleEndian(record[ArrivedAt..]);
        if (readBytes != record.Length || !IsHeader(record, place.Offset))
            return false;
        uint storedCrc = BinaryPrimitives.ReadUInt32LittleEndian(record[BundleCrcAt..]);
        return storedCrc == Checksums.Crc32C(bundle.Span);
    }

    public void Release(RecordPlace place)
    {
        HeldBytes -= HeaderBytes + place.Bytes;
        HasNewMarks = true;
        try
        {
            file.Write(place.Offset + MarkAt, [Released]);
        }
        catch (IOException)
        {
            // The worst that follows is a second copy after a restart.
        }
    }

    /// <summary>Finds the records that are held, and the offsets of those that are damaged.</summary>
    public void Scan(ByteBuffer buffer, RecordHandler found, Action<int> damaged)
    {
        Invariant.Check(!_isSealed && EndBytes == 0, "a log is scanned after it has been used");
        Seal();
        EndBytes = (int)Math.Min(file.Length, int.MaxValue);

        int offset = 0;
        while (offset < EndBytes)
        {
            bool hasHeader = TryReadHeader(offset, out var place, out bool isReleased);
            if (!hasHeader)
            {
                damaged(offset);
                offset = NextHeader(offset + 1, buffer);
                continue;
            }

            offset += HeaderBytes + place.Bytes;
            if (!isReleased)
                Recover(place, buffer, found, damaged);
        }

        Invariant.Check(HeldBytes >= 0 && HeldBytes <= EndBytes, "a log holds more than its size, or less than none");
    }

    private void Recover(RecordPlace place, ByteBuffer buffer, RecordHandler found, Action<int> damaged)
    {
        HeldBytes += HeaderBytes + place.Bytes;
        bool isSound = TryRead(place, buffer, out long arrivedMs, out var bundle);
        if (isSound)
        {
            found(place, arrivedMs, bundle);
            return;
        }

        damaged(place.Offset);
        Release(place);
    }

    /// <summary>Says whether a sound header is there, whose record ends within the log.</summary>
    private bool TryReadHeader(int offset, out RecordPlace place, out bool isReleased)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        int readBytes = file.Read(offset, header);
        int bundleBytes = BinaryPrimitives.ReadInt32LittleEndian(header[LengthAt..]);
        place = new(number, offset, bundleBytes);
        isReleased = header[MarkAt] == Released;
        if (readBytes != HeaderBytes || !IsHeader(header, offset))
            return false;
        return bundleBytes >= 0 && bundleBytes <= EndBytes - offset - HeaderBytes;
    }

    // The check depends on the place, so a record inside some payload is never taken for one of the file's.
    private uint HeaderCheck(ReadOnlySpan<byte> header, int offset) =>
        Checksums.Crc32C(header[..HeaderCheckAt]) ^ (uint)offset ^ ((uint)number * NumberMultiplier);

    private bool IsHeader(ReadOnlySpan<byte> bytes, int offset)
    {
        if (bytes.Length < HeaderBytes || !bytes.StartsWith(Magic))
            return false;
        uint storedCheck = BinaryPrimitives.ReadUInt32LittleEndian(bytes[HeaderCheckAt..]);
        return storedCheck == HeaderCheck(bytes, offset);
    }

    /// <summary>The offset of the next sound header, or the log's end.</summary>
    private int NextHeader(int from, ByteBuffer buffer)
    {
        for (long start = from; start < EndBytes; start += SearchStrideBytes)
        {
            // Windows overlap by a header, so that none is missed at an edge.
            var window = buffer.Resize(SearchStrideBytes + HeaderBytes);
            int readBytes = file.Read(start, window);
            if (FindHeader(window[..readBytes], (int)start) is int offset)
                return offset;
        }

        return EndBytes;
    }

    private int? FindHeader(ReadOnlySpan<byte> window, int windowOffset)
    {
        int at = 0;
        while (true)
        {
            int skippedBytes = window[at..].IndexOf(Magic);
            if (skippedBytes < 0)
                return null;
            at += skippedBytes;
            if (IsHeader(window[at..], windowOffset + at))
                return windowOffset + at;
            at++;
        }
    }
}
