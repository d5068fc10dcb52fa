using System.Buffers;
using Fsw.BundleAgent.Store;

namespace Fsw.Testbed.Bundles;

/// <summary>A disk that costs next to nothing, for the nodes around the one that is measured. Its pages are used again.</summary>
public sealed class MemoryDisk : IDisk
{
    private const int PageBytes = 1 << 20;

    private readonly ArrayPool<byte> _pages = ArrayPool<byte>.Create(PageBytes, 1024);
    private readonly Dictionary<string, PagedFile> _files = [];

    public IReadOnlyList<string> List() => [.. _files.Keys];

    public IDiskFile Open(string name) => _files.TryGetValue(name, out var file) ? file : _files[name] = new(_pages);

    public void Rename(string name, string newName)
    {
        Delete(newName);
        _files[newName] = _files.Remove(name, out var file) ? file : throw new IOException($"{name}: no such file");
    }

    public void Delete(string name)
    {
        if (_files.Remove(name, out var file))
            file.Truncate(0);
    }

    public void SyncFolder() { }

    private sealed class PagedFile(ArrayPool<byte> pool) : IDiskFile
    {
        private readonly List<byte[]> _pages = [];

        public long Length { get; private set; }

        public int Read(long offset, Span<byte> buffer)
        {
            int count = (int)Math.Clamp(Length - offset, 0, buffer.Length);
            for (int done = 0; done < count; done += Part(offset + done, count - done).Length)
                Part(offset + done, count - done).CopyTo(buffer[done..]);
            return count;
        }

        public void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            long before = Length;
            Length = Math.Max(Length, offset + bytes.Length);
            while ((long)_pages.Count * PageBytes < Length)
                _pages.Add(pool.Rent(PageBytes));
            for (; before < offset; before += Part(before, offset - before).Length)
                Part(before, offset - before).Clear();
            for (int done = 0; done < bytes.Length; )
            {
                var part = Part(offset + done, bytes.Length - done);
                bytes.Slice(done, part.Length).CopyTo(part);
                done += part.Length;
            }
        }

        public void Truncate(long length)
        {
            if (length > Length)
                Write(length, []);
            for (Length = length; (long)(_pages.Count - 1) * PageBytes >= length; _pages.RemoveAt(_pages.Count - 1))
                pool.Return(_pages[^1]);
        }

        public void Sync() { }

        public void Dispose() { }

        private Span<byte> Part(long offset, long mostBytes) =>
            _pages[(int)(offset / PageBytes)]
                .AsSpan((int)(offset % PageBytes), (int)Math.Min(mostBytes, PageBytes - (offset % PageBytes)));
    }
}
