using System.Buffers.Binary;
using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

internal delegate void RecordHandler(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bundle);

/// <summary>
/// One file of records, and of the marks that release them. Both are only appended. docs/dtn.md has the layout.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A log is either made in this run and appended to, or found on the disk and scanned once.</item>
/// <item>Only marks are appended to a sealed log. A scan seals it, since it may end in a torn record.</item>
/// <item>A sector with a record that a sync has taken is never written again, since a power cut can spoil all of a
/// sector that is being written. What follows starts in the next sector, after a gap of zeros.</item>
/// <item>The records that are held lie within the log, and do not overlap.</item>
/// </list>
/// What the file holds is input: damage is reported, and breaks none of these.
/// </remarks>
/// <param name="leavesGaps">False on a disk that spoils no sector, where a gap would only waste room.</param>
internal sealed class LogFile(int number, IDiskFile file, bool leavesGaps)
{
    public const int HeaderBytes = 25;

    /// <summary>The most that a disk is taken to write at once. Its own sectors may be smaller.</summary>
    public const int SectorBytes = 4096;

    // No log that the store writes comes near this, and a sum of two offsets below it cannot overflow.
    private const int MaxEndBytes = int.MaxValue / 2;

    // Where a header's fields start, after the magic.
    private const int LengthAt = 4;
    private const int ArrivedAt = 8;
    private const int BundleCrcAt = 16;
    private const int HeaderCheckAt = 20;
    private const int MarkAt = 24;

    // The first release wrote this into a record to release it. A mark has it too, so that release passes over one.
    private const byte Released = 0xA5;

    // Spreads the log's number over the bits of the header's check.
    private const uint NumberMultiplier = 0x9E3779B1;

    // How much is read at a time in the search for a header after damage.
    private const int SearchStrideBytes = 1 << 16;

    private const string NamePrefix = "bundles-";
    private const int NameDigits = 10;

    private bool _isSealed;
    private bool _isLastSectorClosed;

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

    /// <summary>Where the next record or mark goes.</summary>
    public int NextOffset => leavesGaps && _isLastSectorClosed ? SectorEnd(EndBytes) : EndBytes;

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
        _isLastSectorClosed |= HasNewRecords;
        HasNewRecords = false;
        HasNewMarks = false;
    }

    public RecordPlace Append(ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        Invariant.Check(!_isSealed, "a record is appended to a sealed log");
        var place = new RecordPlace(number, NextOffset, bundle.Length);
        file.Write(place.Offset + HeaderBytes, bundle);
        WriteHeader(place, arrivedMs, Checksums.Crc32C(bundle), mark: 0);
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

    /// <summary>Appends a mark: a header with no bundle, which has the record's offset in place of a time.</summary>
    public void Release(RecordPlace place)
    {
        HeldBytes -= HeaderBytes + place.Bytes;
        HasNewMarks = true;
        if (EndBytes > MaxEndBytes)
            return;
        try
        {
            WriteHeader(new(number, NextOffset, Bytes: 0), place.Offset, bundleCrc: 0, Released);
        }
        catch (IOException)
        {
            // The worst that follows is a second copy after a restart.
        }
    }

    /// <summary>Finds the records that are held, and the offsets of those that are damaged.</summary>
    /// <param name="found">Throws an <see cref="InvalidDataException"/> for a record that is no bundle.</param>
    public void Scan(ByteBuffer buffer, RecordHandler found, Action<int> damaged)
    {
        Invariant.Check(!_isSealed && EndBytes == 0, "a log is scanned after it has been used");
        Seal();
        _isLastSectorClosed = true;
        EndBytes = (int)Math.Min(file.Length, int.MaxValue);

        var (records, releasedOffsets) = ReadHeaders(buffer, damaged);
        records.RemoveAll(record => releasedOffsets.Contains(record.Offset));
        HeldBytes = records.Sum(record => HeaderBytes + record.Bytes);
        foreach (var place in records)
            Recover(place, buffer, found, damaged);
        Invariant.Check(HeldBytes >= 0 && HeldBytes <= EndBytes, "a log holds more than its size, or less than none");
    }

    private static int SectorEnd(int offset) => (offset + SectorBytes - 1) / SectorBytes * SectorBytes;

    private void WriteHeader(RecordPlace place, long arrivedMs, uint bundleCrc, byte mark)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[LengthAt..], place.Bytes);
        BinaryPrimitives.WriteInt64LittleEndian(header[ArrivedAt..], arrivedMs);
        BinaryPrimitives.WriteUInt32LittleEndian(header[BundleCrcAt..], bundleCrc);
        BinaryPrimitives.WriteUInt32LittleEndian(header[HeaderCheckAt..], HeaderCheck(header, place.Offset));
        header[MarkAt] = mark;
        file.Write(place.Offset, header);

        EndBytes = place.Offset + HeaderBytes + place.Bytes;
        _isLastSectorClosed = false;
    }

    private (List<RecordPlace> Records, HashSet<long> ReleasedOffsets) ReadHeaders(
        ByteBuffer buffer,
        Action<int> damaged
    )
    {
        List<RecordPlace> records = [];
        HashSet<long> releasedOffsets = [];
        Span<byte> header = stackalloc byte[HeaderBytes];
        int offset = 0;
        while (offset < EndBytes)
        {
            if (ReadHeader(offset, header) is not { } place)
            {
                offset = SkipGapOrDamage(offset, buffer, damaged);
                continue;
            }

            // The zeros of a later gap can complete a torn mark, but for its last byte. It must not count then, since
            // the start that found its record held may have dropped that record's copy.
            bool hasReleasedByte = header[MarkAt] == Released;
            if (place.Bytes == 0 && hasReleasedByte)
                releasedOffsets.Add(BinaryPrimitives.ReadInt64LittleEndian(header[ArrivedAt..]));
            else if (place.Bytes > 0 && !hasReleasedByte)
                records.Add(place);

            // A torn record may reach beyond the file's end. A mark that was put inside it would never be found.
            offset += HeaderBytes + place.Bytes;
            EndBytes = Math.Max(EndBytes, offset);
        }

        return (records, releasedOffsets);
    }

    /// <summary>Null unless a sound header is there.</summary>
    private RecordPlace? ReadHeader(int offset, Span<byte> header)
    {
        int readBytes = file.Read(offset, header);
        if (readBytes != HeaderBytes || !IsHeader(header, offset))
            return null;

        int bundleBytes = BinaryPrimitives.ReadInt32LittleEndian(header[LengthAt..]);
        bool isPossible = bundleBytes >= 0 && bundleBytes <= MaxEndBytes - offset;
        return isPossible ? new RecordPlace(number, offset, bundleBytes) : null;
    }

    /// <summary>Gives the offset at which to go on.</summary>
    private int SkipGapOrDamage(int offset, ByteBuffer buffer, Action<int> damaged)
    {
        int gapBytes = offset < MaxEndBytes ? SectorEnd(offset) - offset : 0;
        var gap = buffer.Resize(gapBytes);
        int readBytes = file.Read(offset, gap);
        bool isGap = gapBytes > 0 && readBytes == gapBytes && !gap.ContainsAnyExcept((byte)0);
        if (isGap)
            return offset + gapBytes;

        damaged(offset);
        return NextHeader(offset + 1, buffer);
    }

    private void Recover(RecordPlace place, ByteBuffer buffer, RecordHandler found, Action<int> damaged)
    {
        bool isTaken = TryHandOver(place, buffer, found);
        if (isTaken)
            return;

        damaged(place.Offset);
        Release(place);
    }

    private bool TryHandOver(RecordPlace place, ByteBuffer buffer, RecordHandler found)
    {
        bool isSound = TryRead(place, buffer, out long arrivedMs, out var bundle);
        if (!isSound)
            return false;
        try
        {
            found(place, arrivedMs, bundle);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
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
