using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>A time, [start, end) on a node's clock, within which the order of things is not known.</summary>
/// <param name="InViewS">How much of it the node has some partner for.</param>
internal sealed record NodeStage(int StartS, int EndS, int InViewS)
{
    public List<Transfer> Sent { get; } = [];

    public List<Transfer> Received { get; } = [];
}

/// <summary>
/// One node's time, from 0 to the horizon or its last light. Each cell of the lattice in which it has partners gives a
/// stage, from the first to the last second of that. The idle times between are stages too.
/// </summary>
internal sealed class NodeStages
{
    private readonly List<NodeStage> _stages = [];
    private readonly int[] _endsS;

    public NodeStages(
        Node node,
        IEnumerable<Transfer> sent,
        IEnumerable<Transfer> received,
        Lattice lattice,
        int horizonS
    )
    {
        Node = node;
        Transfer[] outward = [.. sent];
        Transfer[] inward = [.. received];
        var sending = outward.Select(transfer => new Interval(transfer.Piece.StartS, transfer.Piece.EndS));
        var receiving = inward.Select(transfer => Arrival(transfer.Piece));
        foreach (var inView in Interval.Union(sending.Concat(receiving)))
            Cover(inView, lattice);
        IdleUntil(horizonS);

        _endsS = [.. _stages.Select(stage => stage.EndS)];
        foreach (var transfer in outward)
            _stages[IndexAt(transfer.Piece.StartS)].Sent.Add(transfer);
        foreach (var transfer in inward)
            _stages[IndexAt(Arrival(transfer.Piece).StartS)].Received.Add(transfer);
        SpreadS = inward.Select(transfer => transfer.Piece.SpreadS).DefaultIfEmpty().Max();
    }

    public Node Node { get; }

    public IReadOnlyList<NodeStage> Stages => _stages;

    /// <summary>How much later than it is booked any of its terminals may really be held.</summary>
    public int SpreadS { get; }

    /// <summary>The place of the stage that holds a time, or the count of stages if none does.</summary>
    public int IndexAt(int timeS)
    {
        int found = Array.BinarySearch(_endsS, timeS);
        return found >= 0 ? found + 1 : ~found;
    }

    private static Interval Arrival(Piece piece) =>
        new(piece.StartS + piece.ShiftS, piece.EndS + piece.ShiftS + piece.SpreadS);

    private void Cover(Interval inView, Lattice lattice)
    {
        int startS = inView.StartS;
        while (startS < inView.EndS)
        {
            int cutS = lattice.NextCutS(Node, startS);
            int endS = Math.Min(cutS, inView.EndS);
            if (_stages is [.., var last] && lattice.NextCutS(Node, last.StartS) == cutS)
            {
                _stages[^1] = new(last.StartS, endS, last.InViewS + endS - startS);
            }
            else
            {
                IdleUntil(startS);
                _stages.Add(new(startS, endS, InViewS: endS - startS));
            }

            startS = endS;
        }
    }

    private void IdleUntil(int timeS)
    {
        int fromS = _stages.Count > 0 ? _stages[^1].EndS : 0;
        if (fromS < timeS)
            _stages.Add(new(fromS, timeS, InViewS: 0));
    }
}
