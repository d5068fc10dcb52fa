using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>The bundles that wait for an application, by service. An ipn service is one mailbox, whether the node or its group was addressed.</summary>
internal sealed class Mailboxes(BundleStore store)
{
    private readonly Dictionary<Endpoint, BundleQueue> _queues = [];
    private readonly RecordReader _reader = new(store);

    public long Count => _queues.Values.Sum(queue => (long)queue.Count);

    public void Add(Endpoint destination, in StoredBundle bundle)
    {
        if (!_queues.TryGetValue(destination with { Node = 0 }, out var queue))
            _queues[destination with { Node = 0 }] = queue = new();
        queue.Add(bundle);
    }

    public bool TryTake(Endpoint endpoint, out Delivery delivery)
    {
        for (var queue = _queues.GetValueOrDefault(endpoint with { Node = 0 }); queue?.Count > 0; )
        {
            var stored = queue.TakeFirst();
            if (!_reader.TryRead(stored))
                continue;
            delivery = new(_reader.Bundle.Primary, _reader.Bundle.Payload) { Stored = stored };
            return true;
        }

        delivery = default;
        return false;
    }

    public void Sift(BundleFilter keeps)
    {
        foreach (var (endpoint, queue) in _queues)
        {
            queue.Sift(keeps);
            if (queue.Count == 0)
                _queues.Remove(endpoint);
        }
    }
}
