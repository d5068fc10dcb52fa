using System.Buffers;
using Fsw.BundleAgent.Store;

namespace Fsw.Testbed.Bundles;

/// <summary>
/// A disk that costs next to nothing, for the nodes around the one that is measured. Its pages are used again.
/// </summary>
public sealed class MemoryDisk : IDisk
{
    private const int PageBytes = Units.BytesPerMib;
    private const int MaxPooledPages = 1024;

    private readonly ArrayPool<byte> _pages = ArrayPool<byte>.Create(PageBytes, MaxPooledPages);
    private readonly Dictionary<string, PagedFile> _files = [];

    bool IDisk.DamagesSectors => false;

    public IReadOnlyList<string> List() => [.. _files.Keys];

    public IDiskFile Open(string name)
    {
        if (_files.TryGetValue(name, out var existing))
            return existing;
        var created = new PagedFile(_pages);
        _files[name] = created;
        return created;
    }

    public void Rename(string name, string newName)
    {
        Delete(newName);
        if (!_files.Remove(name, out var file))
            throw new IOException($"{name}: no such file");
        _files[newName] = file;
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

        private long CapacityBytes => (long)_pages.Count * PageBytes;

        public int Read(long offset, Span<byte> buffer)
        {
            int count = (int)Math.Clamp(Length - offset, 0, buffer.Length);
            int done = 0;
            while (done < count)
            {
                var part = PartOfPage(offset + done, count - done);
                part.CopyTo(buffer[done..]);
                done += part.Length;
            }

            return count;
        }

        public void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            long oldLength = Length;
            Length = Math.Max(Length, offset + bytes.Length);
            while (CapacityBytes < Length)
                _pages.Add(pool.Rent(PageBytes));

            // A page that is used again still holds what it did, and a gap in a file must read as zeros.
            Clear(oldLength, offset);

            int done = 0;
            while (done < bytes.Length)
            {
                var part = PartOfPage(offset + done, bytes.Length - done);
                bytes.Slice(done, part.Length).CopyTo(part);
                done += part.Length;
            }
        }

        public void Truncate(long length)
        {
            if (length > Length)
                Write(length, []);
            Length = length;
            while (CapacityBytes - PageBytes >= length)
            {
                pool.Return(_pages[^1]);
                _pages.RemoveAt(_pages.Count - 1);
            }
        }

        public void Sync() { }

        public void Dispose() { }

        private void Clear(long from, long to)
        {
            while (from < to)
            {
                var part = PartOfPage(from, to - from);
                part.Clear();
                from += part.Length;
            }
        }

        /// <summary>As much of a range as lies in the page where it starts.</summary>
        private Span<byte> PartOfPage(long offset, long maxBytes)
        {
            byte[] page = _pages[(int)(offset / PageBytes)];
            int start = (int)(offset % PageBytes);
            int length = (int)Math.Min(maxBytes, PageBytes - start);
            return page.AsSpan(start, length);
        }
    }
}
