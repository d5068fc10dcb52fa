using Fsw.Astro;
using Fsw.Daemon.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>A node's status, as housekeeping reports.</summary>
internal static class Housekeeping
{
    private const int MostContacts = 16;

    public static IEnumerable<Message> Of(FlightNode node)
    {
        var (state, leg, id) = (node.Store.State, node.Itinerary.InForce(node.Now), node.Settings.Node);
        var latest = state.Activations is [.., var last] ? last : null;
        yield return Reports.Summary.With(
            id,
            node.Now,
            state.SafeMode,
            leg?.Activation.PlanId ?? 0,
            leg?.Schedule.Digest() ?? 0,
            leg?.Activation.Epoch ?? default,
            leg?.End ?? default,
            leg?.Schedule.Links.Count ?? 0,
            latest?.PlanId ?? 0,
            latest?.From ?? default(Instant),
            state.LoadedPlanId,
            node.Keeper.Job is not null
        );
        yield return node.Port.Counts;
        foreach (var terminal in node.Terminals)
        {
            var (patState, fault, partner) = terminal.Known;
            yield return Reports.TerminalStatus.With(
                terminal.Index,
                patState,
                fault,
                state.IsInhibited(terminal.Index),
                partner,
                terminal.Locks
            );
        }

        foreach (var contact in node.Contacts.Own.Where(contact => contact.EndAt(id) > node.Now).Take(MostContacts))
        {
            yield return Reports.Contact.With(
                contact.TerminalOf(id),
                contact.From,
                contact.To,
                contact.Start,
                contact.End,
                contact.RateBitsPerS / 1e6,
                contact.RangeS,
                node.Contacts.IsOpen(contact, node.Now)
            );
        }

        foreach (
            var (constraint, missed, achieved, wanted) in leg is null
                ? []
                : new Score(leg.Schedule).Shortfalls.Take(PlanKeeper.MostShortfallsReported)
        )
        {
            yield return Reports.ShortfallStatus.With(missed, constraint, achieved, wanted);
        }

        foreach (var report in node.Repairs.Status().Concat(node.StatusSources.SelectMany(source => source())))
            yield return report;
    }
}
