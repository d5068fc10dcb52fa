using Fsw.Astro;
using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <summary>Turns chosen edges into links. Edges of one opening in slots that follow each other become one.</summary>
internal sealed class LinkJoiner(int terminalCount)
{
    private readonly List<Link> _links = [];
    private readonly LastUse[] _lastUse = new LastUse[terminalCount];

    public IReadOnlyList<Link> Links => _links;

    /// <param name="edge">From a later slot than any edge before it at either of its terminals.</param>
    public void Add(Edge edge)
    {
        var tx = _lastUse[edge.Tx.Number];
        var rx = _lastUse[edge.Rx.Number];
        Invariant.Check(tx.IsBefore(edge) && rx.IsBefore(edge), "a terminal has two chosen edges in one slot");

        bool continuesLink = edge.Previous is not null && tx.Edge == edge.Previous;
        if (continuesLink)
        {
            _links[tx.LinkAt] = _links[tx.LinkAt] with { EndS = edge.EndS };
            Reserve(edge, tx.LinkAt);
            return;
        }

        // A range that differs from the slots' lead can make a link arrive while the one before still does.
        int bothFreeS = Math.Max(tx.FreeS, rx.FreeS - edge.Opening.MinShiftS);
        int startS = Math.Max(edge.StartS, bothFreeS);
        if (startS >= edge.EndS)
            return;
        _links.Add(new(edge.Tx.Id, edge.Rx.Id, startS, edge.EndS));
        Reserve(edge, _links.Count - 1);
    }

    private void Reserve(Edge edge, int linkAt)
    {
        _lastUse[edge.Tx.Number] = new(edge, linkAt, edge.EndS);
        _lastUse[edge.Rx.Number] = new(edge, linkAt, edge.EndS + edge.Opening.MaxShiftS);
    }

    /// <param name="Edge">Null for a terminal that has had none.</param>
    /// <param name="FreeS">When the terminal is free again, on its own clock.</param>
    private readonly record struct LastUse(Edge? Edge, int LinkAt, int FreeS)
    {
        public bool IsBefore(Edge next) => Edge is null || Edge.Slot < next.Slot;
    }
}
