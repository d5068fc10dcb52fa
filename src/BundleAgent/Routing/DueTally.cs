using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>Adds up the bundles that have deadlines.</summary>
internal static class DueTally
{
    /// <summary>In the order in which they are due.</summary>
    public static List<DueVolume> Of(IEnumerable<PriorityQueues?> queues)
    {
        Dictionary<(long Destination, long DueS), long> bytes = [];
        foreach (var each in queues)
        {
            if (each?[PriorityQueues.TopLevel] is not { Count: > 0 } expedited)
                continue;
            foreach (var bundle in expedited.Peek())
            {
                var key = (bundle.Destination, (long)bundle.DueS);
                if (bundle.DueS != StoredBundle.NeverDue)
                    bytes[key] = bytes.GetValueOrDefault(key) + bundle.Place.Bytes;
            }
        }

        List<DueVolume> volumes = [];
        foreach (var ((destination, dueS), sum) in bytes)
            volumes.Add(new(destination, DtnTime.At(dueS * DtnTime.MsPerS), sum));
        volumes.Sort((one, other) => one.Due.UnixMicroseconds.CompareTo(other.Due.UnixMicroseconds));
        return volumes;
    }
}
