using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>The buffers that fragmentation and reassembly share, since each grows to a whole bundle's size.</summary>
/// <param name="retain">
/// Stores a bundle made from others, with the time at which they arrived, and says whether it could.
/// </param>
internal sealed class FragmentWorkspace(BundleStore store, Func<ReadOnlyMemory<byte>, long, bool> retain)
{
    private readonly BundleWriter _writer = new();
    private readonly ByteBuffer _made = new();

    public BundleStore Store => store;

    public RecordReader Reader { get; } = new(store);

    /// <summary>Stores a part of the bundle that was last read.</summary>
    public bool TryRetainFragment(int offset, int count)
    {
        _made.Clear();
        _writer.Fragment(_made, Reader.Bundle, offset, count);
        return retain(_made.Memory, Reader.ArrivedMs);
    }

    public bool TryRetainWhole(Bundle firstFragment, ReadOnlySpan<byte> payload, long arrivedMs)
    {
        _made.Clear();
        _writer.Reassemble(_made, firstFragment, payload);
        return retain(_made.Memory, arrivedMs);
    }
}
