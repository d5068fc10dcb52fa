namespace Fsw.UserInput;

public static class OutputFile
{
    /// <summary>Replaces a file in one step, so that a failure leaves the old one whole.</summary>
    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException($"{path}: it is a folder, expected the name of a file to write");
        string full = Path.GetFullPath(path),
            draft = $"{full}.{Environment.ProcessId}.tmp";
        if (
            full.StartsWith("/dev/", StringComparison.Ordinal)
            && !full.StartsWith("/dev/shm/", StringComparison.Ordinal)
        )
        {
            // A device can be written, but must not be replaced. /dev/shm is a folder of ordinary files.
            using var device = new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            device.Write(content);
            return;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(full)!);
        try
        {
            using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write))
            {
                file.Write(content);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, full, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
