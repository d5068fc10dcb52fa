using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Routing;

/// <summary>A route that bundles are booked on.</summary>
internal sealed class BookedRoute(int number, ContactLoad[] hops)
{
    private readonly long[] _queuedBytes = new long[ContactLoad.Priorities];

    public int Number => number;

    public ContactLoad[] Hops => hops;

    /// <summary>The earliest end of any of its contacts.</summary>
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

    /// <summary>Takes back the bookings of all the bundles that have not left.</summary>
    public void UnbookQueued()
    {
        for (int level = 0; level < _queuedBytes.Length; level++)
            Book((Priority)level, -_queuedBytes[level]);
    }

    /// <summary>When a bundle arrives by the hops after the first, or infinity if one cannot carry it.</summary>
    public double ArrivalS(double atNeighbourS, long bytes, Priority? priority)
    {
        double arrivalS = atNeighbourS;
        for (int at = 1; at < hops.Length; at++)
            arrivalS = hops[at].ArrivalS(arrivalS, bytes, priority);
        return arrivalS;
    }
}
