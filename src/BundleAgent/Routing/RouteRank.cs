namespace Fsw.BundleAgent.Routing;

/// <summary>
/// SABR's order of routes: earliest arrival, then fewest hops, then latest termination, then lowest next hop.
/// </summary>
/// <param name="TerminationS">The earliest end of any of its contacts.</param>
internal readonly record struct RouteRank(double ArrivalS, int Hops, double TerminationS, long NextHop)
    : IComparable<RouteRank>
{
    public int CompareTo(RouteRank other)
    {
        // The terminations change sides, since the later is the better.
        var mine = (ArrivalS, Hops, other.TerminationS, NextHop);
        var theirs = (other.ArrivalS, other.Hops, TerminationS, other.NextHop);
        return mine.CompareTo(theirs);
    }

    /// <summary>Whether every way on from a node is at least as good after this as after the other.</summary>
    public bool Dominates(RouteRank other)
    {
        bool holdsInTie = TerminationS >= other.TerminationS && NextHop <= other.NextHop;
        bool holdsInHops = Hops < other.Hops || (Hops == other.Hops && holdsInTie);
        return ArrivalS <= other.ArrivalS && holdsInHops;
    }
}
