using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The bytes of a block that is being received.</summary>
internal sealed class PartialBlock
{
    public PartialBlock() => Use = new(this);

    public LinkedListNode<PartialBlock> Use { get; }

    /// <summary>Null before its first byte, and while it is on disk.</summary>
    public ByteBuffer? Buffer { get; set; }

    /// <summary>The number of its file, or 0.</summary>
    public long File { get; set; }

    /// <summary>Whether the disk failed to keep it.</summary>
    public bool IsLost { get; set; }
}

/// <summary>
/// Memory for incomplete blocks. One with a gap waits a round trip, and a round trip to Mars holds gigabytes, so those
/// that have waited longest go to files. Nothing in them has been acknowledged, so the files are never synced.
/// </summary>
internal sealed class BlockBuffers
{
    private const string Prefix = "bundles-part-";

    private readonly IDisk _disk;
    private readonly long _mostBytes;
    private readonly LinkedList<PartialBlock> _inMemory = [];
    private readonly Stack<ByteBuffer> _free = [];
    private long _allocatedBytes;
    private long _lastFile;

    public BlockBuffers(IDisk disk, long mostBytes)
    {
        (_disk, _mostBytes) = (disk, mostBytes);
        foreach (string name in disk.List().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
            disk.Delete(name);
    }

    /// <summary>Says whether the block is still sound. If so, it is in memory.</summary>
    public bool TryWrite(PartialBlock block, int offset, ReadOnlySpan<byte> data)
    {
        if (block.Buffer is null)
            Load(block);
        else
            _inMemory.Remove(block.Use);
        _inMemory.AddLast(block.Use);
        var buffer = block.Buffer!;
        Grow(buffer, offset + data.Length);
        data.CopyTo(buffer.Span[offset..]);
        while (_allocatedBytes > _mostBytes && (_free.Count > 0 || _inMemory.Count > 1))
            _allocatedBytes -= (_free.Count > 0 ? _free.Pop() : Park(_inMemory.First!.Value)).Capacity;
        return !block.IsLost;
    }

    public void Free(PartialBlock block)
    {
        if (block.Buffer is not null)
            _free.Push(Detach(block));
        DeleteFile(block);
        block.IsLost = false;
    }

    private void Grow(ByteBuffer buffer, int length)
    {
        _allocatedBytes -= buffer.Capacity;
        buffer.Resize(Math.Max(length, buffer.Length));
        _allocatedBytes += buffer.Capacity;
    }

    private ByteBuffer Detach(PartialBlock block)
    {
        (var buffer, block.Buffer) = (block.Buffer!, null);
        _inMemory.Remove(block.Use);
        return buffer;
    }

    private void Load(PartialBlock block)
    {
        // Near the limit a buffer is taken over, since a new one would soon make garbage of another.
        var buffer = block.Buffer =
            _free.Count > 0 ? _free.Pop()
            : _allocatedBytes > _mostBytes * 0.8 && _inMemory.First is { } oldest ? Park(oldest.Value)
            : new();
        buffer.Clear();
        if (block.File == 0)
            return;
        try
        {
            using var file = _disk.Open(Prefix + block.File);
            Grow(buffer, (int)file.Length);
            file.Read(0, buffer.Span);
        }
        catch (IOException)
        {
            block.IsLost = true;
        }

        DeleteFile(block);
    }

    private ByteBuffer Park(PartialBlock block)
    {
        try
        {
            using var file = _disk.Open(Prefix + (block.File = ++_lastFile));
            file.Write(0, block.Buffer!.Span);
        }
        catch (IOException)
        {
            block.IsLost = true;
            DeleteFile(block);
        }

        return Detach(block);
    }

    private void DeleteFile(PartialBlock block)
    {
        try
        {
            if (block.File != 0)
                _disk.Delete(Prefix + block.File);
        }
        catch (IOException)
        {
            // The next start deletes it.
        }

        block.File = 0;
    }
}
