using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Milp;

/// <summary>A part of the graph to solve anew.</summary>
/// <param name="Kept">The chosen edges that stay. No free edge shares a terminal with one in its slot.</param>
internal sealed record Neighbourhood(Edge[] Free, Edge[] Kept)
{
    /// <summary>Frees a few receivers, for as many slots as the size allows, among their own sources and a few others.</summary>
    public static Neighbourhood Draw(TimeExtendedGraph graph, Candidate current, int mostEdges, SeededRandom random)
    {
        HashSet<long> receivers =
        [
            .. graph
                .Index.Plan.Nodes.Where(node => node.Role != NodeRole.Source)
                .OrderBy(_ => random.Fraction())
                .Take(1 + random.Below(4))
                .Select(node => node.Id),
        ];

        // The least served come first, more or less strictly.
        double blur = random.Between(0, 0.5);
        HashSet<long> others =
        [
            .. current
                .Score.Sources.OrderBy(service => current.Score.ShareOf(service) + random.Between(0, blur))
                .Take(1 + random.Below(5))
                .Select(service => service.Source.Id),
        ];
        bool Touches(Edge edge) => receivers.Contains(edge.Rx.Node.Id) || receivers.Contains(edge.Tx.Node.Id);
        HashSet<(int Terminal, int Slot)> busy =
        [
            .. current
                .Edges.Where(edge => !Touches(edge))
                .SelectMany(edge => new[] { (edge.Tx.Number, edge.Slot), (edge.Rx.Number, edge.Slot) }),
        ];
        Edge[] open =
        [
            .. receivers
                .SelectMany(graph.EdgesAt)
                .Distinct()
                .Where(edge =>
                    !busy.Contains((edge.Tx.Number, edge.Slot)) && !busy.Contains((edge.Rx.Number, edge.Slot))
                ),
        ];
        Edge[] held = [.. current.Edges.Where(Touches)];
        int centre = random.Below(graph.Slots.Count);
        for (int reach = graph.Slots.Count; ; reach = reach * 7 / 8)
        {
            bool IsNear(Edge edge) => Math.Abs(edge.Slot - centre) <= reach;
            HashSet<long> sources = [.. others, .. held.Where(IsNear).Select(edge => edge.Tx.Node.Id)];
            Edge[] free =
            [
                .. open.Where(edge =>
                    IsNear(edge) && (edge.Tx.Node.Role == NodeRole.Relay || sources.Contains(edge.Tx.Node.Id))
                ),
            ];
            if (free.Length <= mostEdges || reach == 0)
                return new(free, [.. current.Edges.Where(edge => !IsNear(edge) || !Touches(edge))]);
        }
    }
}
