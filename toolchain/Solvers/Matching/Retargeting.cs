using Fsw.Astro;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Matching;

/// <summary>
/// Follows where each terminal points as edges are taken slot by slot, to tell what time the next edge would have for
/// data.
/// </summary>
internal sealed class Retargeting(TimeExtendedGraph graph)
{
    // By terminal number. Null until the terminal's first link.
    private readonly LastLink?[] _lastLink = new LastLink?[graph.Terminals.Length];

    public double EffectiveS(Edge edge) => Math.Clamp(edge.EndS - AcquiredS(edge), 0, edge.DurationS);

    public void Take(Edge edge)
    {
        if (ContinuesLink(edge))
        {
            Extend(edge.Tx, edge);
            Extend(edge.Rx, edge);
            return;
        }

        double acquiredS = AcquiredS(edge);
        _lastLink[edge.Tx.Number] = new(edge, edge.SightFrom(edge.Tx), acquiredS);
        _lastLink[edge.Rx.Number] = new(edge, edge.SightFrom(edge.Rx), acquiredS);
    }

    private bool ContinuesLink(Edge edge) =>
        edge.Previous is not null && _lastLink[edge.Tx.Number]?.LastEdge == edge.Previous;

    private void Extend(Terminal terminal, Edge edge)
    {
        var link = _lastLink[terminal.Number];
        Invariant.Check(link is not null && link.LastEdge == edge.Previous, "only one end of a link goes on with it");
        _lastLink[terminal.Number] = link with { LastEdge = edge };
    }

    /// <summary>When the link that holds an edge has its lock.</summary>
    private double AcquiredS(Edge edge)
    {
        if (ContinuesLink(edge))
            return _lastLink[edge.Tx.Number]!.AcquiredS;
        if (edge.StartS == 0 && graph.Index.Plan.LockedAtStart)
            return 0;

        double bothSlewedS = Math.Max(SlewedS(edge, edge.Tx), SlewedS(edge, edge.Rx));
        double searchStartS = Math.Max(edge.StartS, bothSlewedS);
        return searchStartS + edge.Opening.AcquisitionS;
    }

    /// <summary>When one of an edge's terminals has turned to it. Its first link needs no slew.</summary>
    private double SlewedS(Edge edge, Terminal terminal)
    {
        if (_lastLink[terminal.Number] is not { } before)
            return double.NegativeInfinity;
        int slewStartS = edge.StartS - edge.PauseS(terminal, before.LastEdge);
        return slewStartS + edge.SlewS(terminal, before.Sight);
    }

    /// <param name="Sight">Of the link's first edge, as the rules have it.</param>
    private sealed record LastLink(Edge LastEdge, Vector3D Sight, double AcquiredS);
}
