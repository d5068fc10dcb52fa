using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// The store's format version, and serial numbers that no restart repeats. A neighbour would take a bundle or an LTP
/// session with a repeated number for one that it has. Two slots are written in turn, so a torn write spoils only one.
/// </summary>
internal sealed class SerialFile : IDisposable
{
    public const string Name = "bundles.head";
    public const int FormatVersion = 1;

    private const int SlotBytes = 16;
    private const int SlotSpacing = 512;
    private const long Batch = 1 << 16;

    private readonly IDisk _disk;
    private IDiskFile? _file;
    private long _next;
    private long _reservedUntil;
    private int _slotToWrite;

    /// <param name="seed">Chooses where a new store starts, so that it is unlikely to repeat one that was wiped.</param>
    public SerialFile(IDisk disk, ulong seed)
    {
        _disk = disk;
        long first = 0,
            second = 0;
        if (disk.List().Contains(Name))
        {
            using var file = disk.Open(Name);
            (first, second) = (ReadSlot(file, 0), ReadSlot(file, 1));
        }

        // The slot that cannot be read may have been the newer one.
        _reservedUntil = _next =
            first + second > 0 ? Math.Max(first, second) + Batch : 1 + new SeededRandom(seed).Below(1 << 26);
        _slotToWrite = first > second ? 1 : 0;
    }

    /// <summary>From 1 to 2^32 - 1, which is what ION can hold.</summary>
    public uint Next()
    {
        if (_next == _reservedUntil)
            Reserve();
        return (uint)(1 + (_next++ % uint.MaxValue));
    }

    public void Dispose() => _file?.Dispose();

    private static long ReadSlot(IDiskFile file, int index)
    {
        Span<byte> slot = stackalloc byte[SlotBytes];
        if (
            file.Read(index * SlotSpacing, slot) < SlotBytes
            || Checksums.Crc32C(slot[..12]) != BinaryPrimitives.ReadUInt32LittleEndian(slot[12..])
        )
        {
            return 0;
        }

        int version = BinaryPrimitives.ReadInt32LittleEndian(slot);
        return version == FormatVersion
            ? BinaryPrimitives.ReadInt64LittleEndian(slot[4..])
            : throw new InvalidDataException(
                $"{Name}: the bundle store has format {version}, expected {FormatVersion}"
            );
    }

    private void Reserve()
    {
        Span<byte> slot = stackalloc byte[SlotBytes];
        BinaryPrimitives.WriteInt32LittleEndian(slot, FormatVersion);
        BinaryPrimitives.WriteInt64LittleEndian(slot[4..], _next + Batch);
        BinaryPrimitives.WriteUInt32LittleEndian(slot[12..], Checksums.Crc32C(slot[..12]));
        _file ??= _disk.Open(Name);

        // Both slots get their space at once, so that a disk that fills later can still be emptied.
        if (_file.Length < SlotSpacing + SlotBytes)
            _file.Write(SlotSpacing, stackalloc byte[SlotBytes]);
        _file.Write(_slotToWrite * SlotSpacing, slot);
        _file.Sync();
        _disk.SyncFolder();
        (_reservedUntil, _slotToWrite) = (_next + Batch, 1 - _slotToWrite);
    }
}
