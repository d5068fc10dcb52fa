using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

internal static class BurstNodes
{
    /// <summary>Every node that a burst is at or goes to.</summary>
    public static IEnumerable<long> Of(Burst burst)
    {
        var holders = burst.Parts.Select(part => part.Node);
        return burst.To is { } to ? holders.Append(to) : holders;
    }
}
