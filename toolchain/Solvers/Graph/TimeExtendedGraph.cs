using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Solvers.Graph;

/// <summary>
/// The paper's reduced time-extended graph: for each slot, the pairs of terminals that could hold a link.
/// </summary>
public sealed class TimeExtendedGraph
{
    public const int DefaultSlotS = 600;

    // About a gigabyte.
    private const int MaxEdges = 10_000_000;

    private readonly List<Edge>[] _edgesOfSlot;
    private ILookup<long, Edge>? _edgesOfNode;

    /// <exception cref="InvalidDataException">
    /// The graph is too large, the plan has the traffic model, or its pins cannot be flown.
    /// </exception>
    public TimeExtendedGraph(PlanIndex index, int slotS = DefaultSlotS)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(slotS);
        if (index.Plan.Model != PlanModel.Paper)
            throw new InvalidDataException("the paper's algorithms know nothing of the traffic model");

        Given = PinnedSchedule.Of(index);
        Slots = new(index, slotS);
        Terminals = Terminal.AllOf(index.Plan);
        _edgesOfSlot = [.. Enumerable.Range(0, Slots.Count).Select(_ => new List<Edge>())];
        AddAllEdges();
    }

    public PlanIndex Index => Given.Index;

    /// <summary>The schedule of the plan's pins alone.</summary>
    internal Schedule Given { get; }

    internal Slots Slots { get; }

    internal Terminal[] Terminals { get; }

    internal IReadOnlyList<IReadOnlyList<Edge>> EdgesOfSlot => _edgesOfSlot;

    /// <summary>All of them, slot by slot.</summary>
    internal IEnumerable<Edge> Edges => _edgesOfSlot.SelectMany(edges => edges);

    internal int EdgeCount { get; private set; }

    /// <param name="contacts">What the plan was built from, with the contacts that lead away from the ground.</param>
    public GraphSize SizeAgainst(IEnumerable<Contact> contacts)
    {
        var contactsByPair = contacts.GroupBy(contact => (contact.Tx, contact.Rx));
        long edgesBefore = contactsByPair.Sum(ofPair => CountSlots(ofPair.Key.Tx, ofPair));
        long edgesAfter = _edgesOfSlot.Sum(edges => edges.DistinctBy(edge => edge.Nodes).LongCount());
        return new(Slots.LengthS, Slots.Count, edgesBefore, edgesAfter, EdgeCount);
    }

    /// <summary>The edges on which a node sends or receives.</summary>
    internal IEnumerable<Edge> EdgesAt(long node)
    {
        _edgesOfNode ??= Edges.ByEitherEnd(edge => edge.Tx.Node.Id, edge => edge.Rx.Node.Id);
        return _edgesOfNode[node];
    }

    /// <summary>Joins edges into links, and adds the pins.</summary>
    /// <param name="chosen">At most one for each terminal in each slot.</param>
    internal Schedule ScheduleOf(IEnumerable<Edge> chosen)
    {
        var joiner = new LinkJoiner(Terminals.Length);
        foreach (var edge in chosen.OrderBy(edge => edge.Slot))
            joiner.Add(edge);
        var pins = Given.Links.Select(pin => pin.Link);
        return new(Index, [.. pins, .. joiner.Links]);
    }

    /// <summary>How many slots a sender's contacts touch. None if the plan does not have that node.</summary>
    private long CountSlots(long senderId, IEnumerable<Contact> contacts)
    {
        if (Index.FindNode(senderId) is not { } sender)
            return 0;
        var parts = contacts.SelectMany(contact => Slots.Cut(sender, contact.StartS, contact.EndS));
        return parts.DistinctBy(part => part.Slot).LongCount();
    }

    private void AddAllEdges()
    {
        var terminalsOfNode = Terminals.ToLookup(terminal => terminal.Node.Id);
        var openings = new Openings(Given, Terminals);
        var journeys = new Journeys(Index);
        foreach (var run in Index.Plan.Windows.Runs())
        {
            var senders = terminalsOfNode[run[0].Tx];
            var receivers = terminalsOfNode[run[0].Rx];
            var ofEveryPair = senders.SelectMany(tx => receivers.SelectMany(rx => openings.Between(tx, rx, run)));
            foreach (var opening in ofEveryPair)
                AddEdges(opening, run, journeys);
        }
    }

    private void AddEdges(Opening opening, Window[] run, Journeys journeys)
    {
        Edge? previous = null;
        int windowAt = 0;
        foreach (var (slot, startS, endS) in Slots.Cut(opening.Tx.Node, opening.StartS, opening.EndS))
        {
            while (run[windowAt].EndS <= startS)
                windowAt++;
            var window = run[windowAt];
            if (!journeys.Include(window, startS, endS))
            {
                previous = null;
                continue;
            }

            var edge = new Edge(opening, slot, startS, endS, window.LineOfSight, previous);
            Add(edge);
            previous = edge;
        }
    }

    private void Add(Edge edge)
    {
        EdgeCount++;
        if (EdgeCount > MaxEdges)
        {
            throw new InvalidDataException(
                $"slots of {Slots.LengthS} s give over {MaxEdges} edges, which is the limit; take longer slots"
            );
        }

        _edgesOfSlot[edge.Slot].Add(edge);
    }
}
