using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>
/// The paper's MILP, over all of a graph or a part: the most capacity, under its fairness constraint.
/// </summary>
internal sealed class CapacityModel
{
    private readonly EdgeVariables _edges;
    private readonly Score _known;
    private readonly bool _knowsHint;
    private readonly double _unitMbps;

    /// <param name="hint">The edges of the solution that the solver starts from.</param>
    /// <param name="known">The score of the hint or, if not <paramref name="knowsHint"/>, of the pins alone.</param>
    private CapacityModel(
        TimeExtendedGraph graph,
        Neighbourhood part,
        IReadOnlySet<Edge> hint,
        Score known,
        bool knowsHint
    )
    {
        _known = known;
        _knowsHint = knowsHint;
        _unitMbps = UnitMbps(graph);
        _edges = new(Program, part, hint, graph.Index.Plan.LockedAtStart);
        AddDirectCapacity();
        AddRelayCapacities();
    }

    public LinearProgram Program { get; } = new();

    /// <summary>
    /// Data is counted in seconds at this rate, the best of any source, so that data and time are numbers of one size.
    /// </summary>
    public static double UnitMbps(TimeExtendedGraph graph)
    {
        var sources = graph.Index.Plan.Nodes.Where(node => node.Role == NodeRole.Source);
        return sources.Select(source => source.RateMbps).DefaultIfEmpty(1).Max();
    }

    /// <summary>
    /// Whether the model's optimum bounds the real one. It may not where a link's slew depends on more than its
    /// window, or where a link goes on from the plan before.
    /// </summary>
    public static bool IsNeverPessimistic(Plan plan)
    {
        if (plan.HasTrajectories || plan.CarriedLinks.Count > 0)
            return false;
        return plan.Windows.Runs().All(run => run.All(window => window.LineOfSight == run[0].LineOfSight));
    }

    /// <summary>Every edge is free, and fairness is a hard constraint.</summary>
    public static CapacityModel Whole(TimeExtendedGraph graph, IReadOnlySet<Edge> hint)
    {
        var everything = new Neighbourhood(Free: [.. graph.Edges], Kept: []);
        var model = new CapacityModel(graph, everything, hint, new Score(graph.Given), knowsHint: false);
        model._edges.CapSlews();
        var deficits = model.AddFairShares(graph.Index.Plan.Fairness, inMean: time => time.All);
        foreach (var deficitS in deficits)
            model.Program.RequireAtMost(0, deficitS);
        return model;
    }

    /// <summary>Only a part is free, and the search may pass through unfair schedules, at a price.</summary>
    /// <param name="deficitPenalty">What the objective loses for each second that a source lacks of its share.</param>
    public static CapacityModel Around(
        TimeExtendedGraph graph,
        Candidate current,
        Neighbourhood part,
        double deficitPenalty
    )
    {
        var model = new CapacityModel(graph, part, current.Edges, current.Score, knowsHint: true);

        // Slews are left out of the mean, which the solver could otherwise lower by claiming longer ones.
        var deficits = model.AddFairShares(Candidate.AimedShare(graph.Index.Plan), inMean: time => time.AfterSearch);
        foreach (var deficitS in deficits)
            model.Penalise(deficitS, deficitPenalty);
        return model;
    }

    public HashSet<Edge> ChosenIn(Solution solution) => _edges.ChosenIn(solution.Values);

    public double BoundTbit(Solution solution) => solution.Bound * _unitMbps / Plan.MbitPerTbit;

    private static bool IsDirect(Edge edge) =>
        edge.Tx.Node.Role == NodeRole.Source && edge.Rx.Node.Role == NodeRole.Ground;

    private void AddDirectCapacity()
    {
        double relayedMbit = _known.Relays.Sum(load => Math.Min(load.ReceivedMbit, load.DownlinkCapacityMbit));
        double directMbit = (_known.CapacityTbit * Plan.MbitPerTbit) - relayedMbit;
        var directTimes = _edges.Times.Where(time => IsDirect(time.Edge));
        Program.AddToObjective(Flow(directTimes, directMbit));
    }

    /// <summary>A relay's capacity is the less of its inflow and its outflow.</summary>
    private void AddRelayCapacities()
    {
        var received = _edges.Times.ToLookup(time => time.Edge.Rx.Node.Id);
        var sent = _edges.Times.ToLookup(time => time.Edge.Tx.Node.Id);
        foreach (var load in _known.Relays)
        {
            Term[] inflow = Flow(received[load.Relay.Id], load.ReceivedMbit);
            Term[] outflow = Flow(sent[load.Relay.Id], load.DownlinkCapacityMbit);
            double hint = Math.Min(Program.HintOf(inflow), Program.HintOf(outflow));
            int capacity = Program.AddVariable(0, double.PositiveInfinity, objective: 1, hint: hint);
            Program.RequireAtMost(0, [new(capacity, 1), .. inflow.Times(-1)]);
            Program.RequireAtMost(0, [new(capacity, 1), .. outflow.Times(-1)]);
        }
    }

    /// <summary>
    /// Adds the sources' mean sending time, and gives for each source the terms of what it lacks of its share of that.
    /// </summary>
    /// <param name="inMean">What an edge adds to the mean.</param>
    private List<Term[]> AddFairShares(double share, Func<EffectiveTime, IEnumerable<Term>> inMean)
    {
        if (share == 0 || _known.Sources.Count == 0)
            return [];
        var ofSources = _edges.Times.Where(time => time.Edge.Tx.Node.Role == NodeRole.Source);
        var timesOfSource = ofSources.ToLookup(time => time.Edge.Tx.Node.Id);
        int perWeightS = AddTimePerWeight(timesOfSource.SelectMany(times => times).SelectMany(inMean));

        List<Term[]> deficits = [];
        foreach (var service in _known.Sources)
        {
            Term dueS = new(perWeightS, share * service.Source.Weight);
            Term[] sentS = Total(timesOfSource[service.Source.Id].SelectMany(time => time.All), service.EffectiveS);
            deficits.Add([dueS, .. sentS.Times(-1)]);
        }

        return deficits;
    }

    /// <summary>A variable that is at least all the sources' time over all their weight.</summary>
    private int AddTimePerWeight(IEnumerable<Term> modelledS)
    {
        double totalWeight = _known.Sources.Sum(service => service.Source.Weight);
        Term[] totalS = Total(modelledS, _known.Sources.Sum(service => service.EffectiveS));
        int perWeightS = Program.AddVariable(0, double.PositiveInfinity, hint: Program.HintOf(totalS) / totalWeight);
        Program.RequireAtMost(0, [.. totalS, new(perWeightS, -totalWeight)]);
        return perWeightS;
    }

    private void Penalise(Term[] deficitS, double penalty)
    {
        double hintS = Math.Max(0, Program.HintOf(deficitS));
        int slackS = Program.AddVariable(0, double.PositiveInfinity, objective: -penalty, hint: hintS);
        Program.RequireAtMost(0, [.. deficitS, new(slackS, -1)]);
    }

    /// <summary>The data on some edges, in seconds at the unit rate, with what lies outside the model.</summary>
    private Term[] Flow(IEnumerable<EffectiveTime> times, double knownMbit)
    {
        var modelled = times.SelectMany(time => time.All.Times(time.Edge.Opening.RateMbps / _unitMbps));
        return Total(modelled, knownMbit / _unitMbps);
    }

    /// <summary>
    /// Adds what lies outside the model, so that the sum is exactly the known one for the schedule that is known.
    /// </summary>
    private Term[] Total(IEnumerable<Term> terms, double known)
    {
        Term[] modelled = [.. terms];
        double knownInModel = _knowsHint ? Program.HintOf(modelled) : 0;
        return [.. modelled, new(_edges.One, known - knownInModel)];
    }
}
