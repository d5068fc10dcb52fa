using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Milp;

/// <summary>A choice of edges, judged by the plan's own rules and not by the model.</summary>
internal sealed class Candidate
{
    // The search aims a little over the plan's fairness, because the model's slews are not quite the real ones.
    private const double FairnessMargin = 1.001;

    private readonly double _unitMbps;

    public Candidate(TimeExtendedGraph graph, HashSet<Edge> edges)
    {
        Edges = edges;
        Schedule = graph.ScheduleOf(edges);
        Score = new(Schedule);
        DeficitS = DeficitSOf(Score, AimedShare(Schedule.Plan));
        IsFair = Score.Shortfalls.All(shortfall => shortfall.Constraint != "fairness");
        _unitMbps = CapacityModel.UnitMbps(graph);
    }

    public IReadOnlySet<Edge> Edges { get; }

    public Schedule Schedule { get; }

    public Score Score { get; }

    public double CapacityTbit => Score.CapacityTbit;

    /// <summary>The sending time that the sources lack of their shares, together.</summary>
    public double DeficitS { get; }

    public bool IsFair { get; }

    /// <summary>The part of its fair time that the search tries to give each source.</summary>
    public static double AimedShare(Plan plan) => Math.Min(1, plan.Fairness * FairnessMargin);

    /// <summary>Each link takes the edges that it mostly covers.</summary>
    public static Candidate Nearest(TimeExtendedGraph graph, Schedule schedule)
    {
        var linksOfPair = schedule.Links.Select(timed => timed.Link).ToLookup(link => (link.Tx, link.Rx));
        HashSet<Vertex> taken = [];
        HashSet<Edge> edges = [];
        foreach (var edge in graph.Edges)
        {
            var links = linksOfPair[(edge.Tx.Id, edge.Rx.Id)];
            if (!links.Any(link => MostlyCovers(link, edge)))
                continue;
            bool txWasFree = taken.Add(edge.TxVertex);
            if (!txWasFree)
                continue;
            bool rxWasFree = taken.Add(edge.RxVertex);
            if (rxWasFree)
                edges.Add(edge);
        }

        return new(graph, edges);
    }

    /// <summary>The objective of <see cref="CapacityModel.Around"/>, in seconds at its unit rate.</summary>
    public double ObjectiveS(double deficitPenalty)
    {
        double capacityS = CapacityTbit * Plan.MbitPerTbit / _unitMbps;
        return capacityS - (deficitPenalty * DeficitS);
    }

    private static bool MostlyCovers(Link link, Edge edge)
    {
        int overlapS = Math.Min(link.EndS, edge.EndS) - Math.Max(link.StartS, edge.StartS);
        return 2 * overlapS > edge.DurationS;
    }

    private static double DeficitSOf(Score score, double share)
    {
        double totalS = score.Sources.Sum(service => service.EffectiveS);
        double totalWeight = score.Sources.Sum(service => service.Source.Weight);
        double perWeightS = totalS / totalWeight;
        return score.Sources.Sum(service =>
        {
            double dueS = share * service.Source.Weight * perWeightS;
            return Math.Max(0, dueS - service.EffectiveS);
        });
    }
}
