using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring;

/// <summary>What one relay receives, holds and sends over a schedule, on its own clock.</summary>
public sealed class RelayLoad
{
    private readonly List<(double TimeS, double HeldMbit)> _curve = [];

    /// <param name="links">The links that the relay sends or receives, carried ones too.</param>
    internal RelayLoad(Node relay, IEnumerable<TimedLink> links)
    {
        Relay = relay;
        ReceivedMbit = relay.HeldTbit * Plan.MbitPerTbit;
        _curve.Add((0, ReceivedMbit));
        List<(double TimeS, double ChangeMbps)> changes = [];
        foreach (var link in links)
        {
            bool receives = link.Link.Rx.Node == relay.Id;
            int shiftS = link.ShiftAt(relay.Id);
            double fromS = Math.Max(0, link.DataStartS + shiftS),
                toS = link.Link.EndS + shiftS;
            if (fromS >= toS)
                continue;
            if (receives)
                ReceivedMbit += (toS - fromS) * link.RateMbps;
            else
                DownlinkCapacityMbit += (toS - fromS) * link.RateMbps;
            double flowMbps = receives ? link.RateMbps : -link.RateMbps;
            changes.Add((fromS, flowMbps));
            changes.Add((toS, -flowMbps));
        }

        changes.Sort();
        double netMbps = 0;
        foreach (var (timeS, changeMbps) in changes)
        {
            var (lastS, lastMbit) = _curve[^1];
            double heldMbit = lastMbit + (netMbps * (timeS - lastS));
            if (heldMbit < 0 && lastMbit > 0)
                _curve.Add((lastS - (lastMbit / netMbps), 0));
            _curve.Add((timeS, Math.Max(0, heldMbit)));
            PeakMbit = Math.Max(PeakMbit, heldMbit);
            netMbps += changeMbps;
        }

        PeakMbit = Math.Max(PeakMbit, _curve[0].HeldMbit);
    }

    public Node Relay { get; }

    /// <summary>With what the relay held at the start.</summary>
    public double ReceivedMbit { get; }

    /// <summary>What the downlinks could carry if the relay were never empty.</summary>
    public double DownlinkCapacityMbit { get; }

    public double SentMbit => ReceivedMbit - _curve[^1].HeldMbit;

    public double PeakMbit { get; }

    /// <summary>The corners of the line that the held volume follows.</summary>
    public IReadOnlyList<(double TimeS, double HeldMbit)> Curve => _curve;

    public double HeldMbitAt(double timeS)
    {
        int after = _curve.FindIndex(corner => corner.TimeS > timeS);
        if (after <= 0)
            return _curve[after == 0 ? 0 : ^1].HeldMbit;
        var ((fromS, fromMbit), (toS, toMbit)) = (_curve[after - 1], _curve[after]);
        return fromMbit + ((toMbit - fromMbit) * (timeS - fromS) / (toS - fromS));
    }
}
