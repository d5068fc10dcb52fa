using Fsw.BundleAgent.Store;

namespace Fsw.Ground.Inspecting;

/// <summary>
/// A folder that a running daemon may have. Nothing in it is made, changed or synced, and it is not claimed, so the
/// daemon never notices. A write is refused as a failed disk would refuse it.
/// </summary>
internal sealed class ReadOnlyFolder(string path) : IDisk
{
    public IReadOnlyList<string> List() =>
        [.. Directory.GetFiles(path).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];

    public long BytesOf(string name) =>
        new FileInfo(Path.Combine(path, name)) is { Exists: true } file ? file.Length : 0;

    public IDiskFile Open(string name)
    {
        // A pipe has no length, and opening it would wait for a writer.
        if (BytesOf(name) == 0)
            return new ReadOnlyFile(Stream.Null);

        const FileShare WithAnyone = FileShare.ReadWrite | FileShare.Delete;
        return new ReadOnlyFile(new FileStream(Path.Combine(path, name), FileMode.Open, FileAccess.Read, WithAnyone));
    }

    public void Rename(string name, string newName) => throw Refusal();

    public void Delete(string name) => throw Refusal();

    public void SyncFolder() => throw Refusal();

    private static IOException Refusal() => new("the folder is only being read");

    private sealed class ReadOnlyFile(Stream content) : IDiskFile
    {
        public long Length => content.Length;

        public int Read(long offset, Span<byte> buffer)
        {
            content.Position = offset;
            return content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }

        public void Write(long offset, ReadOnlySpan<byte> bytes) => throw Refusal();

        public void Truncate(long length) => throw Refusal();

        public void Sync() => throw Refusal();

        public void Dispose() => content.Dispose();
    }
}
