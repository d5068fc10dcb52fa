namespace Fsw.BundleAgent.Store;

/// <summary>A queue in small chunks, so that it never copies itself to grow and gives memory back as it shrinks.</summary>
internal sealed class BundleQueue
{
    private const int LeastChunk = 16;
    private const int MostChunk = 1024;

    private const int MostPooled = 32;

    // Rerouting pours one queue into others. Without a pool each bundle would take twice its room until the next full collection.
    [ThreadStatic]
    private static Stack<LinkedListNode<Chunk>>? _pool;

    private readonly LinkedList<Chunk> _chunks = [];
    private LinkedListNode<Chunk>? _spare;

    public int Count { get; private set; }

    public ref readonly StoredBundle First => ref _chunks.First!.Value.Items[_chunks.First.Value.Start];

    public void Add(in StoredBundle bundle)
    {
        if (_chunks.Last?.Value is not { } last || last.End == last.Items.Length)
        {
            _chunks.AddLast(
                _spare
                    ?? (
                        Count >= MostChunk && _pool?.Count > 0
                            ? _pool.Pop()
                            : new(new(Math.Clamp(Count, LeastChunk, MostChunk)))
                    )
            );
            (last, _spare) = (_chunks.Last!.Value, null);
        }

        last.Items[last.End++] = bundle;
        Count++;
    }

    public StoredBundle TakeFirst() => Take(_chunks.First!, _chunks.First!.Value.Start++);

    public StoredBundle TakeLast() => Take(_chunks.Last!, --_chunks.Last!.Value.End);

    /// <summary>Moves all its bundles to the end of another queue, without touching each.</summary>
    public void MoveTo(BundleQueue other)
    {
        while (_chunks.First is { } node)
        {
            _chunks.Remove(node);
            other._chunks.AddLast(node);
        }

        (other.Count, Count) = (other.Count + Count, 0);
    }

    public void Sift(BundleFilter keeps)
    {
        for (int left = Count; left > 0; left--)
        {
            var bundle = TakeFirst();
            if (keeps(ref bundle))
                Add(bundle);
        }
    }

    private StoredBundle Take(LinkedListNode<Chunk> node, int at)
    {
        var chunk = node.Value;
        Count--;
        if (chunk.Start == chunk.End)
        {
            if (_spare?.Value.Items.Length == MostChunk && (_pool ??= []).Count < MostPooled)
                _pool.Push(_spare);
            _chunks.Remove(_spare = node);
            chunk.Start = chunk.End = 0;
        }

        return chunk.Items[at];
    }

    private sealed class Chunk(int length)
    {
        public StoredBundle[] Items { get; } = new StoredBundle[length];

        public int Start { get; set; }

        public int End { get; set; }
    }
}
