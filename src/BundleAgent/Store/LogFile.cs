using System.Buffers.Binary;
using System.Globalization;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

internal delegate void RecordHandler(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bundle);

/// <summary>One file of records, which are only appended, and then marked as released. docs/dtn.md has the layout.</summary>
internal sealed class LogFile(int number, IDiskFile file)
{
    public const int HeaderBytes = 25;

    private const int MarkAt = 24;

    // Four bits from a held record's 0, so that no single flipped bit releases one.
    private const byte Released = 0xA5;

    public int Number => number;

    public IDiskFile File => file;

    public int EndBytes { get; private set; }

    /// <summary>The size of the records that are not released.</summary>
    public int HeldBytes { get; private set; }

    public bool HasNewRecords { get; set; }

    public bool HasNewMarks { get; set; }

    private static ReadOnlySpan<byte> Magic => [0xFB, (byte)'B', (byte)'R', SerialFile.FormatVersion];

    public static string NameOf(int number) => $"bundles-{number:D10}.log";

    public static int? NumberOf(string name) =>
        name.Length == NameOf(0).Length
        && int.TryParse(name.AsSpan(8, 10), NumberStyles.None, null, out int number)
        && name == NameOf(number)
            ? number
            : null;

    public RecordPlace Append(ReadOnlySpan<byte> bundle, long arrivedMs)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[4..], bundle.Length);
        BinaryPrimitives.WriteInt64LittleEndian(header[8..], arrivedMs);
        BinaryPrimitives.WriteUInt32LittleEndian(header[16..], Checksums.Crc32C(bundle));
        BinaryPrimitives.WriteUInt32LittleEndian(header[20..], HeaderCheck(header, EndBytes));
        file.Write(EndBytes + HeaderBytes, bundle);
        file.Write(EndBytes, header);
        var place = new RecordPlace(number, EndBytes, bundle.Length);
        (EndBytes, HeldBytes, HasNewRecords) = (
            EndBytes + HeaderBytes + bundle.Length,
            HeldBytes + HeaderBytes + bundle.Length,
            true
        );
        return place;
    }

    /// <summary>Says whether the record is sound.</summary>
    public bool TryRead(RecordPlace place, ByteBuffer buffer, out long arrivedMs, out ReadOnlyMemory<byte> bundle)
    {
        var record = buffer.Resize(HeaderBytes + place.Bytes);
        bool isWhole = file.Read(place.Offset, record) == record.Length;
        bundle = buffer.Memory[HeaderBytes..];
        arrivedMs = BinaryPrimitives.ReadInt64LittleEndian(record[8..]);
        return isWhole
            && IsHeader(record, place.Offset)
            && BinaryPrimitives.ReadUInt32LittleEndian(record[16..]) == Checksums.Crc32C(bundle.Span);
    }

    public void Release(RecordPlace place)
    {
        (HeldBytes, HasNewMarks) = (HeldBytes - HeaderBytes - place.Bytes, true);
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
        EndBytes = (int)Math.Min(file.Length, int.MaxValue);
        Span<byte> header = stackalloc byte[HeaderBytes];
        for (int offset = 0; offset < EndBytes; )
        {
            int bytes =
                file.Read(offset, header) == HeaderBytes && IsHeader(header, offset)
                    ? BinaryPrimitives.ReadInt32LittleEndian(header[4..])
                    : -1;
            if (bytes < 0 || bytes > EndBytes - offset - HeaderBytes)
            {
                damaged(offset);
                offset = NextHeader(offset + 1, buffer);
                continue;
            }

            var place = new RecordPlace(number, offset, bytes);
            offset += HeaderBytes + bytes;
            if (header[MarkAt] == Released)
                continue;
            HeldBytes += HeaderBytes + bytes;
            if (TryRead(place, buffer, out long arrivedMs, out var bundle))
            {
                found(place, arrivedMs, bundle);
                continue;
            }

            damaged(place.Offset);
            Release(place);
        }
    }

    // The check depends on the place, so a record inside some payload is never taken for one of the file's.
    private uint HeaderCheck(ReadOnlySpan<byte> header, int offset) =>
        Checksums.Crc32C(header[..20]) ^ (uint)offset ^ ((uint)number * 0x9E3779B1);

    private bool IsHeader(ReadOnlySpan<byte> bytes, int offset) =>
        bytes.Length >= HeaderBytes
        && bytes.StartsWith(Magic)
        && BinaryPrimitives.ReadUInt32LittleEndian(bytes[20..]) == HeaderCheck(bytes, offset);

    private int NextHeader(int from, ByteBuffer buffer)
    {
        const int StrideBytes = 1 << 16;
        for (long start = from; start < EndBytes; start += StrideBytes)
        {
            var window = buffer.Resize(StrideBytes + HeaderBytes);
            window = window[..file.Read(start, window)];
            for (int at = 0; window[at..].IndexOf(Magic) is >= 0 and var ahead; at++)
            {
                at += ahead;
                if (IsHeader(window[at..], (int)start + at))
                    return (int)start + at;
            }
        }

        return EndBytes;
    }
}
