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
    private readonly List<FolderChange> _unsyncedChanges = [];
    private Dictionary<string, SimulatedFile> _folder = [];
    private Dictionary<string, SimulatedFile> _syncedFolder = [];

    private delegate void FolderChange(Dictionary<string, SimulatedFile> folder);

    public long CapacityBytes { get; set; } = long.MaxValue;

    /// <summary>
    /// How many more changes the disk makes before it throws a <see cref="PowerCutException"/>, or null for no cut.
    /// </summary>
    public int? ChangesUntilCut { get; set; }

    /// <summary>If set, every write is safe at once, which saves keeping what it replaced.</summary>
    public bool IsPerfect { get; init; }

    public long UsedBytes => _folder.Values.Sum(file => file.Length);

    public IReadOnlyList<string> List() => [.. _folder.Keys.Order(StringComparer.Ordinal)];

    public IDiskFile Open(string name)
    {
        if (_folder.TryGetValue(name, out var existing))
            return existing;

        var created = new SimulatedFile(this);
        ChangeFolder(folder => folder[name] = created);
        return created;
    }

    public void Rename(string name, string newName)
    {
        if (!_folder.TryGetValue(name, out var file))
            throw new IOException($"{name}: no such file");

        ChangeFolder(folder =>
        {
            folder.Remove(name);
            folder[newName] = file;
        });
    }

    public void Delete(string name) => ChangeFolder(folder => folder.Remove(name));

    public void SyncFolder()
    {
        CountChange();
        _syncedFolder = new(_folder);
        _unsyncedChanges.Clear();
    }

    /// <summary>Leaves the disk as it is found when the power is back.</summary>
    public void CutPower()
    {
        ChangesUntilCut = null;
        foreach (var change in _unsyncedChanges)
        {
            bool isKept = _random.Coin();
            if (isKept)
                change(_syncedFolder);
        }

        _folder = new(_syncedFolder);
        _unsyncedChanges.Clear();

        // The files draw in the order of their names. Where changes were lost, one file may have two.
        var files = List().Select(name => _folder[name]);
        foreach (var file in files.Distinct())
            file.LoseUnsynced(_random);
    }

    /// <summary>Comes before each change, and cuts the power if it is time.</summary>
    internal void CountChange()
    {
        if (ChangesUntilCut is null)
            return;
        ChangesUntilCut--;
        if (ChangesUntilCut < 0)
            throw new PowerCutException();
    }

    private void ChangeFolder(FolderChange change)
    {
        CountChange();
        change(_folder);
        _unsyncedChanges.Add(change);
    }
}
