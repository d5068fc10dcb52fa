using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>The paper's MILP, over all of a graph or a part: the most capacity, under its fairness constraint.</summary>
internal sealed class CapacityModel
{
    private readonly EdgeVariables _edges;
    private readonly Score _known;
    private readonly bool _knowsHint;
    private readonly double _unitMbps;

    /// <param name="known">The score of the hint or, if not <paramref name="knowsHint"/>, of the pins alone.</param>
    private CapacityModel(
        TimeExtendedGraph graph,
        Neighbourhood part,
        IReadOnlySet<Edge> hint,
        Score known,
        bool knowsHint
    )
    {
        (_known, _knowsHint, _unitMbps) = (known, knowsHint, UnitMbps(graph));
        _edges = new(Program, part, hint, graph.Index.Plan.LockedAtStart);
        AddCapacity();
    }

    public LinearProgram Program { get; } = new();

    /// <summary>Data is counted in seconds at this rate, the best of any source, so that data and time are numbers of one size.</summary>
    public static double UnitMbps(TimeExtendedGraph graph) =>
        graph
            .Index.Plan.Nodes.Where(node => node.Role == NodeRole.Source)
            .Select(node => node.RateMbps)
            .DefaultIfEmpty(1)
            .Max();

    /// <summary>
    /// Whether the model's optimum bounds the real one. It may not where a link's slew depends on more than its
    /// window, or where a link goes on from the plan before.
    /// </summary>
    public static bool IsNeverPessimistic(Plan plan) =>
        !plan.HasTrajectories
        && plan.CarriedLinks.Count == 0
        && plan.Runs().All(run => run.All(window => window.LineOfSight == run[0].LineOfSight));

    /// <summary>Every edge is free, and fairness is a hard constraint.</summary>
    public static CapacityModel Whole(TimeExtendedGraph graph, IReadOnlySet<Edge> hint)
    {
        var model = new CapacityModel(
            graph,
            new([.. graph.EdgesOfSlot.SelectMany(edges => edges)], []),
            hint,
            new(graph.Given),
            knowsHint: false
        );
        model._edges.CapSlews();
        model.AddFairness(graph.Index.Plan.Fairness, time => time.All, _ => []);
        return model;
    }

    /// <summary>A second that a source lacks of its share has a price, so that a search may pass through unfair schedules.</summary>
    public static CapacityModel Around(TimeExtendedGraph graph, Candidate current, Neighbourhood part, double lackPrice)
    {
        var model = new CapacityModel(graph, part, current.Edges, current.Score, knowsHint: true);

        // Slews are left out of the mean, which the solver could otherwise lower by claiming longer ones.
        model.AddFairness(
            Candidate.AimedShare(graph.Index.Plan),
            time => time.AfterSearch,
            lackS => [new(model.Program.Add(0, double.PositiveInfinity, -lackPrice, hint: lackS), -1)]
        );
        return model;
    }

    public HashSet<Edge> ChosenIn(Solution solution) => _edges.ChosenIn(solution.Values);

    public double BoundTbit(Solution solution) => solution.Bound * _unitMbps / Plan.MbitPerTbit;

    private void AddCapacity()
    {
        IEnumerable<Term> Flow(IEnumerable<EffectiveTime> times) =>
            times.SelectMany(time => time.All.Times(time.Edge.Opening.RateMbps / _unitMbps));
        double directMbit =
            (_known.CapacityTbit * Plan.MbitPerTbit)
            - _known.Relays.Sum(load => Math.Min(load.ReceivedMbit, load.DownlinkCapacityMbit));
        Program.Reward(
            Total(
                Flow(
                    _edges.Times.Where(time =>
                        (time.Edge.Tx.Node.Role, time.Edge.Rx.Node.Role) is (NodeRole.Source, NodeRole.Ground)
                    )
                ),
                directMbit / _unitMbps
            )
        );
        var (received, sent) = (
            _edges.Times.ToLookup(time => time.Edge.Rx.Node.Id),
            _edges.Times.ToLookup(time => time.Edge.Tx.Node.Id)
        );
        foreach (var load in _known.Relays)
        {
            Term[] inflow = Total(Flow(received[load.Relay.Id]), load.ReceivedMbit / _unitMbps),
                outflow = Total(Flow(sent[load.Relay.Id]), load.DownlinkCapacityMbit / _unitMbps);
            int capacity = Program.Add(
                0,
                double.PositiveInfinity,
                1,
                hint: Math.Min(Program.HintOf(inflow), Program.HintOf(outflow))
            );
            Program.AtMost(0, [new(capacity, 1), .. inflow.Times(-1)]);
            Program.AtMost(0, [new(capacity, 1), .. outflow.Times(-1)]);
        }
    }

    /// <param name="inMean">What an edge adds to the mean.</param>
    /// <param name="excuse">Given what a source lacks in the hint, the term that makes up for a lack.</param>
    private void AddFairness(double share, Func<EffectiveTime, IEnumerable<Term>> inMean, Func<double, Term[]> excuse)
    {
        if (share == 0 || _known.Sources.Count == 0)
            return;
        var sent = _edges
            .Times.Where(time => time.Edge.Tx.Node.Role == NodeRole.Source)
            .ToLookup(time => time.Edge.Tx.Node.Id);
        double weights = _known.Sources.Sum(service => service.Source.Weight);
        Term[] allS = Total(
            sent.SelectMany(times => times).SelectMany(inMean),
            _known.Sources.Sum(service => service.EffectiveS)
        );
        int perWeightS = Program.Add(0, double.PositiveInfinity, hint: Program.HintOf(allS) / weights);
        Program.AtMost(0, [.. allS, new(perWeightS, -weights)]);
        foreach (var service in _known.Sources)
        {
            Term[] lackS =
            [
                new(perWeightS, share * service.Source.Weight),
                .. Total(sent[service.Source.Id].SelectMany(time => time.All), service.EffectiveS).Times(-1),
            ];
            Program.AtMost(0, [.. lackS, .. excuse(Math.Max(0, Program.HintOf(lackS)))]);
        }
    }

    /// <summary>Adds what lies outside the model, so that the sum is exactly the known one for the schedule that is known.</summary>
    private Term[] Total(IEnumerable<Term> terms, double known)
    {
        Term[] modelled = [.. terms];
        return [.. modelled, new(_edges.One, known - (_knowsHint ? Program.HintOf(modelled) : 0))];
    }
}
