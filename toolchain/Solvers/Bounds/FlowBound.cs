using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// The most that could reach the ground if retargeting were free and terminals could share their time. Only the
/// windows, the rates and the numbers of terminals count.
/// </summary>
public static class FlowBound
{
    // Kiloseconds times Gbit/s are Tbit, and keep the program's numbers near 1.
    private const double Kilo = 1000;

    /// <summary>A relay sends only what it has already received.</summary>
    public static double DeliveredTbit(PlanIndex index) => Solve(index, index.Plan.Windows, isCausal: true);

    /// <summary>The paper's direct-to-Earth baseline: the same with no relay.</summary>
    public static double DirectTbit(PlanIndex index) =>
        Solve(
            index,
            index.Plan.Windows.Where(window =>
                (index.FindNode(window.Tx)!.Role, index.FindNode(window.Rx)!.Role) is (NodeRole.Source, NodeRole.Ground)
            ),
            isCausal: true
        );

    /// <summary>The bound on the paper's capacity, in which a relay may send before it receives.</summary>
    internal static double CapacityTbit(PlanIndex index, IEnumerable<Window> windows) =>
        Solve(index, windows, isCausal: false);

    private static double Solve(PlanIndex index, IEnumerable<Window> windows, bool isCausal)
    {
        var program = new LinearProgram();

        // Each relay's terms sum to what it holds. They start with what the plan before left in it, or on its way to it.
        var holdings = new Score(new Schedule(index, [])).Relays.ToDictionary(
            load => load.Relay.Id,
            load => (List<Term>)[new(program.Add(0, load.ReceivedMbit / Plan.MbitPerTbit), 1)]
        );
        foreach (var stage in Stages.Of(index, windows))
        {
            AddLinks(program, stage, holdings);
            if (!isCausal)
                continue;

            // A relay can run dry only in a stage in which it sends.
            foreach (var senders in stage.Senders.Where(senders => senders.Relay is not null))
            {
                int held = program.Add(0, double.PositiveInfinity);
                program.Exactly(0, [.. holdings[senders.Relay!.Id], new(held, -1)]);
                holdings[senders.Relay.Id] = [new(held, 1)];
            }
        }

        foreach (var terms in holdings.Values.Where(terms => terms.Count > 1))
            program.AtMost(0, terms.Times(-1));
        return Math.Max(0, ExactSolver.Relaxed(program).Objective);
    }

    private static void AddLinks(LinearProgram program, Stage stage, Dictionary<long, List<Term>> holdings)
    {
        double durationKs = stage.DurationS / Kilo;
        List<(Node Node, int Time)> uses = [];
        foreach (var senders in stage.Senders)
        {
            List<Term> times = [];
            foreach (var receiver in senders.Receivers)
            {
                double rateGbps = Math.Min(senders.RateMbps, receiver.RateMbps) / Kilo;
                int time = program.Add(
                    0,
                    durationKs * Math.Min(receiver.Terminals, senders.Terminals ?? int.MaxValue),
                    receiver.Role == NodeRole.Ground ? rateGbps : 0
                );
                times.Add(new(time, 1));
                uses.Add((receiver, time));
                if (receiver.Role == NodeRole.Relay)
                    holdings[receiver.Id].Add(new(time, rateGbps));
                if (senders.Relay is not { } relay)
                    continue;
                uses.Add((relay, time));
                holdings[relay.Id].Add(new(time, -rateGbps));
            }

            if (senders is { Relay: null, Terminals: int terminals } && times.Count > 1)
                program.AtMost(durationKs * terminals, times);
        }

        foreach (var ofNode in uses.GroupBy(use => use.Node.Id).Where(ofNode => ofNode.Count() > 1))
            program.AtMost(durationKs * ofNode.First().Node.Terminals, ofNode.Select(use => new Term(use.Time, 1)));
    }
}
