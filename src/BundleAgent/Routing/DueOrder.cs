using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>Keeps a queue of bundles that wait to be routed in the order in which they are due.</summary>
internal sealed class DueOrder(BundleQueue queue)
{
    // A long queue is booked over many steps, and is not sorted again unless it has grown meanwhile.
    private int _sortedCount;

    /// <summary>Sorts the queue, with equals in their old order, and gives the first due time.</summary>
    public uint Sort()
    {
        if (queue.Count > _sortedCount)
        {
            List<StoredBundle> bundles = new(queue.Count);
            while (queue.Count > 0)
                bundles.Add(queue.TakeFirst());
            foreach (var bundle in bundles.OrderBy(bundle => bundle.DueS))
                queue.Add(bundle);
        }

        _sortedCount = queue.Count;
        return queue.Count > 0 ? queue.First.DueS : StoredBundle.NeverDue;
    }

    /// <summary>Call it after bundles have been taken from the queue.</summary>
    public void NoteTaken() => _sortedCount = Math.Min(_sortedCount, queue.Count);
}
