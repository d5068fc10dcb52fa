using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>Asks for a repair when what a relay holds is far from what its schedule forecasts.</summary>
internal sealed class BufferMonitor(Node own, RepairContext context, OutageTable outages, Func<double?> heldMbit)
{
    private const int CheckPeriodS = 300;

    // A buffer is far from its forecast when it is off by what a source sends in this time.
    private const int ToleranceS = 300;

    private int _checkedAtS;

    // The surplus that the last repair for the buffer was asked for.
    private double _knownSurplusMbit;

    public void Tick()
    {
        if (own.Role != NodeRole.Relay || Math.Abs(context.NowS - _checkedAtS) < CheckPeriodS)
            return;

        _checkedAtS = context.NowS;
        double? measuredMbit = heldMbit();
        if (measuredMbit is not null)
            Compare(measuredMbit.Value);
    }

    private void Compare(double measuredMbit)
    {
        var expected = context.View.Cut(context.View.Within(outages.All));
        var forecast = new Score(expected).Relays.First(load => load.Relay.Id == own.Id);
        double surplusMbit = measuredMbit - forecast.HeldMbitAt(context.NowS);
        double toleranceMbit = ToleranceS * FastestInflowMbps(expected);

        // A surplus that has drained away needs no repair.
        if (Math.Abs(surplusMbit) <= toleranceMbit)
            _knownSurplusMbit = 0;
        if (Math.Abs(surplusMbit - _knownSurplusMbit) <= toleranceMbit)
            return;

        _knownSurplusMbit = surplusMbit;
        context.WantRepair(RepairCause.Buffer);
    }

    private double FastestInflowMbps(Schedule schedule)
    {
        var inbound = schedule.Links.Where(timed => timed.Link.Rx.Node == own.Id && timed.LeadsDown);
        return inbound.Select(timed => timed.RateMbps).Where(mbps => mbps > 0).DefaultIfEmpty(own.RateMbps).Max();
    }
}
