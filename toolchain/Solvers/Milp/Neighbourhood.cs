using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Milp;

/// <summary>A part of the graph to solve anew.</summary>
/// <param name="Free">The edges that the solver may choose or not.</param>
/// <param name="Kept">The chosen edges that stay. No free edge shares a terminal with one in its slot.</param>
internal sealed record Neighbourhood(Edge[] Free, Edge[] Kept)
{
    private const int MaxReceivers = 4;
    private const int MaxOtherSources = 5;

    // The most noise that is added to the sources' shares when they are ranked.
    private const double MaxShareNoise = 0.5;

    // A part that is too large keeps this share of its slots, until it fits.
    private const double SlotShrinkage = 7.0 / 8;

    /// <summary>
    /// Frees a few receivers, for as many slots as the size allows, among their own sources and a few others.
    /// </summary>
    public static Neighbourhood Draw(TimeExtendedGraph graph, Candidate current, int maxEdges, SeededRandom random)
    {
        var receivers = DrawReceivers(graph.Index.Plan, random);
        var otherSources = DrawLeastServed(current.Score, random);
        int centreSlot = random.Below(graph.Slots.Count);

        bool IsAtReceiver(Edge edge) => receivers.Contains(edge.Rx.Node.Id) || receivers.Contains(edge.Tx.Node.Id);
        Edge[] chosenHere = [.. current.Edges.Where(IsAtReceiver)];
        var chosenElsewhere = current.Edges.Where(edge => !IsAtReceiver(edge));
        Edge[] available = ClearOf(chosenElsewhere, receivers.SelectMany(graph.EdgesAt).Distinct());

        int radiusSlots = graph.Slots.Count;
        bool IsNear(Edge edge) => Math.Abs(edge.Slot - centreSlot) <= radiusSlots;
        while (true)
        {
            var ownSources = chosenHere.Where(IsNear).Select(edge => edge.Tx.Node.Id);
            Edge[] free = SentByRelaysOr([.. otherSources, .. ownSources], available.Where(IsNear));
            if (free.Length <= maxEdges || radiusSlots == 0)
            {
                var kept = current.Edges.Where(edge => !IsNear(edge) || !IsAtReceiver(edge));
                return new(free, [.. kept]);
            }

            radiusSlots = (int)(radiusSlots * SlotShrinkage);
        }
    }

    private static HashSet<long> DrawReceivers(Plan plan, SeededRandom random)
    {
        int count = 1 + random.Below(MaxReceivers);
        List<(long Id, double Rank)> ranked = [];
        foreach (var node in plan.Nodes.Where(node => node.Role != NodeRole.Source))
        {
            double rank = random.Fraction();
            ranked.Add((node.Id, rank));
        }

        return First(count, ranked);
    }

    /// <summary>The least served sources come first, more or less strictly.</summary>
    private static HashSet<long> DrawLeastServed(Score score, SeededRandom random)
    {
        double maxNoise = random.Between(0, MaxShareNoise);
        int count = 1 + random.Below(MaxOtherSources);
        List<(long Id, double Rank)> ranked = [];
        foreach (var service in score.Sources)
        {
            double noise = random.Between(0, maxNoise);
            ranked.Add((service.Source.Id, score.ShareOf(service) + noise));
        }

        return First(count, ranked);
    }

    private static HashSet<long> First(int count, List<(long Id, double Rank)> nodes) =>
        [.. nodes.OrderBy(node => node.Rank).Take(count).Select(node => node.Id)];

    /// <summary>The edges that share no terminal, in their slot, with any that is chosen.</summary>
    private static Edge[] ClearOf(IEnumerable<Edge> chosen, IEnumerable<Edge> edges)
    {
        HashSet<Vertex> busy = [.. chosen.SelectMany(edge => new[] { edge.TxVertex, edge.RxVertex })];
        return [.. edges.Where(edge => !busy.Contains(edge.TxVertex) && !busy.Contains(edge.RxVertex))];
    }

    private static Edge[] SentByRelaysOr(HashSet<long> sources, IEnumerable<Edge> edges) =>
        [.. edges.Where(edge => edge.Tx.Node.Role == NodeRole.Relay || sources.Contains(edge.Tx.Node.Id))];
}
