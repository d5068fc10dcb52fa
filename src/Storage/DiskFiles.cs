using Fsw.BundleAgent.Store;

namespace Fsw.Daemon.Storage;

/// <summary>Whole files on a disk that may lose power.</summary>
internal static class DiskFiles
{
    public const string DraftSuffix = ".draft";

    /// <summary>Null if there is no such file.</summary>
    public static byte[]? ReadAll(this IDisk disk, string name, int mostBytes)
    {
        if (!disk.List().Contains(name))
            return null;
        using var file = disk.Open(name);
        if (file.Length > mostBytes)
            throw new InvalidDataException($"it has {file.Length:N0} bytes, limit {mostBytes:N0}");
        byte[] bytes = new byte[file.Length];
        return bytes[..file.Read(0, bytes)];
    }

    /// <summary>Once this returns the new content is safe, and until then the old content is.</summary>
    public static void Replace(this IDisk disk, string name, ReadOnlySpan<byte> content)
    {
        string draft = name + DraftSuffix;
        try
        {
            using var file = disk.Open(draft);
            file.Truncate(0);
            file.Write(0, content);
            file.Sync();
        }
        catch (IOException)
        {
            disk.Delete(draft);
            throw;
        }

        disk.Rename(draft, name);
        disk.SyncFolder();
    }
}
