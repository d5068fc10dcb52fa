using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Solvers.Graph;

/// <summary>Finds when two terminals may hold a link: in a window and a pass, and clear of outages, pins and earlier plans' light.</summary>
internal sealed class Openings
{
    private static readonly (int StartS, int EndS)[] Always = [(-PlanLimits.HorizonS, 3 * PlanLimits.HorizonS)];

    private readonly PlanIndex _index;
    private readonly ILookup<(TerminalId, long), Pass> _passes;
    private readonly ILookup<TerminalId, (int StartS, int EndS)> _taken;
    private readonly Dictionary<(TerminalId, long), (int StartS, int EndS)[]> _free = [];

    /// <param name="given">The pins, and the links that the plan carries.</param>
    public Openings(Schedule given, IEnumerable<Terminal> terminals)
    {
        _index = given.Index;
        _passes = given.Plan.Passes.ToLookup(pass => (pass.Terminal, pass.Partner));
        var outages = given.Plan.Outages.ToLookup(outage => outage.Node);
        var outOfUse = terminals.SelectMany(terminal =>
            outages[terminal.Id.Node]
                .Where(outage => (outage.Terminal ?? terminal.Id.Index) == terminal.Id.Index)
                .Select(outage => (Terminal: terminal.Id, outage.StartS, outage.EndS))
        );

        // A link that touched a pin could run into it, and would change its light time. A second's gap prevents that.
        var pinned = given.Links.Select(pin =>
            (Terminal: pin.Link.Tx, StartS: pin.Link.StartS - 1, EndS: pin.Link.EndS + 1)
        );
        var received = given
            .Links.Concat(given.CarriedLinks)
            .Select(timed =>
                (
                    Terminal: timed.Link.Rx,
                    StartS: timed.Link.StartS + timed.ShiftS,
                    EndS: timed.Link.EndS + timed.ShiftS
                )
            );
        _taken = outOfUse
            .Concat(pinned)
            .Concat(received)
            .OrderBy(use => use.StartS)
            .ToLookup(use => use.Terminal, use => (use.StartS, use.EndS));
    }

    /// <param name="run">Windows of the terminals' nodes that follow each other without a gap.</param>
    public IEnumerable<Opening> Between(Terminal tx, Terminal rx, Window[] run)
    {
        int leastShiftS = run.Min(_index.Plan.ShiftS),
            mostShiftS = run.Max(_index.Plan.ShiftS);
        foreach (
            var sending in Free(tx, rx.Node).Where(free => free.StartS < run[^1].EndS && free.EndS > run[0].StartS)
        )
        {
            foreach (var receiving in Free(rx, tx.Node))
            {
                int startS = Math.Max(Math.Max(run[0].StartS, sending.StartS), receiving.StartS - leastShiftS);
                int endS = Math.Min(Math.Min(run[^1].EndS, sending.EndS), receiving.EndS - mostShiftS);
                if (startS < endS)
                {
                    yield return new(
                        tx,
                        rx,
                        startS,
                        endS,
                        leastShiftS,
                        mostShiftS,
                        _index.AcquisitionS(tx.Node, rx.Node),
                        _index.RateMbps(tx.Node, rx.Node)
                    );
                }
            }
        }
    }

    private static IEnumerable<(int StartS, int EndS)> Without(
        (int StartS, int EndS) span,
        IEnumerable<(int StartS, int EndS)> takenByStart
    )
    {
        int fromS = span.StartS;
        foreach (var taken in takenByStart.TakeWhile(taken => taken.StartS < span.EndS))
        {
            if (taken.StartS > fromS)
                yield return (fromS, taken.StartS);
            fromS = Math.Max(fromS, taken.EndS);
        }

        if (fromS < span.EndS)
            yield return (fromS, span.EndS);
    }

    private (int StartS, int EndS)[] Free(Terminal terminal, Node partner)
    {
        var key = (terminal.Id, Pass.PartnerKey(terminal.Node, partner));
        if (_free.TryGetValue(key, out var known))
            return known;
        var reach = _index.Plan.HasTrajectories ? _passes[key].Select(pass => (pass.StartS, pass.EndS)) : Always;
        return _free[key] = [.. reach.SelectMany(span => Without(span, _taken[terminal.Id]))];
    }
}
