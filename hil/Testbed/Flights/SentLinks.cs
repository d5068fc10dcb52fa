using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Flights;

/// <summary>Tells which end of a link sends. Under the traffic model the nodes' roles do not.</summary>
internal sealed class SentLinks(Schedule schedule)
{
    private readonly ILookup<TerminalId, Link> _bySender = schedule.PlainLinks().ToLookup(link => link.Tx);

    public Schedule Schedule => schedule;

    /// <summary>Whether a terminal has a link to a partner as its sender at a time, or at the start.</summary>
    public bool Has(TerminalId sender, TerminalId partner, double planS)
    {
        double timeS = Math.Max(0, planS);
        return _bySender[sender].Any(link => link.Rx == partner && link.StartS <= timeS && timeS <= link.EndS);
    }
}
