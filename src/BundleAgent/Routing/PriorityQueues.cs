using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>A queue of bundles for each priority. A level is a priority's number, from 0 for bulk.</summary>
internal sealed class PriorityQueues
{
    public const int TopLevel = (int)Priority.Expedited;

    private readonly BundleQueue[] _queues = [new(), new(), new()];

    public long Count => (long)_queues[0].Count + _queues[1].Count + _queues[2].Count;

    /// <summary>From bulk to expedited.</summary>
    public ReadOnlySpan<BundleQueue> All => _queues;

    public BundleQueue this[int level] => _queues[level];

    public void Add(in StoredBundle bundle) => _queues[(int)bundle.Priority].Add(bundle);

    public void MoveTo(PriorityQueues other)
    {
        for (int level = 0; level <= TopLevel; level++)
            _queues[level].MoveTo(other[level]);
    }

    public void Filter(BundleFilter keeps)
    {
        foreach (var queue in _queues)
            queue.Filter(keeps);
    }
}
