using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;

namespace Fsw.Testbed.Simulation;

/// <summary>The power has gone in the middle of a disk operation. No flight code may catch this.</summary>
public sealed class PowerCutException() : Exception("The power has been cut.");

/// <summary>
/// A disk that keeps only its promises. At a power cut each write that was not synced is lost, kept, or torn at any
/// byte, and the changes to the folder that were not synced are each kept or lost.
/// </summary>
public sealed class SimulatedDisk(ulong seed = 1) : IDisk
{
    private readonly SeededRandom _random = new(seed);
    private readonly List<Action<Dictionary<string, Content>>> _unsyncedNames = [];
    private Dictionary<string, Content> _names = [];
    private Dictionary<string, Content> _syncedNames = [];

    public long CapacityBytes { get; set; } = long.MaxValue;

    /// <summary>How many more changes the disk makes before it throws a <see cref="PowerCutException"/>, or null for no cut.</summary>
    public int? ChangesUntilCut { get; set; }

    /// <summary>If set, every write is safe at once, which saves keeping what it replaced.</summary>
    public bool IsPerfect { get; init; }

    public long UsedBytes => _names.Values.Sum(content => content.Bytes.Length);

    public IReadOnlyList<string> List() => [.. _names.Keys.Order(StringComparer.Ordinal)];

    public IDiskFile Open(string name)
    {
        if (!_names.TryGetValue(name, out var content))
        {
            content = new(this);
            ChangeNames(names => names[name] = content);
        }

        return content;
    }

    public void Rename(string name, string newName)
    {
        var content = _names.GetValueOrDefault(name) ?? throw new IOException($"{name}: no such file");
        ChangeNames(names =>
        {
            names.Remove(name);
            names[newName] = content;
        });
    }

    public void Delete(string name) => ChangeNames(names => names.Remove(name));

    public void SyncFolder()
    {
        CountChange();
        _syncedNames = new(_names);
        _unsyncedNames.Clear();
    }

    /// <summary>Leaves the disk as it is found when the power is back.</summary>
    public void CutPower()
    {
        ChangesUntilCut = null;
        foreach (var change in _unsyncedNames.Where(_ => _random.Coin()))
            change(_syncedNames);
        _names = new(_syncedNames);
        _unsyncedNames.Clear();
        foreach (
            var content in _names
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => entry.Value)
                .Distinct()
        )
        {
            content.LoseUnsynced(_random);
        }
    }

    private void ChangeNames(Action<Dictionary<string, Content>> change)
    {
        CountChange();
        change(_names);
        _unsyncedNames.Add(change);
    }

    private void CountChange()
    {
        if (--ChangesUntilCut < 0)
            throw new PowerCutException();
    }

    private sealed class Content(SimulatedDisk disk) : IDiskFile
    {
        // Each entry can be undone, and done again. One without new bytes is a truncation.
        private readonly List<(long Offset, byte[]? New, byte[] Old, long OldLength)> _unsynced = [];

        public MemoryStream Bytes { get; } = new();

        public long Length => Bytes.Length;

        public int Read(long offset, Span<byte> buffer)
        {
            Bytes.Position = offset;
            return Bytes.Read(buffer);
        }

        public void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            disk.CountChange();
            long roomBytes =
                disk.CapacityBytes == long.MaxValue
                    ? int.MaxValue
                    : Math.Max(0, disk.CapacityBytes - disk.UsedBytes) + Length - offset;
            var fitting = bytes[..(int)Math.Clamp(roomBytes, 0, bytes.Length)];
            if (!disk.IsPerfect)
                _unsynced.Add((offset, fitting.ToArray(), Copy(offset, fitting.Length), Length));
            Put(offset, fitting);
            if (fitting.Length < bytes.Length)
                throw new IOException("No space left on device");
        }

        public void Truncate(long length)
        {
            disk.CountChange();
            _unsynced.Add((length, null, Copy(length, Length - length), Length));
            Bytes.SetLength(length);
        }

        public void Sync()
        {
            disk.CountChange();
            _unsynced.Clear();
        }

        public void Dispose() { }

        public void LoseUnsynced(SeededRandom random)
        {
            foreach (var (offset, _, old, oldLength) in Enumerable.Reverse(_unsynced))
            {
                Bytes.SetLength(oldLength);
                Put(offset, old);
            }

            foreach (var (offset, written, _, _) in _unsynced.Where(_ => !random.OneIn(3)))
            {
                if (written is null)
                    Bytes.SetLength(offset);
                else if (random.Coin())
                    Put(offset, written);
                else if (random.Below(written.Length + 1) is var tear && random.Coin())
                    Put(offset, written.AsSpan(..tear));
                else
                    Put(offset + tear, written.AsSpan(tear..));
            }

            _unsynced.Clear();
        }

        private byte[] Copy(long offset, long count)
        {
            byte[] old = new byte[Math.Clamp(Math.Min(count, Length - offset), 0, int.MaxValue)];
            Read(offset, old);
            return old;
        }

        private void Put(long offset, ReadOnlySpan<byte> bytes)
        {
            if (bytes.IsEmpty)
                return;
            Bytes.Position = offset;
            Bytes.Write(bytes);
        }
    }
}
