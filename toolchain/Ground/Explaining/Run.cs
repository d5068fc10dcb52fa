using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>Two terminals, and a time on the sender's clock in which both can point at each other.</summary>
internal sealed record Reach(TerminalTimes Tx, TerminalTimes Rx, TimeRange Time)
{
    public Link LinkOver(TimeRange time) => new(Tx.Id, Rx.Id, time.StartS, time.EndS);
}

/// <summary>
/// Windows of one pair that touch, so that a link can go on through them. It is one pass to a person.
/// </summary>
internal sealed class Run
{
    private readonly Situation _situation;
    private readonly int _maxShiftS;

    private Run(Situation situation, Window[] windows)
    {
        _situation = situation;
        Windows = windows;
        Tx = situation.Index.FindNode(windows[0].Tx)!;
        Rx = situation.Index.FindNode(windows[0].Rx)!;
        Time = new(windows[0].StartS, windows[^1].EndS);
        MinShiftS = windows.Min(ShiftS);
        _maxShiftS = windows.Max(ShiftS);
    }

    public Window[] Windows { get; }

    public Node Tx { get; }

    public Node Rx { get; }

    public TimeRange Time { get; }

    public int MinShiftS { get; }

    public double SearchS => _situation.Index.AcquisitionS(Tx, Rx);

    /// <summary>The shortest new link that the search may make, and that carries data if it need not slew.</summary>
    public int MinLinkS => Math.Max((int)SearchS + 1, _situation.Plan.MinLinkS);

    public TerminalTimes[] Senders => field ??= TerminalsOf(Tx, Rx);

    public TerminalTimes[] Receivers => field ??= TerminalsOf(Rx, Tx);

    /// <summary>What gimbals and outages leave of the run, for each pair of terminals.</summary>
    public Reach[] Reaches =>
        field ??= [
            .. from tx in Senders
            from rx in Receivers
            from time in Time.Without(tx.Unable.Concat(rx.Unable))
            select new Reach(tx, rx, time),
        ];

    /// <summary>Those in which a link could be made, and would carry data, if there were no other link.</summary>
    public Reach[] Lockable =>
        field ??= [.. Reaches.Where(reach => reach.Time.LengthS >= _situation.Plan.MinLinkS && Locks(reach))];

    /// <summary>The parts that are expected to carry nothing.</summary>
    public IEnumerable<Window> Dark => Windows.Where(window => _situation.Index.ExpectedMbps(window) == 0);

    /// <param name="windows">One pair's, in time order.</param>
    public static IEnumerable<Run> Of(IEnumerable<Window> windows, Situation situation)
    {
        List<Window> touching = [];
        foreach (var window in windows)
        {
            if (touching.Count > 0 && touching[^1].EndS != window.StartS)
            {
                yield return new(situation, [.. touching]);
                touching.Clear();
            }

            touching.Add(window);
        }

        if (touching.Count > 0)
            yield return new(situation, [.. touching]);
    }

    public bool Locks(Reach reach) => DataStartS(reach) < reach.Time.EndS;

    /// <summary>When a link over the whole of a reach would have lock, if there were no other link.</summary>
    public double DataStartS(Reach reach) =>
        _situation.TryTiming([reach.LinkOver(reach.Time)])?.Links[0].DataStartS ?? reach.Time.EndS;

    /// <summary>When one of its nodes needs to see the other, on that node's clock.</summary>
    public List<TimeRange> NeededAt(long node)
    {
        if (node == Tx.Id)
            return [Time];

        var shifted = Windows.Select(window => new TimeRange(
            window.StartS + ShiftS(window),
            window.EndS + ShiftS(window)
        ));
        return TimeRange.Union(shifted);
    }

    /// <summary>A time at one of its nodes, on the sender's clock. It holds for every light time in the run.</summary>
    public TimeRange ToSender(TimeRange time, long node) =>
        node == Tx.Id ? time : new(time.StartS - _maxShiftS, time.EndS - MinShiftS);

    private int ShiftS(Window window) => _situation.Plan.LightTime ? window.RangeS : 0;

    private TerminalTimes[] TerminalsOf(Node node, Node partner) =>
        [
            .. Enumerable
                .Range(0, node.Terminals)
                .Select(index => new TerminalTimes(_situation, this, node, index, partner)),
        ];
}
