using Fsw.Astro;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Repair;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>A node's status, as housekeeping reports.</summary>
/// <param name="otherSources">Each adds the reports of something outside the flight logic.</param>
internal sealed class Housekeeping(
    StateStore store,
    CommandPort port,
    PlanManager plans,
    ScheduleExecutive executive,
    RepairService repairs,
    RecentEvents events,
    IReadOnlyList<Func<IEnumerable<Message>>> otherSources
)
{
    private const int MaxContactsReported = 16;
    private const double BitsPerMbit = 1e6;

    // Scoring a traffic schedule takes longer than a tick, so it is not done again for each report.
    private (Schedule? Schedule, IReadOnlyList<Shortfall> Shortfalls) _scored = (null, []);

    public Message[] Status(Instant now, IReadOnlyList<MessageType> wanted)
    {
        var inForce = executive.Itinerary.InForce(now);
        (MessageType[] Structures, Func<IEnumerable<Message>> Make)[] own =
        [
            ([Reports.Summary], () => [Summary(inForce, now)]),
            ([Reports.Uplink], () => [port.Gate.Counts]),
            ([Reports.Counters], port.CounterReports),
            ([Reports.TerminalStatus], () => executive.Terminals.Select(TerminalReport)),
            ([Reports.Contact], () => ContactReports(now)),
            ([Reports.ShortfallStatus], () => ShortfallReports(inForce)),
            ([RepairMessages.Summary, RepairMessages.Change, RepairMessages.DemandStatus], () => repairs.Status(now)),
            ([FleetMessages.Outage], repairs.OutageReports),
            ([FleetMessages.Digests], () => [Digests(inForce)]),
            ([FleetMessages.EventLog], () => [events.Report]),
            ([FleetMessages.Held], repairs.HeldReports),
            ([AcquisitionMessages.Mounting, AcquisitionMessages.Uncertainty], () => executive.LearningStatus(now)),
        ];

        // Only what is wanted is made: a score takes time, and the process's report starts its lateness afresh.
        var makers = own.Where(source => source.Structures.Any(wanted.Contains)).Select(source => source.Make);
        bool wantsOthers = wanted.Except(own.SelectMany(source => source.Structures)).Any();
        if (wantsOthers)
            makers = makers.Concat(otherSources);
        return [.. makers.SelectMany(make => make()).Where(report => wanted.Contains(report.Type))];
    }

    private IEnumerable<Message> ShortfallReports(Leg? inForce)
    {
        if (inForce is null)
            yield break;

        if (!ReferenceEquals(_scored.Schedule, inForce.Schedule))
            _scored = (inForce.Schedule, new Score(inForce.Schedule).Shortfalls);

        var shortfalls = _scored.Shortfalls;
        foreach (var (constraint, node, achieved, wanted) in shortfalls.Take(PlanManager.MaxShortfallsReported))
            yield return Reports.ShortfallStatus.With(node, constraint, achieved, wanted);
    }

    private Message Summary(Leg? inForce, Instant now)
    {
        var state = store.State;
        bool isLoading = plans.Job is not null;
        return Reports.Summary.With(
            executive.Node,
            now,
            state.SafeMode,
            inForce?.Activation.PlanId ?? 0,
            inForce?.Schedule.Digest() ?? 0,
            inForce?.Activation.Epoch ?? default,
            inForce?.End ?? default,
            inForce?.Schedule.Links.Count ?? 0,
            state.LastActivation?.PlanId ?? 0,
            state.LastActivation?.From ?? default,
            state.LoadedPlanId,
            isLoading
        );
    }

    private Message Digests(Leg? inForce)
    {
        ulong PlannedDigest(uint? planId) => store.Plans.GetValueOrDefault(planId ?? 0)?.Schedule.Digest() ?? 0;

        return FleetMessages.Digests.With(
            PlannedDigest(inForce?.Activation.PlanId),
            PlannedDigest(store.State.LastActivation?.PlanId),
            PlannedDigest(store.State.LoadedPlanId),
            inForce?.Schedule.DigestOfNode(executive.Node) ?? 0
        );
    }

    private Message TerminalReport(TerminalUnit terminal)
    {
        var (state, fault, partner) = terminal.Known;
        bool isInhibited = store.State.IsInhibited(terminal.Index);
        return Reports.TerminalStatus.With(terminal.Index, state, fault, isInhibited, partner, terminal.Locks);
    }

    private IEnumerable<Message> ContactReports(Instant now)
    {
        var table = executive.Contacts;
        var unfinished = table.Own.Where(contact => contact.EndAt(executive.Node) > now);
        foreach (var contact in unfinished.Take(MaxContactsReported))
        {
            yield return Reports.Contact.With(
                contact.TerminalOf(executive.Node),
                contact.From,
                contact.To,
                contact.Start,
                contact.End,
                contact.RateBitsPerS / BitsPerMbit,
                contact.RangeS,
                table.IsOpen(contact, now)
            );
        }
    }
}
