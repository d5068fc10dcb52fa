using Fsw.Scheduler.Plans;

namespace Fsw.Testbed.Constellations;

/// <summary>Makes one node's data as its plan says: endless, or what it holds at first, produces, and bursts.</summary>
internal sealed class TrafficSupply(ScaledAgent node, IReadOnlyList<Burst> bursts, int horizonS, BundleMaker maker)
{
    // An endless source has this many more bundles than its contacts can take, so a new link never finds it empty.
    private const int SpareBundles = 50;

    private readonly Queue<(int Burst, BurstPart Part)> _parts = new(
        from burst in Enumerable.Range(0, bursts.Count)
        from part in bursts[burst].Parts
        where part.Node == node.Id
        orderby part.AtS
        select (burst, part)
    );

    // Bulk data that is not yet enough for a bundle.
    private double _looseMbit = node.Planned.HeldTbit * Plan.MbitPerTbit;
    private int _nextSecondS;
    private int _nextStep;
    private double _rateMbps;

    /// <summary>Makes what has come to be by a time.</summary>
    public void Tick(double planS)
    {
        if (node.IsEndless)
            KeepSupplied();
        Produce(planS);
        while (_parts.TryPeek(out var next) && next.Part.AtS <= planS)
        {
            _parts.Dequeue();
            maker.MakeBurst(node, bursts[next.Burst], next.Burst, next.Part);
        }
    }

    private void KeepSupplied()
    {
        // While it has work left, it may not yet have counted every bundle that has no route.
        bool isRouted = node.Agent.WakeAt > node.Agent.Now;
        if (!isRouted)
            return;
        for (long spare = node.Agent.WithoutRoute; spare < SpareBundles; spare++)
            maker.MakeBulk(node);
    }

    /// <summary>A source loses the bulk data that it has no room for.</summary>
    private void Produce(double planS)
    {
        for (; _nextSecondS < Math.Min(planS, horizonS); _nextSecondS++)
            _looseMbit += RateAt(_nextSecondS);

        bool isSource = node.Planned.Role == NodeRole.Source;
        double limitMbit = isSource ? node.Planned.BufferTbit * Plan.MbitPerTbit : double.PositiveInfinity;
        for (; _looseMbit >= maker.BulkMbit; _looseMbit -= maker.BulkMbit)
        {
            if (node.HeldMbit + maker.BulkMbit <= limitMbit)
                maker.MakeBulk(node);
        }
    }

    /// <param name="secondS">It never goes back.</param>
    private double RateAt(int secondS)
    {
        var steps = node.Planned.Production ?? [];
        for (; _nextStep < steps.Count && steps[_nextStep].StartS <= secondS; _nextStep++)
            _rateMbps = steps[_nextStep].RateMbps;
        return _rateMbps;
    }
}
