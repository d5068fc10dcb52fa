using Fsw.BundleAgent;
using Fsw.BundleAgent.Contacts;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Bundles;

/// <summary>The bundle agent's events and state, as the dictionary's messages.</summary>
public static class BundleTelemetry
{
    private const int ContactRows = 16;

    public static Message Event(AgentEvent raised) =>
        (
            raised.Kind switch
            {
                AgentEventKind.StoreFull => BundleMessages.StoreFull,
                AgentEventKind.StoreFailed => BundleMessages.StoreFailed,
                AgentEventKind.StoreAccepting => BundleMessages.StoreAccepting,
                AgentEventKind.RecordDamaged => BundleMessages.RecordDamaged,
                AgentEventKind.BundleRefused => BundleMessages.BundleRefused,
                _ => BundleMessages.BundlesDeleted,
            }
        ).With(raised.Cause);

    public static IEnumerable<Message> Reports(Agent agent, ContactTable contacts)
    {
        var (store, counts) = (agent.Store, agent.Counts);
        yield return BundleMessages.Store.With(
            store.Bundles,
            store.BundleBytes,
            store.UsedBytes,
            agent.WithoutRoute,
            agent.AwaitingDelivery,
            store.DamagedRecords,
            store.IsRefusing
        );
        yield return BundleMessages.Traffic.With(
            counts.Created,
            counts.Received,
            counts.Forwarded,
            counts.Delivered,
            counts.Duplicates,
            counts.Deleted,
            counts.Malformed,
            counts.SentBytes,
            counts.ResentBytes,
            counts.CancelledSessions
        );
        foreach (
            var contact in contacts
                .Own.Where(contact => contact.From == contacts.Node && contact.End > agent.Now)
                .Take(ContactRows)
        )
        {
            yield return BundleMessages.Volume.With(contact.To, contact.Start, (long)agent.RemainingBytes(contact));
        }
    }
}
