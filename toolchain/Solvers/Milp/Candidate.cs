using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Milp;

/// <summary>A choice of edges, judged by the plan's own rules and not by the model.</summary>
internal sealed class Candidate
{
    private readonly double _unitMbps;

    public Candidate(TimeExtendedGraph graph, HashSet<Edge> edges)
    {
        (Edges, Schedule, _unitMbps) = (edges, graph.ScheduleOf(edges), CapacityModel.UnitMbps(graph));
        Score = new(Schedule);
        double perWeightS =
            Score.Sources.Sum(service => service.EffectiveS) / Score.Sources.Sum(service => service.Source.Weight);
        LackS = Score.Sources.Sum(service =>
            Math.Max(0, (AimedShare(Schedule.Plan) * service.Source.Weight * perWeightS) - service.EffectiveS)
        );
        IsFair = Score.Shortfalls.All(shortfall => shortfall.Constraint != "fairness");
    }

    public IReadOnlySet<Edge> Edges { get; }

    public Schedule Schedule { get; }

    public Score Score { get; }

    /// <summary>The sending time that the sources lack of their shares, together.</summary>
    public double LackS { get; }

    public bool IsFair { get; }

    /// <summary>A little over the plan's, because the model's slews are not quite the real ones.</summary>
    public static double AimedShare(Plan plan) => Math.Min(1, plan.Fairness * 1.001);

    /// <summary>Each link takes the edges that it mostly covers.</summary>
    public static Candidate Nearest(TimeExtendedGraph graph, Schedule schedule)
    {
        var links = schedule.Links.Select(timed => timed.Link).ToLookup(link => (link.Tx, link.Rx));
        HashSet<(int Terminal, int Slot)> taken = [];
        return new(
            graph,
            [
                .. graph
                    .EdgesOfSlot.SelectMany(edges => edges)
                    .Where(edge =>
                        links[(edge.Tx.Id, edge.Rx.Id)]
                            .Any(link =>
                                2 * (Math.Min(link.EndS, edge.EndS) - Math.Max(link.StartS, edge.StartS))
                                > edge.DurationS
                            )
                    )
                    .Where(edge => taken.Add((edge.Tx.Number, edge.Slot)) && taken.Add((edge.Rx.Number, edge.Slot))),
            ]
        );
    }

    /// <summary>The objective of <see cref="CapacityModel.Around"/>.</summary>
    public double Merit(double lackPrice) => (Score.CapacityTbit * Plan.MbitPerTbit / _unitMbps) - (lackPrice * LackS);
}
