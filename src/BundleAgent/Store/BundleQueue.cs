using Fsw.Astro;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// A queue in small chunks, so that it never copies itself to grow and gives memory back as it shrinks.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>No chunk in the list is empty, and the count is the sum of theirs. Any of them may be part full.</item>
/// <item>The spare chunk and those in the pool are empty, and in no list.</item>
/// <item>A caller looks at the count before it takes.</item>
/// </list>
/// </remarks>
internal sealed class BundleQueue
{
    private const int MinChunkBundles = 16;
    private const int MaxChunkBundles = 1024;
    private const int MaxPooledChunks = 32;

    // Rerouting pours one queue into others. Without a pool each bundle would take twice its room until the next full
    // collection. The pool holds only chunks of the largest size.
    [ThreadStatic]
    private static Stack<LinkedListNode<Chunk>>? _pool;

    private readonly LinkedList<Chunk> _chunks = [];

    // The chunk that last ran empty, so that a queue which fills and empties allocates nothing.
    private LinkedListNode<Chunk>? _spare;

    public int Count { get; private set; }

    public ref readonly StoredBundle First
    {
        get
        {
            var node = _chunks.First;
            Invariant.Check(node is not null, "an empty queue is asked for its first bundle");
            return ref node.Value.Items[node.Value.Start];
        }
    }

    public ref readonly StoredBundle Last
    {
        get
        {
            var node = _chunks.Last;
            Invariant.Check(node is not null, "an empty queue is asked for its last bundle");
            return ref node.Value.Items[node.Value.End - 1];
        }
    }

    public void Add(in StoredBundle bundle)
    {
        var last = _chunks.Last?.Value;
        if (last is null || last.End == last.Items.Length)
            last = AddChunk();
        last.Items[last.End] = bundle;
        last.End++;
        Count++;
    }

    public StoredBundle TakeFirst()
    {
        var node = _chunks.First;
        Invariant.Check(node is not null, "the first bundle is taken from an empty queue");
        var chunk = node.Value;
        var bundle = chunk.Items[chunk.Start];
        chunk.Start++;
        CountTaken(node);
        return bundle;
    }

    public StoredBundle TakeLast()
    {
        var node = _chunks.Last;
        Invariant.Check(node is not null, "the last bundle is taken from an empty queue");
        var chunk = node.Value;
        chunk.End--;
        var bundle = chunk.Items[chunk.End];
        CountTaken(node);
        return bundle;
    }

    /// <summary>Moves all its bundles to the end of another queue, without touching each.</summary>
    public void MoveTo(BundleQueue other)
    {
        Invariant.Check(other != this, "a queue is moved to itself");
        while (_chunks.First is { } node)
        {
            _chunks.Remove(node);
            other._chunks.AddLast(node);
        }

        other.Count += Count;
        Count = 0;
    }

    /// <summary>First to last. The queue must not change meanwhile.</summary>
    public IEnumerable<StoredBundle> Peek()
    {
        foreach (var chunk in _chunks)
        {
            for (int at = chunk.Start; at < chunk.End; at++)
                yield return chunk.Items[at];
        }
    }

    /// <summary>Drops the bundles that a filter does not keep. The others stay in order.</summary>
    public void Filter(BundleFilter keeps)
    {
        for (int left = Count; left > 0; left--)
        {
            var bundle = TakeFirst();
            bool stays = keeps(ref bundle);
            if (stays)
                Add(bundle);
        }
    }

    private Chunk AddChunk()
    {
        var node = _spare ?? PooledOrNewChunk();
        _spare = null;
        Invariant.Check(node.Value.End == 0 && node.List is null, "a chunk is used again while it is in use");
        _chunks.AddLast(node);
        return node.Value;
    }

    private LinkedListNode<Chunk> PooledOrNewChunk()
    {
        if (Count >= MaxChunkBundles && _pool?.Count > 0)
            return _pool.Pop();
        int length = Math.Clamp(Count, MinChunkBundles, MaxChunkBundles);
        return new(new Chunk(length));
    }

    private void CountTaken(LinkedListNode<Chunk> node)
    {
        Count--;
        var chunk = node.Value;
        if (chunk.Start < chunk.End)
            return;

        _chunks.Remove(node);
        Invariant.Check((Count == 0) == (_chunks.Count == 0), "a queue's count differs from what its chunks hold");
        chunk.Start = 0;
        chunk.End = 0;
        PoolSpare();
        _spare = node;
    }

    private void PoolSpare()
    {
        if (_spare?.Value.Items.Length != MaxChunkBundles)
            return;
        _pool ??= [];
        if (_pool.Count < MaxPooledChunks)
            _pool.Push(_spare);
    }

    /// <summary>Holds the bundles at [Start, End) of its array.</summary>
    private sealed class Chunk(int length)
    {
        public StoredBundle[] Items { get; } = new StoredBundle[length];

        public int Start { get; set; }

        public int End { get; set; }
    }
}
