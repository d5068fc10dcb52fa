using Fsw.BundleAgent.Store;

namespace Fsw.Daemon.Commanding;

/// <summary>
/// The disk on which commands leave their effects. No file is replaced while a command is unrecorded, since a restart
/// would then keep its effect, and run it again.
/// </summary>
internal sealed class RecordFirstDisk(IDisk disk, CommandHistory history) : IDisk
{
    public IReadOnlyList<string> List() => disk.List();

    public IDiskFile Open(string name) => disk.Open(name);

    public void Rename(string name, string newName)
    {
        bool isRecorded = history.TryStore();
        if (!isRecorded)
            throw new IOException("the command counter cannot be stored");
        disk.Rename(name, newName);
    }

    public void Delete(string name) => disk.Delete(name);

    public void SyncFolder() => disk.SyncFolder();
}
