using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;
using static Fsw.Testbed.Simulation.SimulatedDisk;

namespace Fsw.Testbed.Simulation;

/// <summary>
/// A file on a <see cref="SimulatedDisk"/>. It has the bytes that a read gives, those that are safe, and each change
/// since the last sync.
/// </summary>
internal sealed class SimulatedFile(SimulatedDisk disk, SeededRandom random) : IDiskFile
{
    // At a power cut, one in this many of the changes that were not synced leaves no trace.
    private const int ChangesPerLoss = 3;

    private readonly List<Change> _unsynced = [];

    // Whether a failed sync has left bytes in the cache that no sync will store.
    private bool _hasDroppedSectors;

    private MemoryStream Cached { get; } = new();

    private MemoryStream Safe { get; } = new();

    public long Length => Cached.Length;

    public int Read(long offset, Span<byte> buffer)
    {
        disk.CheckReadable();
        Cached.Position = offset;
        return Cached.Read(buffer);
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        disk.BeginChange();
        int fittingBytes = (int)Math.Clamp(RoomBytesFrom(offset), 0, bytes.Length);
        var fitting = bytes[..fittingBytes];
        if (!disk.IsPerfect)
            _unsynced.Add(new(offset, fitting.ToArray()));

        Put(Cached, offset, fitting);
        if (fittingBytes < bytes.Length)
            throw new IOException("No space left on device");
    }

    public void Truncate(long length)
    {
        disk.BeginChange();
        if (!disk.IsPerfect)
            _unsynced.Add(new(length, Written: null));
        Cached.SetLength(length);
    }

    public void Sync()
    {
        bool succeeds = disk.BeginSync();
        if (!disk.IsPerfect)
            WriteBack(succeeds);
        if (!succeeds)
            throw InputOutputError();
    }

    public void Dispose() { }

    /// <summary>
    /// Goes back to what is safe, and then makes some of the later changes again, whole or torn. Gives the number of
    /// sectors that it damaged.
    /// </summary>
    public int LoseUnsynced()
    {
        if (_unsynced.Count == 0 && !_hasDroppedSectors)
            return 0;

        foreach (var change in _unsynced)
        {
            bool isLost = random.OneIn(ChangesPerLoss);
            if (!isLost)
                RedoOrTear(change);
        }

        int damagedSectors = disk.DamagesSectors ? DamageDirtySectors() : 0;
        Cached.SetLength(0);
        Put(Cached, 0, BytesOf(Safe));
        _unsynced.Clear();
        _hasDroppedSectors = false;
        return damagedSectors;
    }

    public void InvertAByte()
    {
        if (Length == 0)
            return;

        int offset = random.Below((int)Length);
        BytesOf(Cached)[offset] ^= byte.MaxValue;
        if (offset < Safe.Length)
            BytesOf(Safe)[offset] ^= byte.MaxValue;
    }

    private static Span<byte> BytesOf(MemoryStream stream) => stream.GetBuffer().AsSpan(0, (int)stream.Length);

    /// <summary>As much of a sector as there is.</summary>
    private static Span<byte> SectorOf(MemoryStream stream, int sector)
    {
        var bytes = BytesOf(stream);
        int start = Math.Min(sector * SectorBytes, bytes.Length);
        return bytes.Slice(start, Math.Min(SectorBytes, bytes.Length - start));
    }

    private static void Put(MemoryStream stream, long offset, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;
        stream.Position = offset;
        stream.Write(bytes);
    }

    /// <summary>Stores the dirty sectors, or if the sync fails only some. Either way none is dirty after.</summary>
    private void WriteBack(bool succeeds)
    {
        foreach (var truncation in _unsynced.Where(change => change.Written is null))
            Safe.SetLength(Math.Min(Safe.Length, truncation.Offset));
        Safe.SetLength(Length);

        foreach (int sector in DirtySectors())
        {
            bool isStored = succeeds || random.Coin();
            if (isStored)
                SectorOf(Cached, sector).CopyTo(SectorOf(Safe, sector));
            else
                Drop(sector);
        }

        _unsynced.Clear();
    }

    // The kernel now takes the page for clean, so it may evict it at any time.
    private void Drop(int sector)
    {
        _hasDroppedSectors = true;
        bool isEvicted = random.Coin();
        if (isEvicted)
            SectorOf(Safe, sector).CopyTo(SectorOf(Cached, sector));
    }

    private SortedSet<int> DirtySectors()
    {
        SortedSet<int> sectors = [];
        foreach (var (offset, written) in _unsynced)
        {
            if (written is { Length: 0 })
                continue;

            // A truncation within a sector rewrites that sector.
            long lastByte = offset + (written?.Length ?? 0) - 1;
            for (long sector = offset / SectorBytes; sector * SectorBytes <= lastByte; sector++)
                sectors.Add((int)sector);
        }

        return sectors;
    }

    private int DamageDirtySectors()
    {
        int damagedSectors = 0;
        foreach (int sector in DirtySectors())
        {
            var bytes = SectorOf(Safe, sector);
            bool isHit = random.Coin();
            if (!isHit || bytes.IsEmpty)
                continue;

            damagedSectors++;
            bool isZeroed = random.Coin();
            if (isZeroed)
                bytes.Clear();
            else
                RandomBytes.Draw(random, bytes.Length).CopyTo(bytes);
        }

        return damagedSectors;
    }

    private void RedoOrTear(Change change)
    {
        if (change.Written is not { } written)
        {
            Safe.SetLength(change.Offset);
            return;
        }

        bool isWhole = random.Coin();
        if (isWhole)
        {
            Put(Safe, change.Offset, written);
            return;
        }

        int tear = random.Below(written.Length + 1);
        bool keepsFront = random.Coin();
        if (keepsFront)
            Put(Safe, change.Offset, written.AsSpan(..tear));
        else
            Put(Safe, change.Offset + tear, written.AsSpan(tear..));
    }

    private long RoomBytesFrom(long offset)
    {
        if (disk.CapacityBytes == long.MaxValue)
            return int.MaxValue;
        long freeBytes = Math.Max(0, disk.CapacityBytes - disk.UsedBytes);
        return freeBytes + Length - offset;
    }

    /// <param name="Written">Null for a truncation at the offset.</param>
    private readonly record struct Change(long Offset, byte[]? Written);
}
