using Fsw.Ground.Explaining;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Diffs;

/// <summary>One of two schedules, with its nodes and times in terms that the two share.</summary>
/// <param name="OffsetS">What is added to its seconds to put them on the first schedule's clock.</param>
internal sealed record Side(ScheduleFacts Facts, NodeNames Names, double OffsetS, Wording Words)
{
    /// <summary>A node that only the other schedule names takes that name, unless it is another node's here.</summary>
    public static Side Of(ScheduleFacts own, ScheduleFacts other, double offsetS)
    {
        var borrowed = other.Names.ById.Where(node =>
            own.Names.NameOf(node.Key) is null && own.Names.IdNamed(node.Value) is null
        );
        var names = own.Names.With(borrowed.Select(node => (node.Value, node.Key)));
        return new(own, names, offsetS, new(names, own.Epoch ?? other.Epoch));
    }

    /// <summary>
    /// The same for one node in both schedules. Two files may number a name differently, so names count.
    /// </summary>
    public string KeyOf(long node) =>
        Names.NameOf(node) is { } name ? $"name {name.ToUpperInvariant()}" : $"number {node}";

    public (string Tx, string Rx) PairOf(Link link) => (KeyOf(link.Tx.Node), KeyOf(link.Rx.Node));

    public (double StartS, double EndS) TimeOf(Link link) => (link.StartS + OffsetS, link.EndS + OffsetS);
}
