using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;

namespace Fsw.Testbed.Simulation;

/// <summary>A file on a <see cref="SimulatedDisk"/>. It remembers each change until that is synced.</summary>
internal sealed class SimulatedFile(SimulatedDisk disk) : IDiskFile
{
    // At a power cut, one in this many of the changes that were not synced leaves no trace.
    private const int ChangesPerLoss = 3;

    private readonly List<Change> _unsynced = [];

    private MemoryStream Bytes { get; } = new();

    public long Length => Bytes.Length;

    public int Read(long offset, Span<byte> buffer)
    {
        Bytes.Position = offset;
        return Bytes.Read(buffer);
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        disk.CountChange();
        int fittingBytes = (int)Math.Clamp(RoomBytesFrom(offset), 0, bytes.Length);
        var fitting = bytes[..fittingBytes];
        if (!disk.IsPerfect)
        {
            byte[] replaced = Copy(offset, fittingBytes);
            _unsynced.Add(new(offset, fitting.ToArray(), replaced, Length));
        }

        Put(offset, fitting);
        if (fittingBytes < bytes.Length)
            throw new IOException("No space left on device");
    }

    public void Truncate(long length)
    {
        disk.CountChange();
        byte[] removed = Copy(length, Length - length);
        _unsynced.Add(new(length, Written: null, removed, Length));
        Bytes.SetLength(length);
    }

    public void Sync()
    {
        disk.CountChange();
        _unsynced.Clear();
    }

    public void Dispose() { }

    /// <summary>Goes back to the last sync, and then makes some of the later changes again, whole or torn.</summary>
    public void LoseUnsynced(SeededRandom random)
    {
        foreach (var change in Enumerable.Reverse(_unsynced))
            Undo(change);

        foreach (var change in _unsynced)
        {
            bool isLost = random.OneIn(ChangesPerLoss);
            if (!isLost)
                RedoOrTear(change, random);
        }

        _unsynced.Clear();
    }

    private void Undo(Change change)
    {
        Bytes.SetLength(change.OldLength);
        Put(change.Offset, change.Old);
    }

    private void RedoOrTear(Change change, SeededRandom random)
    {
        if (change.Written is not { } written)
        {
            Bytes.SetLength(change.Offset);
            return;
        }

        bool isWhole = random.Coin();
        if (isWhole)
        {
            Put(change.Offset, written);
            return;
        }

        int tear = random.Below(written.Length + 1);
        bool keepsFront = random.Coin();
        if (keepsFront)
            Put(change.Offset, written.AsSpan(..tear));
        else
            Put(change.Offset + tear, written.AsSpan(tear..));
    }

    private long RoomBytesFrom(long offset)
    {
        if (disk.CapacityBytes == long.MaxValue)
            return int.MaxValue;
        long freeBytes = Math.Max(0, disk.CapacityBytes - disk.UsedBytes);
        return freeBytes + Length - offset;
    }

    /// <summary>As much of a range as the file has.</summary>
    private byte[] Copy(long offset, long count)
    {
        long presentBytes = Math.Min(count, Length - offset);
        byte[] copy = new byte[Math.Clamp(presentBytes, 0, int.MaxValue)];
        Read(offset, copy);
        return copy;
    }

    private void Put(long offset, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;
        Bytes.Position = offset;
        Bytes.Write(bytes);
    }

    /// <summary>All that it takes to undo a change, and to make it again.</summary>
    /// <param name="Written">Null for a truncation at the offset.</param>
    /// <param name="Old">The bytes that it replaced or removed.</param>
    private readonly record struct Change(long Offset, byte[]? Written, byte[] Old, long OldLength);
}
