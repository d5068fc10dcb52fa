using Fsw.Daemon.Repair;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Works out from the radio traffic what each node has promised of its one terminal, without trusting the node's own
/// schedule, and counts promises that clash. A promise ends when the partner gives it up, or is being told that it has failed.
/// </summary>
internal sealed class PromiseAudit(Schedule start)
{
    private readonly Dictionary<long, Link[]> _promised = start.Plan.Nodes.ToDictionary(
        node => node.Id,
        node => start.PlainLinks().Where(link => link.Has(node.Id)).ToArray()
    );
    private readonly HashSet<(long Node, long Origin, int Number, bool Ends)> _counted = [];

    public int DoubleBookings { get; private set; }

    public void Sent(PeerMessage message)
    {
        if (message is { Verb: Verb.Accept, Detail: (byte)ChangeKind.Cut })
            End(message.From, message.Origin, message.Number, message.Span);
        if (
            message is not { Verb: Verb.Accept or Verb.Confirm, Detail: (byte)ChangeKind.Add }
            || !_counted.Add((message.From, message.Origin, message.Number, false))
        )
        {
            return;
        }

        long node = message.From;
        (int FromS, int ToS) Held(Link link) =>
            link.Rx.Node == node
            && start.Plan.Windows.First(window => (window.Tx, window.Rx) == (link.Tx.Node, node)).RangeS is var lightS
                ? (link.StartS + lightS, link.EndS + lightS)
                : (link.StartS, link.EndS);
        DoubleBookings += _promised[node]
            .Count(other => Held(other).FromS < Held(message.Span).ToS && Held(message.Span).FromS < Held(other).ToS);
        _promised[node] = [.. _promised[node], message.Span];
    }

    public void Arrived(PeerMessage message)
    {
        bool endsAdd =
            message.Verb == Verb.Withdraw && _counted.Contains((message.To, message.Origin, message.Number, false));
        if (endsAdd || message is { Verb: Verb.Accept, Detail: (byte)ChangeKind.Cut })
            End(message.To, message.Origin, message.Number, message.Span);
    }

    public void Stored(long node, RepairBook book)
    {
        foreach (var deal in book.Deals.Where(deal => deal.State == DealState.Released))
            End(node, deal.Origin, deal.Number, deal.Span);
    }

    private void End(long node, long origin, int number, Link span)
    {
        if (_counted.Add((node, origin, number, true)))
            _promised[node] = _promised[node].Without([span]);
    }
}
