using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Store;

namespace Fsw.Testbed.Simulation;

/// <summary>The power has gone in the middle of a disk operation. No flight code may catch this.</summary>
public sealed class PowerCutException() : Exception("The power has been cut.");

/// <summary>
/// A disk that keeps only its promises. At a power cut each write that was not synced is lost, kept, or torn at any
/// byte, and the changes to the folder that were not synced are each kept or lost. Its settings add further faults.
/// </summary>
public sealed class SimulatedDisk(ulong seed = 1) : IDisk
{
    public const int SectorBytes = 4096;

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

    /// <summary>If set, a change counts towards the cut only while this is true.</summary>
    public Func<bool>? CountsChanges { get; set; }

    /// <summary>If set, every write is safe at once, which saves keeping what it replaced.</summary>
    public bool IsPerfect { get; init; }

    /// <summary>
    /// If set, a cut may spoil the whole of any sector that has a change not yet synced, with the bytes in it that
    /// were synced before.
    /// </summary>
    public bool DamagesSectors { get; set; }

    /// <summary>
    /// How many of the next syncs fail. As on Linux, what a file's failed sync was to store may never reach the disk,
    /// though it can still be read for a time, and though a later sync succeeds.
    /// </summary>
    public int SyncsToFail { get; set; }

    /// <summary>While set, the disk is read-only.</summary>
    public bool RefusesWrites { get; set; }

    /// <summary>While set, no file can be read, and the folder cannot be listed.</summary>
    public bool FailsReads { get; set; }

    /// <summary>The files that cannot be opened. They can still be replaced or deleted.</summary>
    public ISet<string> UnreadableNames { get; } = new HashSet<string>();

    /// <summary>Is called in each sync before anything is safe, so that a scenario can let time pass there.</summary>
    public Action? Syncing { get; set; }

    public int FailedSyncs { get; private set; }

    public int DamagedSectors { get; private set; }

    public long UsedBytes => _folder.Values.Sum(file => file.Length);

    public IReadOnlyList<string> List()
    {
        CheckReadable();
        return Names();
    }

    public IDiskFile Open(string name)
    {
        if (UnreadableNames.Contains(name))
            throw new IOException($"{name}: Input/output error");
        if (_folder.TryGetValue(name, out var existing))
            return existing;

        var created = new SimulatedFile(this, _random);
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
        bool succeeds = BeginSync();
        if (!succeeds)
            throw InputOutputError();
        _syncedFolder = new(_folder);
        _unsyncedChanges.Clear();
    }

    /// <summary>Inverts one byte of a file, for good. Does nothing if there is no such file.</summary>
    public void Damage(string name) => _folder.GetValueOrDefault(name)?.InvertAByte();

    /// <summary>Deletes a file for good, whatever other faults the disk has. That syncs the folder.</summary>
    public void Lose(string name)
    {
        _folder.Remove(name);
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
        var files = Names().Select(name => _folder[name]);
        foreach (var file in files.Distinct())
            DamagedSectors += file.LoseUnsynced();
    }

    internal static IOException InputOutputError() => new("Input/output error");

    internal void CheckReadable()
    {
        if (FailsReads)
            throw InputOutputError();
    }

    /// <summary>Comes before each write, and before each change to the folder.</summary>
    internal void BeginChange()
    {
        if (RefusesWrites)
            throw new IOException("Read-only file system");
        CountChange();
    }

    /// <summary>Says whether the sync is to succeed.</summary>
    internal bool BeginSync()
    {
        Syncing?.Invoke();
        CountChange();
        if (SyncsToFail == 0)
            return true;

        SyncsToFail--;
        FailedSyncs++;
        return false;
    }

    private string[] Names() => [.. _folder.Keys.Order(StringComparer.Ordinal)];

    /// <summary>Cuts the power if it is time.</summary>
    private void CountChange()
    {
        if (ChangesUntilCut is null || CountsChanges?.Invoke() == false)
            return;
        ChangesUntilCut--;
        if (ChangesUntilCut < 0)
            throw new PowerCutException();
    }

    private void ChangeFolder(FolderChange change)
    {
        BeginChange();
        change(_folder);
        _unsyncedChanges.Add(change);
    }
}
