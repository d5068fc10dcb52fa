using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The bytes of a block that is being received. <see cref="BlockBuffers"/> looks after them.</summary>
internal sealed class PartialBlock
{
    public const long NoFile = 0;

    public PartialBlock() => Node = new(this);

    /// <summary>Its place in the list of the blocks in memory.</summary>
    public LinkedListNode<PartialBlock> Node { get; }

    /// <summary>Null before its first byte, and while it is on disk.</summary>
    public ByteBuffer? Buffer { get; set; }

    public long FileNumber { get; set; } = NoFile;

    /// <summary>Whether the disk failed to keep it.</summary>
    public bool IsLost { get; set; }

    public bool IsFree => Buffer is null && FileNumber == NoFile && !IsLost;
}
