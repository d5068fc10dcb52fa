using System.Collections.Immutable;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Repair;

/// <summary>The repair state: all that a node has agreed under one plan.</summary>
/// <remarks>
/// Invariants. <see cref="RepairContext"/> makes every edit, and checks them there and not when a book is read, since
/// a stored book is input.
/// <list type="bullet">
/// <item>A book is never edited in place. It is stored before any message or event that rests on it goes out.</item>
/// <item>The view is always a schedule of the same plan. It keeps that plan's rules, so it books no terminal twice.
/// </item>
/// <item>A change is recorded once, under its origin and number. Its state moves only as
/// <see cref="Deal.MayBecome"/> allows.</item>
/// <item>The node's own changes, outages and questions all take their numbers from one count.</item>
/// </list>
/// </remarks>
/// <param name="View">
/// The schedule with its repairs: exact for this node's own terminals, and as last heard for all others.
/// </param>
public sealed record RepairBook(Schedule View)
{
    internal static SealedFile Frame => RepairsFile.Frame;

    public int NextNumber { get; init; } = 1;

    /// <summary>The changes that it has proposed, answered or been told of.</summary>
    public ImmutableList<Deal> Deals { get; init; } = [];

    public ImmutableList<KnownOutage> Outages { get; init; } = [];

    /// <summary>The cost of all the links that this node has asked for to meet deadlines.</summary>
    internal double DisplacedTbit { get; init; }

    /// <summary>The outages that are more than suspected. Their time may be cut without the partner's word.</summary>
    internal IEnumerable<KnownOutage> SureOutages => Outages.Where(known => known.Certainty != Certainty.Suspected);

    public static uint PlanIdOf(byte[] file) => RepairsFile.Decode(file).PlanId;

    /// <summary>Null if the file belongs to another plan.</summary>
    public static RepairBook? Decode(byte[] file, (uint Id, long EpochS) plan, PlanIndex index)
    {
        var stored = RepairsFile.Decode(file);
        if ((stored.PlanId, stored.EpochS) != plan)
            return null;

        return new RepairBook(new Schedule(index, stored.Links))
        {
            NextNumber = stored.NextNumber,
            Deals = [.. stored.Changes.Select(DealOf)],
            Outages = [.. stored.Outages.Select(OutageOf)],
            DisplacedTbit = stored.DisplacedTbit,
        };
    }

    public byte[] Encode((uint Id, long EpochS) plan)
    {
        Link[] links = [.. View.PlainLinks()];
        var stored = new RepairsFile
        {
            PlanId = plan.Id,
            EpochS = plan.EpochS,
            Links = links,
            NextNumber = NextNumber,
            Changes = [.. Deals.Select(StoredFormOf)],
            Outages = [.. Outages.Select(StoredFormOf)],
            DisplacedTbit = DisplacedTbit,
        };
        return stored.Encode();
    }

    private static Deal DealOf(StoredChange change) =>
        new(
            change.Origin,
            change.Number,
            change.Partner,
            (ChangeKind)change.Kind,
            change.Span,
            (DealState)change.State,
            change.OpenedS,
            change.Repair
        );

    private static KnownOutage OutageOf(StoredOutage outage) =>
        KnownOutage.Of(outage.Origin, outage.Number, (Certainty)outage.Certainty, outage.Span);

    private static StoredChange StoredFormOf(Deal deal) =>
        new()
        {
            Origin = deal.Origin,
            Number = deal.Number,
            Partner = deal.Partner,
            Kind = (byte)deal.Kind,
            State = (byte)deal.State,
            OpenedS = deal.OpenedS,
            Repair = deal.Repair,
            Span = deal.Span,
        };

    private static StoredOutage StoredFormOf(KnownOutage known) =>
        new()
        {
            Origin = known.Origin,
            Number = known.Number,
            Certainty = (byte)known.Certainty,
            Span = known.Span,
        };
}
