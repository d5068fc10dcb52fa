using Fsw.Astro;

namespace Fsw.Scheduler.Plans;

/// <summary>A sender and a receiver, by their places in the plan, with the span of their windows.</summary>
/// <param name="RateMbps">Under the traffic model, the mean of what its windows are expected to carry.</param>
internal readonly record struct Pair(
    int TxNode,
    int RxNode,
    int FirstWindow,
    int EndWindow,
    double RateMbps,
    double AcquisitionS
)
{
    public int WindowCount => EndWindow - FirstWindow;
}

/// <summary>A window, and its run: the windows of its pair that touch it, through which a link can go on.</summary>
/// <param name="RunStartS">The start of the first window that leads up to it with no gap or change of shift.</param>
/// <param name="RunEndS">The end of the last window that follows it with no gap.</param>
/// <param name="ShiftS">How much later the receiver's terminal is reserved than the sender's.</param>
internal readonly record struct WindowSpan(int StartS, int EndS, int RunStartS, int RunEndS, int ShiftS, int Pair)
{
    public int RunLengthS => RunEndS - RunStartS;
}

/// <summary>
/// Numbers a plan's pairs and windows for its index. Each carried link gets one of each, after the others.
/// </summary>
internal sealed class PairTable
{
    private readonly PlanIndex _index;
    private readonly Plan _plan;

    /// <param name="index">It needs to have only its nodes so far.</param>
    public PairTable(PlanIndex index)
    {
        _index = index;
        _plan = index.Plan;
        Windows = new WindowSpan[_plan.Windows.Count + _plan.CarriedLinks.Count];
        LinesOfSight = new Vector3D[Windows.Length];

        int window = 0;
        while (window < _plan.Windows.Count)
            window = AddPairFrom(window);
        UsablePairCount = Pairs.Count;

        foreach (var carried in _plan.CarriedLinks)
        {
            AddCarried(carried, window);
            window++;
        }
    }

    public List<Pair> Pairs { get; } = [];

    public int UsablePairCount { get; }

    public WindowSpan[] Windows { get; }

    public Vector3D[] LinesOfSight { get; }

    /// <summary>Adds the pair whose windows start at one, and gives the window after its last.</summary>
    private int AddPairFrom(int firstWindow)
    {
        var head = _plan.Windows[firstWindow];
        int endWindow = firstWindow;
        while (endWindow < _plan.Windows.Count)
        {
            var window = _plan.Windows[endWindow];
            if (window.Tx != head.Tx || window.Rx != head.Rx)
                break;

            SetWindow(endWindow, window.StartS, window.EndS, window.RangeS, window.LineOfSight);
            endWindow++;
        }

        JoinRuns(Windows.AsSpan(firstWindow..endWindow));
        AddPair(head.Tx, head.Rx, firstWindow, endWindow, head);
        return endWindow;
    }

    private void AddCarried(CarriedLink carried, int window)
    {
        var link = carried.Link;
        SetWindow(window, link.StartS, link.EndS, carried.RangeS, carried.LineOfSight);
        AddPair(link.Tx.Node, link.Rx.Node, window, window + 1, link);
    }

    /// <summary>Sets a window of the pair that is added next, as a run of its own.</summary>
    private void SetWindow(int window, int startS, int endS, int rangeS, Vector3D lineOfSight)
    {
        int shiftS = _plan.LightTime ? rangeS : 0;
        Windows[window] = new(startS, endS, RunStartS: startS, RunEndS: endS, shiftS, Pairs.Count);
        LinesOfSight[window] = lineOfSight;
    }

    private static void JoinRuns(Span<WindowSpan> windows)
    {
        for (int at = windows.Length - 2; at >= 0; at--)
        {
            var next = windows[at + 1];
            if (windows[at].EndS == next.StartS)
                windows[at] = windows[at] with { RunEndS = next.RunEndS };
        }

        for (int at = 1; at < windows.Length; at++)
        {
            var previous = windows[at - 1];
            if (previous.EndS == windows[at].StartS && previous.ShiftS == windows[at].ShiftS)
                windows[at] = windows[at] with { RunStartS = previous.RunStartS };
        }
    }

    /// <param name="namedBy">What names the nodes, for an error.</param>
    private void AddPair<T>(long txId, long rxId, int firstWindow, int endWindow, T namedBy)
    {
        int txNode = _index.NodeIndex(txId, namedBy);
        int rxNode = _index.NodeIndex(rxId, namedBy);
        var tx = _index.Nodes[txNode];
        var rx = _index.Nodes[rxNode];
        if (!_plan.AllowsLinks(tx, rx))
            throw new InvalidDataException($"{namedBy} does not lead toward the ground");

        bool hasOwnRates = _plan.Model == PlanModel.Traffic && firstWindow < _plan.Windows.Count;
        double rateMbps = hasOwnRates ? MeanRateMbps(firstWindow, endWindow) : _index.RateMbps(tx, rx);
        Pairs.Add(new(txNode, rxNode, firstWindow, endWindow, rateMbps, _index.AcquisitionS(tx, rx)));
    }

    private double MeanRateMbps(int firstWindow, int endWindow)
    {
        double volumeMbit = 0;
        double lengthS = 0;
        for (int at = firstWindow; at < endWindow; at++)
        {
            var window = _plan.Windows[at];
            volumeMbit += _index.ExpectedMbps(window) * (window.EndS - window.StartS);
            lengthS += window.EndS - window.StartS;
        }

        return Math.Max(PlanLimits.MinRateMbps, volumeMbit / lengthS);
    }
}
