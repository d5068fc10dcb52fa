using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Solvers.Graph;

/// <summary>An edge between nodes is one ordered pair in one slot.</summary>
/// <param name="EdgesBefore">Between nodes, for every contact in the plan.</param>
/// <param name="EdgesAfter">Between nodes, on paths of one or two hops to the ground.</param>
/// <param name="TerminalEdges">Between those nodes' terminals. Each is one choice for a scheduler.</param>
public readonly record struct GraphSize(int SlotS, int SlotCount, long EdgesBefore, long EdgesAfter, long TerminalEdges)
{
    public double PrunedPercent => EdgesBefore > 0 ? 100 - (100.0 * EdgesAfter / EdgesBefore) : 0;

    public override string ToString() =>
        $"{SlotCount} slots of {SlotS} s; {EdgesBefore} edges, {EdgesAfter} after reduction ({PrunedPercent:0.0}% pruned), {TerminalEdges} between terminals";
}

/// <summary>The paper's reduced time-extended graph: for each slot, the pairs of terminals that could hold a link.</summary>
public sealed class TimeExtendedGraph
{
    public const int DefaultSlotS = 600;

    // About a gigabyte.
    private const int MostEdges = 10_000_000;

    private readonly List<Edge>[] _edgesOfSlot;
    private ILookup<long, Edge>? _edgesOfNode;

    /// <exception cref="InvalidDataException">The graph is too large, or the plan's pins cannot be flown.</exception>
    public TimeExtendedGraph(PlanIndex index, int slotS = DefaultSlotS)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(slotS);
        if (index.Plan.FrozenUntilS > 0)
        {
            throw new InvalidDataException(
                $"the plan is frozen until {index.Plan.FrozenUntilS} s, and only the onboard algorithm mends a schedule in flight"
            );
        }

        Given = Pinned(index);
        Slots = new(index, slotS);
        Terminals =
        [
            .. index
                .Plan.Nodes.SelectMany(node =>
                    Enumerable.Range(0, node.Terminals).Select(own => (Node: node, Id: new TerminalId(node.Id, own)))
                )
                .Select((terminal, number) => new Terminal(number, terminal.Node, terminal.Id)),
        ];
        _edgesOfSlot = [.. Enumerable.Range(0, Slots.Count).Select(_ => new List<Edge>())];
        var (ofNode, openings, journeys) = (
            Terminals.ToLookup(terminal => terminal.Node.Id),
            new Openings(Given, Terminals),
            new Journeys(index)
        );
        foreach (var run in index.Plan.Runs())
        {
            foreach (
                var opening in ofNode[run[0].Tx]
                    .SelectMany(tx => ofNode[run[0].Rx].SelectMany(rx => openings.Between(tx, rx, run)))
            )
            {
                Add(opening, run, journeys);
            }
        }
    }

    public PlanIndex Index => Given.Index;

    /// <summary>The schedule of the plan's pins alone.</summary>
    internal Schedule Given { get; }

    internal Slots Slots { get; }

    internal Terminal[] Terminals { get; }

    internal IReadOnlyList<IReadOnlyList<Edge>> EdgesOfSlot => _edgesOfSlot;

    internal int EdgeCount { get; private set; }

    /// <param name="contacts">What the plan was built from, with the contacts that lead away from the ground.</param>
    public GraphSize SizeAgainst(IEnumerable<Contact> contacts)
    {
        long before = contacts
            .GroupBy(contact => (contact.Tx, contact.Rx))
            .Sum(pair =>
                Index.FindNode(pair.Key.Tx) is { } tx
                    ? pair.SelectMany(contact => Slots.Cut(tx, contact.StartS, contact.EndS))
                        .DistinctBy(part => part.Slot)
                        .LongCount()
                    : 0
            );
        long after = _edgesOfSlot.Sum(edges =>
            edges.DistinctBy(edge => (edge.Tx.Node.Id, edge.Rx.Node.Id)).LongCount()
        );
        return new(Slots.LengthS, Slots.Count, before, after, EdgeCount);
    }

    internal IEnumerable<Edge> EdgesAt(long node) =>
        (
            _edgesOfNode ??= _edgesOfSlot
                .SelectMany(edges => edges)
                .SelectMany(edge => new[] { (edge.Tx.Node.Id, edge), (edge.Rx.Node.Id, edge) })
                .ToLookup(end => end.Id, end => end.edge)
        )[node];

    /// <summary>Joins edges into links, and adds the pins.</summary>
    /// <param name="chosen">At most one for each terminal in each slot.</param>
    internal Schedule ScheduleOf(IEnumerable<Edge> chosen)
    {
        List<Link> links = [.. Given.Links.Select(pin => pin.Link)];
        var last = new (Edge? Edge, int Link, int FreeS)[Terminals.Length];
        foreach (var edge in chosen.OrderBy(edge => edge.Slot))
        {
            var (tx, rx) = (last[edge.Tx.Number], last[edge.Rx.Number]);
            if (edge.Previous is not null && tx.Edge == edge.Previous)
            {
                links[tx.Link] = links[tx.Link] with { EndS = edge.EndS };
            }
            else
            {
                // A range that differs from the slots' lead can make a link arrive while the one before still does.
                int startS = Math.Max(Math.Max(edge.StartS, tx.FreeS), rx.FreeS - edge.Opening.LeastShiftS);
                if (startS >= edge.EndS)
                    continue;
                tx.Link = links.Count;
                links.Add(new(edge.Tx.Id, edge.Rx.Id, startS, edge.EndS));
            }

            last[edge.Tx.Number] = (edge, tx.Link, edge.EndS);
            last[edge.Rx.Number] = (edge, tx.Link, edge.EndS + edge.Opening.MostShiftS);
        }

        return new(Index, links);
    }

    private static Schedule Pinned(PlanIndex index)
    {
        try
        {
            return new(index, index.Plan.Pins.Distinct());
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"the pinned links cannot be flown: {error.Message}", error);
        }
    }

    private void Add(Opening opening, Window[] run, Journeys journeys)
    {
        Edge? previous = null;
        int window = 0;
        foreach (var (slot, startS, endS) in Slots.Cut(opening.Tx.Node, opening.StartS, opening.EndS))
        {
            while (run[window].EndS <= startS)
                window++;
            previous = journeys.Pass(run[window], startS, endS)
                ? new(opening, slot, startS, endS, run[window].LineOfSight, previous)
                : null;
            if (previous is null)
                continue;
            if (++EdgeCount > MostEdges)
            {
                throw new InvalidDataException(
                    $"slots of {Slots.LengthS} s give over {MostEdges} edges, which is the limit; take longer slots"
                );
            }

            _edgesOfSlot[slot].Add(previous);
        }
    }
}
