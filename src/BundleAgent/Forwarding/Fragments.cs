using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Ltp;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>Splits bundles and puts them together. What is replaced is released only when its replacement is durable.</summary>
/// <param name="keep">Stores a bundle made from others, with the time at which they arrived, and says whether it could.</param>
internal sealed class Fragments(BundleStore store, Func<ReadOnlyMemory<byte>, long, bool> keep)
{
    private readonly Dictionary<
        (Endpoint Source, long CreatedMs, ulong Sequence, long WholeBytes),
        Partial
    > _partials = [];
    private readonly RecordReader _reader = new(store);
    private readonly BundleWriter _writer = new();
    private readonly ByteBuffer _made = new();

    /// <summary>Whether a bundle has all its fragments and the disk has failed to take it.</summary>
    public bool HasStalled { get; private set; }

    /// <param name="giveBack">Gets the bundle again if its fragments do not become durable.</param>
    public bool TrySplit(StoredBundle stored, int payloadBytes, Action<StoredBundle> giveBack)
    {
        if (!_reader.TryRead(stored))
            return true;
        var bundle = _reader.Bundle;
        if (bundle.Payload.Length <= payloadBytes)
            return false;
        for (int offset = 0; offset < bundle.Payload.Length; offset += payloadBytes)
        {
            _made.Clear();
            _writer.Fragment(_made, bundle, offset, Math.Min(payloadBytes, bundle.Payload.Length - offset));
            if (!keep(_made.Memory, _reader.ArrivedMs))
                return false;
        }

        store.WhenDurable(isDurable =>
        {
            if (isDurable)
                store.Release(stored.Place);
            else
                giveBack(stored);
        });
        return true;
    }

    /// <summary>Takes a durable fragment that has reached its destination.</summary>
    public void Add(in StoredBundle stored)
    {
        if (!_reader.TryRead(stored))
            return;
        var primary = _reader.Bundle.Primary;
        var key = (primary.Source, primary.CreatedMs, primary.Sequence, primary.WholeBytes);
        if (!_partials.TryGetValue(key, out var partial))
            _partials[key] = partial = new((int)primary.WholeBytes);
        partial.Pieces.Add(stored);
        partial.Held.Add((int)primary.FragmentOffset, (int)primary.FragmentOffset + _reader.Bundle.Payload.Length);
        if (partial.Held.Covers(partial.WholeBytes) && TryJoin(partial))
            _partials.Remove(key);
    }

    public void Sift(BundleFilter keeps)
    {
        HasStalled = false;
        foreach (var (key, partial) in _partials)
        {
            partial.Pieces.Sift(keeps);
            if (partial.Pieces.Count == 0 || (partial.Held.Covers(partial.WholeBytes) && TryJoin(partial)))
                _partials.Remove(key);
        }
    }

    private bool TryJoin(Partial partial)
    {
        byte[] payload = new byte[partial.WholeBytes];
        StoredBundle? first = null;

        // A piece may have expired or been damaged since it was counted.
        partial.Held.Clear();
        partial.Pieces.Sift(
            (ref piece) =>
            {
                if (!_reader.TryRead(piece))
                    return false;
                int offset = (int)_reader.Bundle.Primary.FragmentOffset;
                _reader.Bundle.Payload.Span.CopyTo(payload.AsSpan(offset));
                partial.Held.Add(offset, offset + _reader.Bundle.Payload.Length);
                if (offset == 0)
                    first = piece;
                return true;
            }
        );
        if (
            !partial.Held.Covers(partial.WholeBytes)
            || first is null
            || !store.TryRead(first.Value.Place, new(), out long arrivedMs, out var firstBytes)
        )
        {
            return false;
        }

        _made.Clear();
        _writer.Reassemble(_made, new Bundle().Read(firstBytes), payload);
        if (!keep(_made.Memory, arrivedMs))
        {
            HasStalled = true;
            return false;
        }

        store.WhenDurable(isDurable =>
        {
            while (partial.Pieces.Count > 0)
            {
                if (isDurable)
                    store.Release(partial.Pieces.TakeFirst().Place);
                else
                    Add(partial.Pieces.TakeFirst());
            }
        });
        return true;
    }

    private sealed record Partial(int WholeBytes)
    {
        public BundleQueue Pieces { get; } = new();

        public ByteRanges Held { get; } = new();
    }
}
