using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// The linear program behind <see cref="FlowBound"/>. In each stage it chooses how long each group of senders links
/// with each of its receivers.
/// </summary>
internal sealed class FlowProgram
{
    // Kiloseconds times Gbit/s are Tbit, and keep the program's numbers near 1.
    private const double SecondsPerKs = 1000;
    private const double MbpsPerGbps = 1000;

    private readonly LinearProgram _program = new();

    // Each relay's terms sum to what it holds, in Tbit, after the stages that have been added.
    private readonly Dictionary<long, List<Term>> _heldByRelay = [];

    private FlowProgram(PlanIndex index)
    {
        // A relay starts with what the plan before left in it, or on its way to it.
        var withoutLinks = new Score(new Schedule(index, []));
        foreach (var load in withoutLinks.Relays)
        {
            int carriedTbit = _program.AddVariable(0, load.ReceivedMbit / Plan.MbitPerTbit);
            _heldByRelay[load.Relay.Id] = [new(carriedTbit, 1)];
        }
    }

    /// <param name="isCausal">Whether a relay may send only what it has already received.</param>
    public static double OptimumTbit(PlanIndex index, IEnumerable<Window> windows, bool isCausal)
    {
        if (index.Plan.Model != PlanModel.Paper)
            throw new ArgumentException($"a traffic plan is bounded by {nameof(PlanBounds)}", nameof(index));

        var flow = new FlowProgram(index);
        foreach (var stage in Stages.Of(index, windows))
        {
            flow.AddLinks(stage);
            if (isCausal)
                flow.ForbidOverdrawingIn(stage);
        }

        flow.ForbidOverdrawingAtTheEnd();
        var optimum = ExactSolver.SolveRelaxed(flow._program);
        return Math.Max(0, optimum.Objective);
    }

    private void AddLinks(Stage stage)
    {
        double durationKs = stage.DurationS / SecondsPerKs;
        List<(Node Node, Term TimeKs)> uses = [];
        foreach (var senders in stage.Groups)
        {
            List<Term> timesKs = [];
            foreach (var receiver in senders.Receivers)
            {
                var timeKs = AddLink(senders, receiver, durationKs);
                timesKs.Add(timeKs);
                uses.Add((receiver, timeKs));
                if (senders.Relay is { } relay)
                    uses.Add((relay, timeKs));
            }

            // Sources share their terminals among their receivers. A relay's are shared with its uplinks too, below.
            if (senders is { Relay: null, Terminals: int terminals } && timesKs.Count > 1)
                _program.RequireAtMost(durationKs * terminals, timesKs);
        }

        // A node with a single link is already held to its terminals by that link's own limit.
        var shared = uses.GroupBy(use => use.Node.Id).Where(ofNode => ofNode.Count() > 1);
        foreach (var ofNode in shared)
        {
            int terminals = ofNode.First().Node.Terminals;
            _program.RequireAtMost(durationKs * terminals, ofNode.Select(use => use.TimeKs));
        }
    }

    /// <summary>Gives the time for which the two are linked in the stage, summed over their terminals.</summary>
    private Term AddLink(SenderGroup senders, Node receiver, double durationKs)
    {
        double rateGbps = Math.Min(senders.RateMbps, receiver.RateMbps) / MbpsPerGbps;
        double deliveredGbps = receiver.Role == NodeRole.Ground ? rateGbps : 0;
        int terminals = Math.Min(receiver.Terminals, senders.Terminals ?? int.MaxValue);
        int timeKs = _program.AddVariable(0, durationKs * terminals, objective: deliveredGbps);
        if (receiver.Role == NodeRole.Relay)
            _heldByRelay[receiver.Id].Add(new(timeKs, rateGbps));
        if (senders.Relay is { } relay)
            _heldByRelay[relay.Id].Add(new(timeKs, -rateGbps));
        return new(timeKs, 1);
    }

    private void ForbidOverdrawingIn(Stage stage)
    {
        // A relay can run dry only in a stage in which it sends.
        foreach (var senders in stage.Groups)
        {
            if (senders.Relay is not { } relay)
                continue;
            int heldTbit = _program.AddVariable(0, double.PositiveInfinity);
            _program.RequireExactly(0, [.. _heldByRelay[relay.Id], new(heldTbit, -1)]);
            _heldByRelay[relay.Id] = [new(heldTbit, 1)];
        }
    }

    private void ForbidOverdrawingAtTheEnd()
    {
        foreach (var held in _heldByRelay.Values.Where(held => held.Count > 1))
            _program.RequireAtMost(0, held.Times(-1));
    }
}
