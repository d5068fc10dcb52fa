namespace Fsw.UserInput;

/// <summary>Writes the files that users name.</summary>
public static class OutputFile
{
    /// <summary>Replaces a file in one step, so that a failure leaves the old one whole.</summary>
    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException($"{path}: it is a folder, expected the name of a file to write");

        // A device can be written, but must not be replaced.
        string fullPath = Path.GetFullPath(path);
        if (IsDevice(fullPath))
            WriteInPlace(fullPath, content);
        else
            Replace(fullPath, content);
    }

    // /dev/shm is a folder of ordinary files.
    private static bool IsDevice(string fullPath) =>
        fullPath.StartsWith("/dev/", StringComparison.Ordinal)
        && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static void WriteInPlace(string fullPath, ReadOnlySpan<byte> content)
    {
        using var device = new FileStream(fullPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        device.Write(content);
    }

    private static void Replace(string fullPath, ReadOnlySpan<byte> content)
    {
        string draftPath = $"{fullPath}.{Environment.ProcessId}.tmp";
        Directory.CreateDirectory(Path.GetDirectoryName(fullPath)!);
        try
        {
            using (var draft = new FileStream(draftPath, FileMode.Create, FileAccess.Write))
            {
                draft.Write(content);
                draft.Flush(flushToDisk: true);
            }

            File.Move(draftPath, fullPath, overwrite: true);
        }
        finally
        {
            File.Delete(draftPath);
        }
    }
}
