using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// The exact solver's links: for each two terminals and each second of a run, whether an acquisition starts and whether
/// there is lock. A link starts when both terminals have slewed, since to start sooner gains nothing. Like the search,
/// it makes no link that ends before it has lock.
/// </summary>
internal sealed class LinkChoices
{
    private const double LongestSlewDeg = 180;

    private readonly PlanIndex _index;
    private readonly LinearProgram _program;

    // Each term is 1 if its link of one second is part of the schedule.
    private readonly List<(Link Second, Term Term)> _held = [];
    private readonly List<(TerminalId Terminal, int TimeS, Vector3D Sight, Term Term)> _uses = [];
    private readonly List<(Window Window, int TimeS, Term Term)> _locked = [];
    private readonly List<(TerminalId Receiver, int ShiftS, Term Term)> _lockedAtStart = [];

    public LinkChoices(PlanIndex index, LinearProgram program)
    {
        _index = index;
        _program = program;
        foreach (var run in index.Plan.Windows.Runs())
        {
            foreach (var tx in TerminalsOf(run[0].Tx))
            {
                foreach (var rx in TerminalsOf(run[0].Rx))
                    AddRun(run, tx, rx);
            }
        }

        foreach (var uses in _uses.GroupBy(use => use.Terminal))
            ShareTerminal(uses.Key, uses.ToLookup(use => use.TimeS, use => (use.Sight, use.Term)));
        foreach (var node in index.Plan.Nodes)
            LimitLaser(node);

        // A link starts locked only as the first on its terminals, and its light may take a while to reach the second.
        foreach (var (receiver, shiftS, locked) in _lockedAtStart)
        {
            foreach (var earlier in _uses.Where(use => use.Terminal == receiver && use.TimeS < shiftS))
                program.RequireAtMost(1, [locked, earlier.Term]);
        }
    }

    /// <summary>For each second of each window, terms that sum to the number of its links that have lock.</summary>
    public ILookup<(Window Window, int TimeS), Term> Locked =>
        _locked.ToLookup(each => (each.Window, each.TimeS), each => each.Term);

    public Link[] LinksIn(double[] solution) =>
        Link.Arrange(
            _held.Where(held => LinearProgram.IsSet(solution[held.Term.Variable])).Select(held => held.Second)
        );

    private IEnumerable<TerminalId> TerminalsOf(long node) =>
        Enumerable.Range(0, _index.FindNode(node)!.Terminals).Select(at => new TerminalId(node, at));

    private void AddRun(Window[] run, TerminalId tx, TerminalId rx)
    {
        int acquisitionS = (int)_index.AcquisitionS(_index.SenderOf(run[0]), _index.ReceiverOf(run[0]));
        bool mayStartLocked = _index.Plan.MayStartLocked(run[0]);
        Dictionary<int, Term> lockedAt = [];
        for (int timeS = run[0].StartS; timeS < run[^1].EndS; timeS++)
        {
            int searchStartS = timeS - acquisitionS;
            bool canAcquire = searchStartS >= run[0].StartS;
            if (!canAcquire && !mayStartLocked)
                continue;

            var locked = lockedAt[timeS] = Choice();
            Hold(run[0], new(tx, rx, timeS, timeS + 1), locked);
            _locked.Add((run.First(window => timeS < window.EndS), timeS, locked));

            // Lock goes on from the second before, or an acquisition ends.
            List<Term> causes = lockedAt.TryGetValue(timeS - 1, out var before) ? [before] : [];
            if (canAcquire)
            {
                var acquired = Choice();
                causes.Add(acquired);
                _program.RequireAtMost(0, [acquired, locked.Negated()]);
                for (int searchS = searchStartS; searchS < timeS; searchS++)
                    Hold(run[0], new(tx, rx, searchS, searchS + 1), acquired);

                // Links that ran back to back would be one.
                if (lockedAt.TryGetValue(searchStartS - 1, out var earlierLink))
                    _program.RequireAtMost(1, [acquired, earlierLink]);
            }

            if (timeS > 0)
                _program.RequireAtMost(0, [locked, .. causes.Times(-1)]);
            else
                _lockedAtStart.Add((rx, _index.Plan.ShiftS(run[0]), locked));
        }
    }

    private void Hold(Window window, Link second, Term term)
    {
        _held.Add((second, term));
        _uses.Add((second.Tx, second.StartS, window.LineOfSight, term));
        _uses.Add((second.Rx, second.StartS + _index.Plan.ShiftS(window), -window.LineOfSight, term));
    }

    /// <summary>One link at a time, and none in a direction to which the terminal could not yet have turned.</summary>
    private void ShareTerminal(TerminalId terminal, ILookup<int, (Vector3D Sight, Term Term)> usesAt)
    {
        double slewDegPerS = _index.FindNode(terminal.Node)!.SlewDegPerS;
        double SlewS(Vector3D from, Vector3D to) =>
            Math.Round(double.RadiansToDegrees(from.AngleToRad(to)) / slewDegPerS);

        foreach (var uses in usesAt)
        {
            _program.RequireAtMost(1, uses.Select(use => use.Term));
            foreach (var oneWay in uses.GroupBy(use => use.Sight, use => use.Term))
            {
                for (int laterS = 1; laterS <= LongestSlewDeg / slewDegPerS; laterS++)
                {
                    var tooFar = usesAt[uses.Key + laterS].Where(use => SlewS(oneWay.Key, use.Sight) >= laterS);
                    _program.RequireAtMost(1, [.. oneWay, .. tooFar.Select(use => use.Term)]);
                }
            }
        }
    }

    private void LimitLaser(Node node)
    {
        if (node.Laser is not { } laser)
            return;

        var own = _held
            .Where(held => held.Second.Tx.Node == node.Id)
            .ToLookup(held => held.Second.StartS, held => held.Term);
        for (int fromS = 0; fromS < _index.Plan.HorizonS; fromS++)
            _program.RequireAtMost(laser.OnS, Enumerable.Range(fromS, laser.InS).SelectMany(timeS => own[timeS]));
    }

    private Term Choice() => new(_program.AddVariable(0, 1, isInteger: true), 1);
}
