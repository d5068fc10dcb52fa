using Fsw.Astro;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Matching;

/// <summary>Follows where each terminal points as edges are taken slot by slot, to tell what time the next edge would have for data.</summary>
internal sealed class Retargeting(TimeExtendedGraph graph)
{
    private readonly Held?[] _last = new Held?[graph.Terminals.Length];

    public double EffectiveS(Edge edge) => Math.Clamp(edge.EndS - AcquiredS(edge), 0, edge.DurationS);

    public void Take(Edge edge)
    {
        var (tx, rx) = Continues(edge)
            ? (_last[edge.Tx.Number]!, _last[edge.Rx.Number]!)
            : (
                new Held(edge, edge.SightFrom(edge.Tx), AcquiredS(edge)),
                new Held(edge, edge.SightFrom(edge.Rx), AcquiredS(edge))
            );
        (_last[edge.Tx.Number], _last[edge.Rx.Number]) = (tx with { Edge = edge }, rx with { Edge = edge });
    }

    private bool Continues(Edge edge) => edge.Previous is not null && _last[edge.Tx.Number]?.Edge == edge.Previous;

    private double AcquiredS(Edge edge)
    {
        if (Continues(edge))
            return _last[edge.Tx.Number]!.AcquiredS;
        if (edge.StartS == 0 && graph.Index.Plan.LockedAtStart)
            return 0;
        return Math.Max(edge.StartS, Math.Max(SlewedS(edge, edge.Tx), SlewedS(edge, edge.Rx)))
            + edge.Opening.AcquisitionS;
    }

    private double SlewedS(Edge edge, Terminal terminal) =>
        _last[terminal.Number] is { } held
            ? edge.StartS - edge.PauseS(terminal, held.Edge) + edge.SlewS(terminal, held.Sight)
            : double.NegativeInfinity;

    /// <param name="Sight">Of the link's first edge, as the rules have it.</param>
    private sealed record Held(Edge Edge, Vector3D Sight, double AcquiredS);
}
