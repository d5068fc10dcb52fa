using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Routing;

/// <summary>
/// Finds routes that visit no node twice. Dijkstra's search, with one label for a node or a contact, can miss the
/// best by SABR's tie-breaks: a later arrival with fewer hops may catch the same next contact. So a node keeps every
/// label that no other dominates.
/// </summary>
public sealed class ContactGraph
{
    private readonly Dictionary<long, ContactLoad[]> _leaving;
    private readonly HashSet<long> _receivers;

    public ContactGraph(IEnumerable<Contact> contacts)
    {
        Loads =
        [
            .. contacts
                .Where(contact => contact.From != contact.To && contact.RateBitsPerS > 0 && contact.Start < contact.End)
                .OrderBy(contact => contact.Start)
                .Select(contact => new ContactLoad(contact)),
        ];
        _leaving = Loads.GroupBy(load => load.Contact.From).ToDictionary(group => group.Key, group => group.ToArray());
        _receivers = [.. Loads.Select(load => load.Contact.To)];
    }

    internal ContactLoad[] Loads { get; }

    /// <summary>The routes to any of some nodes, best first, by Yen's method with Lawler's partition. Take as many as are wanted.</summary>
    public IEnumerable<Route> Routes(long from, long[] targets, Instant now)
    {
        var candidates = new PriorityQueue<(Trail Found, Trail Root, ContactLoad[] Barred), (Merit, int)>();
        int order = 0;
        void Consider(Trail root, ContactLoad[] barred)
        {
            if (Best(root, targets, 0, null, barred) is { By: not null } found)
                candidates.Enqueue((found, root, barred), (found.Merit, order++));
        }

        Consider(Trail.Start(from, now.UnixMicroseconds / 1e6), []);
        while (candidates.TryDequeue(out var best, out _))
        {
            yield return new(
                [.. best.Found.Hops().Select(load => load.Contact)],
                new Instant(0).PlusSeconds(best.Found.Merit.ArrivalS)
            );
            for (var step = best.Found; step != best.Root; step = step.Before!)
                Consider(step.Before!, step.Before == best.Root ? [.. best.Barred, step.By!] : [step.By!]);
        }
    }

    internal ContactLoad[] Leaving(long node) => _leaving.GetValueOrDefault(node, []);

    internal bool Reaches(long node) => _receivers.Contains(node);

    /// <summary>The best way to go on from a start, or null.</summary>
    /// <param name="priority">Null to take no account of bookings.</param>
    internal Trail? Best(Trail root, long[] targets, long bytes, Priority? priority, ContactLoad[] barred)
    {
        var frontier = new PriorityQueue<Trail, (Merit, int)>();
        var settled = new Dictionary<long, List<Merit>>();
        int order = 0;
        bool IsDominated(Trail trail) =>
            settled.TryGetValue(trail.Node, out var merits) && merits.Exists(merit => merit.Dominates(trail.Merit));

        for (var trail = root; trail is not null; frontier.TryDequeue(out trail, out _))
        {
            if (targets.Contains(trail.Node))
                return trail;
            if (IsDominated(trail))
                continue;
            if (!settled.TryAdd(trail.Node, [trail.Merit]))
                settled[trail.Node].Add(trail.Merit);
            foreach (var load in Leaving(trail.Node))
            {
                double arrivalS = load.ArrivalS(trail.Merit.ArrivalS, bytes, priority);
                if (double.IsInfinity(arrivalS) || trail.Visits(load.Contact.To) || Array.IndexOf(barred, load) >= 0)
                    continue;
                var next = trail.Then(load, arrivalS);
                frontier.Enqueue(next, (next.Merit, order++));
            }
        }

        return null;
    }
}
