using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// The store's format version, and serial numbers that no restart repeats. A neighbour would take a bundle or an LTP
/// session with a repeated number for one that it has. Two slots are written in turn, each in a sector of its own, so a
/// power cut spoils only one.
/// </summary>
internal sealed class SerialFile : IDisposable
{
    public const string Name = "bundles.head";
    public const int FormatVersion = 1;

    // A slot has the version, the count up to which numbers are reserved, and the CRC of both.
    private const int ReservedAt = 4;
    private const int CrcAt = 12;
    private const int SlotBytes = 16;
    private const int SecondSlotAt = LogFile.SectorBytes;

    // Where the first release had the second slot.
    private const int EarlierSlotAt = 512;

    // How many numbers one write reserves.
    private const long BatchSize = 1 << 16;

    // A new store starts its count at random, up to this.
    private const int MaxFirstCount = 1 << 26;

    private readonly IDisk _disk;
    private IDiskFile? _file;
    private long _next;
    private long _reservedUntil;
    private int _slotToWrite;

    /// <param name="seed">Chooses where a new store starts, so that it is unlikely to repeat a wiped one.</param>
    public SerialFile(IDisk disk, ulong seed)
    {
        _disk = disk;
        var (first, second) = ReadSlots(disk);
        bool hasSoundSlot = first + second > 0;
        if (hasSoundSlot)
        {
            // The slot that cannot be read may have been the newer one.
            _next = Math.Max(first, second) + BatchSize;
        }
        else
        {
            _next = 1 + new SeededRandom(seed).Below(MaxFirstCount);
        }

        _reservedUntil = _next;
        _slotToWrite = first > second ? 1 : 0;
    }

    /// <summary>From 1 to 2^32 - 1, which is what ION can hold.</summary>
    public uint Next()
    {
        if (_next == _reservedUntil)
            Reserve();
        uint serial = (uint)(1 + (_next % uint.MaxValue));
        _next++;
        return serial;
    }

    public void Dispose() => _file?.Dispose();

    private static (long First, long Second) ReadSlots(IDisk disk)
    {
        var names = disk.List();
        if (!names.Contains(Name))
            return (0, 0);

        using var file = disk.Open(Name);
        long first = Math.Max(ReadSlot(file, 0), ReadSlot(file, EarlierSlotAt));
        long second = ReadSlot(file, SecondSlotAt);
        return (first, second);
    }

    /// <summary>Gives 0 for a slot that is missing or damaged.</summary>
    private static long ReadSlot(IDiskFile file, int offset)
    {
        Span<byte> slot = stackalloc byte[SlotBytes];
        int readBytes = file.Read(offset, slot);
        uint storedCrc = BinaryPrimitives.ReadUInt32LittleEndian(slot[CrcAt..]);
        if (readBytes < SlotBytes || storedCrc != Checksums.Crc32C(slot[..CrcAt]))
            return 0;

        int version = BinaryPrimitives.ReadInt32LittleEndian(slot);
        if (version != FormatVersion)
            throw new InvalidDataException($"{Name}: the bundle store has format {version}, expected {FormatVersion}");
        return BinaryPrimitives.ReadInt64LittleEndian(slot[ReservedAt..]);
    }

    /// <summary>
    /// Both slots get their space at once, so that a disk that fills later can still be emptied. Gives the offset.
    /// </summary>
    private static int ClaimSecondSlot(IDiskFile file)
    {
        try
        {
            if (file.Length < SecondSlotAt + SlotBytes)
                file.Write(SecondSlotAt, stackalloc byte[SlotBytes]);
            return SecondSlotAt;
        }
        catch (IOException) when (file.Length >= EarlierSlotAt + SlotBytes)
        {
            // The first release has filled the disk.
            return EarlierSlotAt;
        }
    }

    private void Reserve()
    {
        long reservedUntil = _next + BatchSize;
        Span<byte> slot = stackalloc byte[SlotBytes];
        BinaryPrimitives.WriteInt32LittleEndian(slot, FormatVersion);
        BinaryPrimitives.WriteInt64LittleEndian(slot[ReservedAt..], reservedUntil);
        BinaryPrimitives.WriteUInt32LittleEndian(slot[CrcAt..], Checksums.Crc32C(slot[..CrcAt]));
        _file ??= _disk.Open(Name);
        int secondSlotAt = ClaimSecondSlot(_file);
        _file.Write(_slotToWrite == 0 ? 0 : secondSlotAt, slot);
        _file.Sync();
        _disk.SyncFolder();

        _reservedUntil = reservedUntil;
        _slotToWrite = 1 - _slotToWrite;
    }
}
