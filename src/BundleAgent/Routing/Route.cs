using Fsw.Astro;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Routing;

/// <summary>The contacts that lead to a destination, and when a bundle of no size would arrive by them.</summary>
public sealed record Route(IReadOnlyList<Contact> Hops, Instant Arrival)
{
    public long NextHop => Hops[0].To;
}
