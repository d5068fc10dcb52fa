using Fsw.Astro;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Routing;

/// <summary>The contacts that lead to a destination, and when a bundle of no size would arrive by them.</summary>
public sealed record Route(IReadOnlyList<Contact> Hops, Instant Arrival)
{
    public long NextHop => Hops[0].To;
}

/// <summary>SABR's order of routes: earliest arrival, then fewest hops, then latest termination, then lowest next hop.</summary>
/// <param name="TerminationS">The earliest end of any of its contacts.</param>
internal readonly record struct Merit(double ArrivalS, int Hops, double TerminationS, long NextHop) : IComparable<Merit>
{
    public int CompareTo(Merit other) =>
        (ArrivalS, Hops, other.TerminationS, NextHop).CompareTo(
            (other.ArrivalS, other.Hops, TerminationS, other.NextHop)
        );

    /// <summary>Whether every way on from a node is at least as good after this as after the other.</summary>
    public bool Dominates(Merit other) =>
        ArrivalS <= other.ArrivalS
        && (
            Hops < other.Hops || (Hops == other.Hops && TerminationS >= other.TerminationS && NextHop <= other.NextHop)
        );
}

/// <summary>The end of a route or of the start of one.</summary>
/// <param name="by">The contact that led here, or null at the node where the route starts.</param>
internal sealed class Trail(long node, Merit merit, ContactLoad? by = null, Trail? before = null)
{
    public long Node => node;

    public Merit Merit => merit;

    public ContactLoad? By => by;

    public Trail? Before => before;

    public static Trail Start(long node, double nowS) => new(node, new(nowS, 0, double.PositiveInfinity, 0));

    public Trail Then(ContactLoad contact, double arrivalS) =>
        new(
            contact.Contact.To,
            new(
                arrivalS,
                merit.Hops + 1,
                Math.Min(merit.TerminationS, contact.EndS),
                merit.Hops == 0 ? contact.Contact.To : merit.NextHop
            ),
            contact,
            this
        );

    public bool Visits(long other) => node == other || before?.Visits(other) == true;

    public ContactLoad[] Hops()
    {
        var hops = new ContactLoad[merit.Hops];
        for (var step = this; step.By is not null; step = step.Before!)
            hops[step.Merit.Hops - 1] = step.By;
        return hops;
    }
}
