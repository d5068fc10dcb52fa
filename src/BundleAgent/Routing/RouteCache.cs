using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Routing;

/// <summary>A route that bundles are booked on.</summary>
internal sealed class BookedRoute(int number, ContactLoad[] hops)
{
    private readonly long[] _queuedBytes = new long[ContactLoad.Priorities];

    public int Number => number;

    public ContactLoad[] Hops => hops;

    public double TerminationS { get; } = hops.Min(hop => hop.EndS);

    /// <summary>A negative volume takes a booking back.</summary>
    public void Book(Priority priority, long bytes)
    {
        _queuedBytes[(int)priority] += bytes;
        foreach (var hop in hops)
            hop.BookedBytes[(int)priority] += bytes;
    }

    /// <summary>A bundle has left. It keeps its booking on the later hops.</summary>
    public void Depart(Priority priority, long bytes)
    {
        _queuedBytes[(int)priority] -= bytes;
        hops[0].BookedBytes[(int)priority] -= bytes;
    }

    public void UnbookQueued()
    {
        for (int at = 0; at < _queuedBytes.Length; at++)
            Book((Priority)at, -_queuedBytes[at]);
    }

    public double ArrivalS(double atNeighbourS, long bytes, Priority? priority)
    {
        for (int at = 1; at < hops.Length; at++)
            atNeighbourS = hops[at].ArrivalS(atNeighbourS, bytes, priority);
        return atNeighbourS;
    }
}

/// <summary>
/// The best route to one destination through each of the node's own contacts. The graph is searched again only when
/// a route no longer serves, and a search that has failed is not repeated for a bundle that is no smaller and no earlier.
/// </summary>
internal sealed class RouteCache(ContactGraph graph, long node, long[] targets, List<BookedRoute> routes)
{
    private const int Kinds = ContactLoad.Priorities + 1;

    private readonly ContactLoad[] _own = graph.Leaving(node);
    private readonly Entry[] _entries = new Entry[Kinds * graph.Leaving(node).Length];

    /// <summary>SABR's choice for a bundle: of the routes that have room for it and arrive in time, the best.</summary>
    /// <param name="priority">Null to take no account of bookings.</param>
    public BookedRoute? Choose(
        double nowS,
        long bytes,
        Priority? priority,
        double expiresS,
        long barredNode,
        out int first
    )
    {
        (BookedRoute? best, Merit bestMerit, first) = (null, default, -1);
        for (int at = 0; at < _own.Length && (best is null || _own[at].StartS <= bestMerit.ArrivalS); at++)
        {
            var own = _own[at];
            if (own.EndS <= nowS || (own.Contact.To == barredNode && Array.IndexOf(targets, barredNode) < 0))
                continue;
            double backlogS = priority is { } level ? own.BookedAhead(level) / own.BytesPerS : 0;
            if (
                Through(at, Math.Max(nowS, own.StartS) + backlogS, bytes, priority, out double arrivalS)
                    is not { } route
                || arrivalS > expiresS
            )
            {
                continue;
            }

            var merit = new Merit(arrivalS, route.Hops.Length, route.TerminationS, own.Contact.To);
            if (best is null || merit.CompareTo(bestMerit) < 0)
                (best, bestMerit, first) = (route, merit, at);
        }

        return best;
    }

    public BookedRoute? Through(int first, double readyS, long bytes, Priority? priority, out double arrivalS)
    {
        double atNeighbourS = arrivalS = _own[first].ArrivalS(readyS, bytes, null);
        if (double.IsInfinity(atNeighbourS))
            return null;
        ref var entry = ref _entries[(first * Kinds) + (priority is { } level ? (int)level : ContactLoad.Priorities)];
        if (entry.Route is { } known && double.IsFinite(arrivalS = known.ArrivalS(atNeighbourS, bytes, priority)))
            return known;
        if (entry.Failed is var (failedS, failedBytes) && atNeighbourS >= failedS && bytes >= failedBytes)
            return null;
        if (
            graph.Best(Trail.Start(node, readyS).Then(_own[first], atNeighbourS), targets, bytes, priority, [])
            is not { } found
        )
        {
            entry.Failed = (atNeighbourS, bytes);
            return null;
        }

        routes.Add(entry.Route = new(routes.Count, found.Hops()));
        arrivalS = found.Merit.ArrivalS;
        return entry.Route;
    }

    /// <summary>Bookings have been taken back, so an earlier route may have room again.</summary>
    public void Forget() => Array.Clear(_entries);

    private record struct Entry(BookedRoute? Route, (double AtNeighbourS, long Bytes)? Failed);
}
