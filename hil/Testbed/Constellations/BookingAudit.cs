using Fsw.Daemon.Repair;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Works out from the radio traffic which links each node has booked on its one terminal, without trusting the node's
/// own schedule, and counts bookings that clash. A booking ends when the partner gives it up, or is being told that it
/// has failed.
/// </summary>
internal sealed class BookingAudit(Schedule start)
{
    private readonly Dictionary<long, Link[]> _booked = start.Plan.Nodes.ToDictionary(
        node => node.Id,
        node => start.PlainLinks().Where(link => link.Has(node.Id)).ToArray()
    );

    // Messages are repeated, but each change books and frees a node's terminal only once.
    private readonly HashSet<ChangeAtNode> _begun = [];
    private readonly HashSet<ChangeAtNode> _ended = [];

    public int DoubleBookings { get; private set; }

    public void Sent(PeerMessage message)
    {
        var change = new ChangeAtNode(message.From, message.Origin, message.Number);
        if (AcceptsCut(message))
            Free(change, message.Span);
        if (CommitsToAdd(message))
            Book(change, message.Span);
    }

    public void Arrived(PeerMessage message)
    {
        var change = new ChangeAtNode(message.To, message.Origin, message.Number);
        bool withdrawsAdd = message.Verb == Verb.Withdraw && _begun.Contains(change);
        if (withdrawsAdd || AcceptsCut(message))
            Free(change, message.Span);
    }

    public void Stored(long node, RepairBook book)
    {
        foreach (var released in book.Deals.Where(deal => deal.State == DealState.Released))
            Free(new(node, released.Origin, released.Number), released.Span);
    }

    private static bool AcceptsCut(PeerMessage message) =>
        message is { Verb: Verb.Accept, Detail: (byte)ChangeKind.Cut };

    /// <summary>A node that accepts a request books nothing yet. It proposes the link under its own number.</summary>
    private static bool CommitsToAdd(PeerMessage message) =>
        message is { Verb: Verb.Accept or Verb.Confirm, Detail: (byte)ChangeKind.Add }
        && message.Span.Has(message.Origin);

    private void Book(ChangeAtNode change, Link span)
    {
        bool isNew = _begun.Add(change);
        if (!isNew)
            return;
        long node = change.Node;
        DoubleBookings += _booked[node].Count(other => Clash(node, other, span));
        _booked[node] = [.. _booked[node], span];
    }

    private void Free(ChangeAtNode change, Link span)
    {
        bool isNew = _ended.Add(change);
        if (isNew)
            _booked[change.Node] = _booked[change.Node].Without([span]);
    }

    private bool Clash(long node, Link first, Link second)
    {
        var (firstFromS, firstToS) = TimeHeld(node, first);
        var (secondFromS, secondToS) = TimeHeld(node, second);
        return firstFromS < secondToS && secondFromS < firstToS;
    }

    /// <summary>When a link holds a node's terminal. A receiver's is held one light time after the sender's.</summary>
    private (int FromS, int ToS) TimeHeld(long node, Link link)
    {
        if (link.Rx.Node != node)
            return (link.StartS, link.EndS);
        int lightS = start.Plan.Windows.First(window => window.Tx == link.Tx.Node && window.Rx == node).RangeS;
        return (link.StartS + lightS, link.EndS + lightS);
    }

    /// <summary>A change, which is known by its proposer and its number, as one of its two nodes has it.</summary>
    private readonly record struct ChangeAtNode(long Node, long Origin, int Number);
}
