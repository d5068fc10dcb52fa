using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.Scheduler.Plans;

namespace Fsw.Testbed.Constellations;

/// <summary>Makes one node's bundles as a traffic plan says: what it holds at first, produces, and bursts.</summary>
/// <param name="bundleMbit">What one bundle stands for.</param>
internal sealed class TrafficSupply(Plan plan, Node node, double bundleMbit)
{
    private static readonly SendOptions Urgent = new() { Priority = Priority.Expedited };

    private readonly Queue<(BurstPart Part, long? To)> _bursts = new(
        from burst in plan.Bursts
        from part in burst.Parts
        where part.Node == node.Id
        orderby part.AtS
        select (part, burst.To)
    );

    // Bulk data that is not yet enough for a bundle.
    private double _looseMbit = node.HeldTbit * Plan.MbitPerTbit;
    private int _nextSecondS;
    private int _nextStep;
    private double _rateMbps;

    /// <summary>Makes what has come to be by a time. A source loses the bulk data that it has no room for.</summary>
    /// <param name="send">Makes a bundle for a spacecraft, or with null for the ground.</param>
    public void Tick(double planS, double heldMbit, Action<long?, SendOptions> send)
    {
        for (; _nextSecondS < Math.Min(planS, plan.HorizonS); _nextSecondS++)
            _looseMbit += RateAt(_nextSecondS);

        double limitMbit = node.Role == NodeRole.Source ? node.BufferTbit * Plan.MbitPerTbit : double.PositiveInfinity;
        double roomMbit = limitMbit - heldMbit;
        for (; _looseMbit >= bundleMbit; _looseMbit -= bundleMbit)
        {
            roomMbit -= bundleMbit;
            if (roomMbit >= 0)
                send(null, SendOptions.Default);
        }

        while (_bursts.TryPeek(out var next) && next.Part.AtS <= planS)
        {
            _bursts.Dequeue();
            for (double leftMbit = next.Part.Gbit * Burst.MbitPerGbit; leftMbit > 0; leftMbit -= bundleMbit)
                send(next.To, Urgent);
        }
    }

    /// <param name="secondS">It never goes back.</param>
    private double RateAt(int secondS)
    {
        var steps = node.Production ?? [];
        for (; _nextStep < steps.Count && steps[_nextStep].StartS <= secondS; _nextStep++)
            _rateMbps = steps[_nextStep].RateMbps;
        return _rateMbps;
    }
}
