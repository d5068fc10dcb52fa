using Fsw.BundleAgent.Store;

namespace Fsw.Daemon.Host;

/// <summary>A real folder in which some files are made so that only their owner can read them.</summary>
/// <param name="prefix">What the names of those files start with.</param>
internal sealed class PrivateFilesDisk(IDisk disk, string folder, string prefix) : IDisk
{
    public IReadOnlyList<string> List() => disk.List();

    public IDiskFile Open(string name)
    {
        string path = Path.Combine(folder, name);
        if (name.StartsWith(prefix, StringComparison.Ordinal) && !File.Exists(path))
            CreatePrivate(path);
        return disk.Open(name);
    }

    public void Rename(string name, string newName) => disk.Rename(name, newName);

    public void Delete(string name) => disk.Delete(name);

    public void SyncFolder() => disk.SyncFolder();

    private static void CreatePrivate(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            new FileStream(path, options).Dispose();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException(error.Message, error);
        }
    }
}
