using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Earliest;

/// <summary>An estimate of the data at a spacecraft for which no link has been booked.</summary>
internal sealed class Backlog(Plan plan, Node node)
{
    // Less than a bit is rounding.
    private const double CrumbMbit = 1e-6;

    private readonly Supply _supply = new(plan, node);
    private readonly List<(double FromS, double ToS, double Mbit)> _arrivals = [];

    // What has been booked on links, or lost.
    private double _goneMbit;

    public double MbitAt(double timeS)
    {
        if (plan.HasEndlessData(node))
            return double.PositiveInfinity;

        double mbit = Math.Min(KeptMbit(timeS), LimitMbit(timeS));
        return mbit > CrumbMbit ? mbit : 0;
    }

    public double GainMbit(double fromS, double toS) => GainedMbit(toS) - GainedMbit(fromS);

    /// <summary>Data that arrives at an even rate.</summary>
    public void Expect(double fromS, double toS, double mbit) => _arrivals.Add((fromS, toS, mbit));

    /// <summary>Books a link's time with data, and gives what it will carry.</summary>
    public double Take(double fromS, double toS, double capacityMbit)
    {
        if (plan.HasEndlessData(node))
            return capacityMbit;

        _goneMbit += Math.Max(0, KeptMbit(fromS) - LimitMbit(fromS));
        double mbit = Math.Clamp(KeptMbit(toS), 0, capacityMbit);
        _goneMbit += mbit;
        return mbit;
    }

    private double KeptMbit(double timeS) => (node.HeldTbit * Plan.MbitPerTbit) + GainedMbit(timeS) - _goneMbit;

    private double GainedMbit(double timeS)
    {
        var own = _supply.Within(0, (int)Math.Ceiling(timeS));
        double mbit = own.BulkMbit + own.BurstsMbit;
        foreach (var (fromS, toS, arrivingMbit) in _arrivals)
            mbit += arrivingMbit * Math.Clamp((timeS - fromS) / (toS - fromS), 0, 1);
        return mbit;
    }

    /// <summary>A source loses bulk data beyond its buffer, but no burst.</summary>
    private double LimitMbit(double timeS)
    {
        if (node.Role != NodeRole.Source)
            return double.PositiveInfinity;
        double bulkTbit = Math.Max(node.BufferTbit, node.HeldTbit);
        return (bulkTbit * Plan.MbitPerTbit) + _supply.Within(0, (int)Math.Ceiling(timeS)).BurstsMbit;
    }
}
