using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;

namespace Fsw.Scheduler.Scoring;

/// <summary>What one relay receives, holds and sends over a schedule, on its own clock.</summary>
public sealed class RelayLoad
{
    private readonly List<(double TimeS, double HeldMbit)> _curve = [];

    /// <param name="links">The links that the relay sends or receives, carried ones too.</param>
    /// <param name="sinceS">Until this time it only keeps what it starts with.</param>
    internal RelayLoad(Node relay, IEnumerable<TimedLink> links, double sinceS = 0)
    {
        Relay = relay;
        double heldAtStartMbit = relay.HeldTbit * Plan.MbitPerTbit;
        ReceivedMbit = heldAtStartMbit;
        List<(double TimeS, double ChangeMbps)> changes = [];
        foreach (var link in links)
        {
            int shiftS = link.ShiftAt(relay.Id);
            double fromS = Math.Max(sinceS, link.DataStartS + shiftS);
            double toS = link.Link.EndS + shiftS;
            if (fromS >= toS)
                continue;

            bool receives = link.Link.Rx.Node == relay.Id;
            double volumeMbit = (toS - fromS) * link.RateMbps;
            if (receives)
                ReceivedMbit += volumeMbit;
            else
                DownlinkCapacityMbit += volumeMbit;

            double inflowMbps = receives ? link.RateMbps : -link.RateMbps;
            changes.Add((fromS, inflowMbps));
            changes.Add((toS, -inflowMbps));
        }

        changes.Sort();
        TraceCurve(heldAtStartMbit, changes);
        PeakMbit = _curve.Max(corner => corner.HeldMbit);
    }

    /// <summary>Under the traffic model.</summary>
    /// <param name="links">The links that the relay sends or receives, toward the ground.</param>
    internal RelayLoad(Store store, IEnumerable<TimedLink> links)
    {
        Relay = store.Node;
        ReceivedMbit = store.GainedMbit;
        var sent = links.Where(timed => timed.Link.Tx.Node == Relay.Id);
        DownlinkCapacityMbit = sent.Sum(timed => timed.EffectiveS * timed.RateMbps);
        _curve = store.Curve!.Corners;
        PeakMbit = store.Curve.PeakMbit;
    }

    public Node Relay { get; }

    /// <summary>With what the relay held at the start, and any data of its own.</summary>
    public double ReceivedMbit { get; }

    /// <summary>What its links to stations and other relays could carry if the relay were never empty.</summary>
    public double DownlinkCapacityMbit { get; }

    public double SentMbit => ReceivedMbit - _curve[^1].HeldMbit;

    public double PeakMbit { get; }

    /// <summary>The corners of the line that the held volume follows.</summary>
    public IReadOnlyList<(double TimeS, double HeldMbit)> Curve => _curve;

    public double HeldMbitAt(double timeS)
    {
        int after = _curve.FindIndex(corner => corner.TimeS > timeS);
        if (after < 0)
            return _curve[^1].HeldMbit;
        if (after == 0)
            return _curve[0].HeldMbit;

        var (fromS, fromMbit) = _curve[after - 1];
        var (toS, toMbit) = _curve[after];
        return fromMbit + ((toMbit - fromMbit) * (timeS - fromS) / (toS - fromS));
    }

    /// <param name="changes">Those of the net inflow, in time order.</param>
    private void TraceCurve(double heldAtStartMbit, List<(double TimeS, double ChangeMbps)> changes)
    {
        _curve.Add((0, heldAtStartMbit));
        double netMbps = 0;
        foreach (var (timeS, changeMbps) in changes)
        {
            var (lastS, lastMbit) = _curve[^1];
            double heldMbit = lastMbit + (netMbps * (timeS - lastS));
            bool runsEmpty = heldMbit < 0 && lastMbit > 0;
            if (runsEmpty)
                _curve.Add((lastS - (lastMbit / netMbps), 0));
            _curve.Add((timeS, Math.Max(0, heldMbit)));
            netMbps += changeMbps;
        }
    }
}
