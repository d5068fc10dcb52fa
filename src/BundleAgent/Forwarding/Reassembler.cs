using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Ltp;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>
/// Puts fragments together at their destination (RFC 9171 section 5.9). They are released only when the whole bundle
/// is durable.
/// </summary>
internal sealed class Reassembler(FragmentWorkspace workspace)
{
    private readonly Dictionary<BundleId, PartialBundle> _partials = [];

    /// <summary>Whether a bundle has all its fragments and the disk has failed to take it.</summary>
    public bool HasStalled { get; private set; }

    /// <summary>Takes a durable fragment that has reached its destination.</summary>
    public void Add(in StoredBundle stored)
    {
        bool isSound = workspace.Reader.TryRead(stored);
        if (!isSound)
            return;

        var fragment = workspace.Reader.Bundle;
        var primary = fragment.Primary;
        var id = new BundleId(primary.Source, primary.CreatedMs, primary.Sequence, primary.WholeBytes);
        if (!_partials.TryGetValue(id, out var partial))
        {
            partial = new((int)primary.WholeBytes);
            _partials[id] = partial;
        }

        partial.Fragments.Add(stored);
        partial.Cover(fragment);
        ReassembleIfComplete(id, partial);
    }

    /// <summary>Filters the fragments, and tries again each reassembly that has stalled.</summary>
    public void Filter(BundleFilter keeps)
    {
        HasStalled = false;
        foreach (var (id, partial) in _partials)
        {
            partial.Fragments.Filter(keeps);
            if (partial.Fragments.Count == 0)
                _partials.Remove(id);
            else
                ReassembleIfComplete(id, partial);
        }
    }

    private void ReassembleIfComplete(BundleId id, PartialBundle partial)
    {
        if (!partial.IsComplete)
            return;
        bool isReassembled = TryReassemble(partial);
        if (isReassembled)
            _partials.Remove(id);
    }

    private bool TryReassemble(PartialBundle partial)
    {
        byte[] payload = new byte[partial.WholeBytes];
        var firstPlace = GatherPayload(partial, payload);
        if (!partial.IsComplete || firstPlace is null)
            return false;

        bool isSound = workspace.Store.TryRead(firstPlace.Value, new(), out long arrivedMs, out var firstBytes);
        if (!isSound)
            return false;

        var firstFragment = new Bundle().Read(firstBytes);
        bool isRetained = workspace.TryRetainWhole(firstFragment, payload, arrivedMs);
        if (!isRetained)
        {
            HasStalled = true;
            return false;
        }

        workspace.Store.WhenDurable(isDurable => Settle(partial, isDurable));
        return true;
    }

    /// <summary>Copies each fragment into the payload, and gives the place of one that starts it.</summary>
    private RecordPlace? GatherPayload(PartialBundle partial, byte[] payload)
    {
        RecordPlace? firstPlace = null;
        bool TryCopy(ref StoredBundle stored)
        {
            bool isSound = workspace.Reader.TryRead(stored);
            if (!isSound)
                return false;
            var fragment = workspace.Reader.Bundle;
            int offset = (int)fragment.Primary.FragmentOffset;
            fragment.Payload.Span.CopyTo(payload.AsSpan(offset));
            partial.Cover(fragment);
            if (offset == 0)
                firstPlace = stored.Place;
            return true;
        }

        // A fragment may have expired or been damaged since it was counted.
        partial.Covered.Clear();
        partial.Fragments.Filter(TryCopy);
        return firstPlace;
    }

    private void Settle(PartialBundle partial, bool wholeIsDurable)
    {
        while (partial.Fragments.Count > 0)
        {
            var fragment = partial.Fragments.TakeFirst();
            if (wholeIsDurable)
                workspace.Store.Release(fragment.Place);
            else
                Add(fragment);
        }
    }

    /// <summary>What the fragments of one bundle have in common.</summary>
    private readonly record struct BundleId(Endpoint Source, long CreatedMs, ulong Sequence, long WholeBytes);

    private sealed class PartialBundle(int wholeBytes)
    {
        public int WholeBytes => wholeBytes;

        public BundleQueue Fragments { get; } = new();

        /// <summary>The parts of the payload that the fragments hold.</summary>
        public ByteRanges Covered { get; } = new();

        public bool IsComplete => Covered.Covers(wholeBytes);

        public void Cover(Bundle fragment)
        {
            int offset = (int)fragment.Primary.FragmentOffset;
            Covered.Add(offset, offset + fragment.Payload.Length);
        }
    }
}
