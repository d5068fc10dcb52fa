using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// Memory for incomplete blocks. One with a gap waits a round trip, and a round trip to Mars holds gigabytes, so those
/// that have waited longest spill to files. Nothing in them has been acknowledged, so the files are never synced.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A block has a buffer or a file, never both. It is in the list exactly when it has a buffer.</item>
/// <item>The bytes allocated are the capacity of the blocks' buffers and the free ones.</item>
/// <item>After a write they are within the limit, unless the block just written is all that is left.</item>
/// </list>
/// A file that fails loses its block, and breaks none of these.
/// </remarks>
internal sealed class BlockBuffers
{
    private const string FilePrefix = "bundles-part-";

    // Above this share of the limit a buffer is taken over, since a new one would soon make garbage of another.
    private const double TakeOverShare = 0.8;

    private readonly IDisk _disk;
    private readonly long _maxBytes;

    // The one that was written longest ago is first.
    private readonly LinkedList<PartialBlock> _inMemory = [];
    private readonly Stack<ByteBuffer> _free = [];
    private long _allocatedBytes;
    private long _lastFileNumber;

    /// <summary>Deletes the files that an earlier run left.</summary>
    public BlockBuffers(IDisk disk, long maxBytes)
    {
        _disk = disk;
        _maxBytes = maxBytes;
        foreach (string name in disk.List())
        {
            if (name.StartsWith(FilePrefix, StringComparison.Ordinal))
                disk.Delete(name);
        }
    }

    /// <summary>Says whether the block is still sound. If so, it is in memory.</summary>
    public bool TryWrite(PartialBlock block, int offset, ReadOnlySpan<byte> data)
    {
        var buffer = block.Buffer;
        if (buffer is null)
            buffer = Load(block);
        else
            _inMemory.Remove(block.Node);
        _inMemory.AddLast(block.Node);

        Grow(buffer, offset + data.Length);
        data.CopyTo(buffer.Span[offset..]);
        if (_allocatedBytes > _maxBytes)
            Shrink(buffer);
        return !block.IsLost;
    }

    public void Free(PartialBlock block)
    {
        if (block.Buffer is not null)
        {
            var buffer = Detach(block);
            _free.Push(buffer);
        }

        DeleteFile(block);
        block.IsLost = false;
    }

    private static string FileName(PartialBlock block) => FilePrefix + block.FileNumber;

    private void Grow(ByteBuffer buffer, int length)
    {
        int oldCapacity = buffer.Capacity;
        buffer.Resize(Math.Max(length, buffer.Length));
        _allocatedBytes += buffer.Capacity - oldCapacity;
    }

    /// <summary>Lets buffers go to the collector: first the free ones, and then those of the oldest blocks.</summary>
    private void Shrink(ByteBuffer justWritten)
    {
        while (_allocatedBytes > _maxBytes && (_free.Count > 0 || _inMemory.Count > 1))
        {
            var dropped = TakeUsedBuffer();
            Invariant.Check(dropped != justWritten, "the block that is being written loses its buffer");
            _allocatedBytes -= dropped.Capacity;
        }

        bool isAlone = _free.Count == 0 && _inMemory.Count == 1;
        Invariant.Check(!isAlone || _allocatedBytes == justWritten.Capacity, "LTP's memory has been miscounted");
    }

    /// <summary>Gives the block a buffer, with what its file held if it had one.</summary>
    private ByteBuffer Load(PartialBlock block)
    {
        Invariant.Check(block.Node.List is null, "a block without a buffer is listed as in memory");
        bool takesOver = _allocatedBytes > _maxBytes * TakeOverShare && _inMemory.Count > 0;
        ByteBuffer buffer;
        if (_free.Count > 0 || takesOver)
            buffer = TakeUsedBuffer();
        else
            buffer = new();
        buffer.Clear();
        block.Buffer = buffer;

        if (block.FileNumber != PartialBlock.NoFile)
        {
            ReadFile(block, buffer);
            DeleteFile(block);
        }

        return buffer;
    }

    /// <summary>A free buffer, or failing that the oldest block's, which spills to a file.</summary>
    private ByteBuffer TakeUsedBuffer()
    {
        if (_free.Count > 0)
            return _free.Pop();
        var oldest = _inMemory.First!.Value;
        WriteFile(oldest);
        return Detach(oldest);
    }

    private ByteBuffer Detach(PartialBlock block)
    {
        var buffer = block.Buffer;
        Invariant.Check(buffer is not null && block.Node.List == _inMemory, "a block that is not in memory leaves it");
        block.Buffer = null;
        _inMemory.Remove(block.Node);
        return buffer;
    }

    private void ReadFile(PartialBlock block, ByteBuffer buffer)
    {
        try
        {
            using var file = _disk.Open(FileName(block));
            Grow(buffer, (int)file.Length);
            file.Read(0, buffer.Span);
        }
        catch (IOException)
        {
            block.IsLost = true;
        }
    }

    private void WriteFile(PartialBlock block)
    {
        Invariant.Check(block.FileNumber == PartialBlock.NoFile, "a block is both in memory and in a file");
        _lastFileNumber++;
        block.FileNumber = _lastFileNumber;
        try
        {
            using var file = _disk.Open(FileName(block));
            file.Write(0, block.Buffer!.Span);
        }
        catch (IOException)
        {
            block.IsLost = true;
            DeleteFile(block);
        }
    }

    private void DeleteFile(PartialBlock block)
    {
        if (block.FileNumber == PartialBlock.NoFile)
            return;
        try
        {
            _disk.Delete(FileName(block));
        }
        catch (IOException)
        {
            // The next start deletes it.
        }

        block.FileNumber = PartialBlock.NoFile;
    }
}
