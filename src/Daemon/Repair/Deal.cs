using Fsw.Scheduler.Plans;

namespace Fsw.Daemon.Repair;

/// <summary>The state of a change: how far its agreement has come.</summary>
public enum DealState : byte
{
    /// <summary>Ours, and held back until the earlier stages of its repair are answered.</summary>
    Queued,

    /// <summary>Ours, and proposed to the partner, which has not yet answered.</summary>
    Offered,

    /// <summary>Ours, and the partner is making room.</summary>
    Awaited,

    /// <summary>Our add, which the partner has booked, and which waits for our own terminal to be free.</summary>
    Accepted,

    /// <summary>Our add, booked at both ends and being confirmed.</summary>
    Booked,

    /// <summary>Our cut, made without waiting because the link had failed, and repeated until it is answered.</summary>
    Released,

    /// <summary>Another's add, for which this node is making room.</summary>
    Reserved,

    /// <summary>Another's add, booked here and not yet confirmed.</summary>
    Tentative,

    /// <summary>Made, with nothing more to send or to wait for.</summary>
    Done,

    /// <summary>Refused, withdrawn or not agreed in time.</summary>
    Dead,
}

/// <summary>One change between two nodes, as one of them records it.</summary>
/// <param name="Origin">The node that proposed it, and gave it its number.</param>
/// <param name="Partner">The node that the one which records it exchanges messages with about it.</param>
/// <param name="Repair">The number of the first change of the repair that it belongs to.</param>
public sealed record Deal(
    long Origin,
    int Number,
    long Partner,
    ChangeKind Kind,
    Link Span,
    DealState State,
    int OpenedS,
    int Repair = 0
)
{
    /// <summary>What names it throughout the network.</summary>
    internal (long Origin, int Number) Key => (Origin, Number);

    /// <summary>Whether it is an add between two other nodes, which asks the sender to propose that link.</summary>
    internal bool IsRequest => Kind == ChangeKind.Add && !Span.Has(Origin);

    /// <summary>Whether its proposer has yet to make it or give it up.</summary>
    internal bool IsPending =>
        State is DealState.Queued or DealState.Offered or DealState.Awaited or DealState.Accepted;

    /// <summary>Whether its proposer has had no answer to it at all, or has not even sent it.</summary>
    internal bool IsUnanswered => State is DealState.Queued or DealState.Offered;

    internal bool IsOfSameRepairAs(Deal other) => Origin == other.Origin && Repair == other.Repair;

    /// <summary>The protocol's transitions. A change that has not been recorded yet counts as queued.</summary>
    internal bool MayBecome(DealState next) =>
        next switch
        {
            DealState.Queued or DealState.Offered => State == DealState.Queued,
            DealState.Awaited => State == DealState.Offered,
            DealState.Accepted => Kind == ChangeKind.Add && State is DealState.Offered or DealState.Awaited,
            DealState.Booked => State == DealState.Accepted,
            DealState.Released => Kind == ChangeKind.Cut && State == DealState.Queued,
            DealState.Reserved or DealState.Tentative => State is DealState.Queued or DealState.Reserved,
            DealState.Dead => State is not (DealState.Booked or DealState.Released),
            _ => next == DealState.Done,
        };
}
