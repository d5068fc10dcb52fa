using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>
/// The bundles that wait for an application, by service (RFC 9171 section 5.7). An ipn service has one queue, whether
/// the node or its group was addressed.
/// </summary>
internal sealed class DeliveryQueues(BundleStore store)
{
    private readonly Dictionary<Endpoint, BundleQueue> _queues = [];
    private readonly RecordReader _reader = new(store);

    public long Count => _queues.Values.Sum(queue => (long)queue.Count);

    public void Add(Endpoint destination, in StoredBundle bundle)
    {
        var service = ServiceOf(destination);
        if (!_queues.TryGetValue(service, out var queue))
        {
            queue = new();
            _queues[service] = queue;
        }

        queue.Add(bundle);
    }

    public bool TryTake(Endpoint endpoint, out Delivery delivery)
    {
        delivery = default;
        if (!_queues.TryGetValue(ServiceOf(endpoint), out var queue))
            return false;

        while (queue.Count > 0)
        {
            var stored = queue.TakeFirst();
            bool isSound = _reader.TryRead(stored);
            if (!isSound)
                continue;
            delivery = new(_reader.Bundle.Primary, _reader.Bundle.Payload) { Stored = stored };
            return true;
        }

        return false;
    }

    public void Filter(BundleFilter keeps)
    {
        foreach (var (service, queue) in _queues)
        {
            queue.Filter(keeps);
            if (queue.Count == 0)
                _queues.Remove(service);
        }
    }

    private static Endpoint ServiceOf(Endpoint endpoint) => endpoint with { Node = 0 };
}
