using Fsw.BundleAgent.Store;

namespace Fsw.Storage;

/// <summary>Whole files on a disk that may lose power.</summary>
public static class DiskFiles
{
    private const string DraftSuffix = ".draft";

    /// <summary>Null if there is no such file.</summary>
    /// <exception cref="InvalidDataException">The file is larger than <paramref name="maxBytes"/>.</exception>
    public static byte[]? ReadAll(this IDisk disk, string name, int maxBytes)
    {
        if (!disk.List().Contains(name))
            return null;

        using var file = disk.Open(name);
        if (file.Length > maxBytes)
            throw new InvalidDataException($"it has {file.Length:N0} bytes, limit {maxBytes:N0}");

        byte[] bytes = new byte[file.Length];
        int readBytes = file.Read(0, bytes);
        return bytes[..readBytes];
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
