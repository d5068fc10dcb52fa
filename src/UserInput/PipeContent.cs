namespace Fsw.UserInput;

/// <summary>
/// Keeps what a pipe or a device gives, since that can be read only once. A little stays in memory, and more goes to a
/// temporary file that has no name.
/// </summary>
internal static class PipeContent
{
    private const int MaxBytesInMemory = 32 << 20;
    private const int ChunkBytes = 1 << 16;

    public static Stream Of(Stream pipe, string path, int maxBytes)
    {
        Stream kept = new MemoryStream();
        try
        {
            byte[] chunk = new byte[ChunkBytes];
            for (int readBytes = pipe.Read(chunk); readBytes > 0; readBytes = pipe.Read(chunk))
            {
                long totalBytes = kept.Position + readBytes;
                if (totalBytes > maxBytes)
                    throw InputLimits.Refusal(path, maxBytes, "bytes");
                if (totalBytes > MaxBytesInMemory && kept is MemoryStream held)
                {
                    kept = TemporaryFile();
                    held.WriteTo(kept);
                }

                kept.Write(chunk, 0, readBytes);
            }

            kept.Position = 0;
            return kept;
        }
        catch (Exception error)
        {
            kept.Dispose();
            if (error is not (IOException or UnauthorizedAccessException))
                throw;
            throw new IOException($"{path}: it cannot be read, or kept in the folder TMPDIR: {error.Message}", error);
        }
    }

    private static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);

        // Without a name it goes with the process, however that ends.
        File.Delete(path);
        return file;
    }
}
