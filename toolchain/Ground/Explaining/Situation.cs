using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>A schedule with what is known around it, indexed for questions. What is dear is worked out once.</summary>
internal sealed class Situation
{
    private readonly ILookup<(long Tx, long Rx), Window> _windows;
    private readonly ILookup<TerminalId, TimedLink> _linksOfTerminal;
    private readonly Dictionary<(long Tx, long Rx), Run[]> _runs = [];

    public Situation(Schedule schedule, NodeNames names, Network? network = null)
    {
        Schedule = schedule;
        Network = network;
        Words = new(names, Plan.Epoch);
        _windows = Plan.Windows.ToLookup(window => (window.Tx, window.Rx));
        Passes = Plan.Passes.ToLookup(pass => (pass.Terminal, pass.Partner));

        var ends = schedule
            .CarriedLinks.Concat(schedule.Links)
            .SelectMany(timed => new[] { (Terminal: timed.Link.Tx, timed), (Terminal: timed.Link.Rx, timed) });
        _linksOfTerminal = ends.OrderBy(end => end.timed.Link.StartS + end.timed.ShiftAt(end.Terminal.Node))
            .ToLookup(end => end.Terminal, end => end.timed);
    }

    public Schedule Schedule { get; }

    public Plan Plan => Schedule.Plan;

    public PlanIndex Index => Schedule.Index;

    public Network? Network { get; }

    public Wording Words { get; }

    public ILookup<(TerminalId Terminal, long Partner), Pass> Passes { get; }

    public Score Score => field ??= new(Schedule);

    public FlowTrace Trace => field ??= new(Schedule);

    public Stores Stores => field ??= new(this);

    public BurstList Bursts => field ??= new(this);

    public IEnumerable<(long Tx, long Rx)> PairsWithWindows => _windows.Select(pair => pair.Key);

    /// <summary>The plan with no laser limits, in which a link's timing can be judged apart from them.</summary>
    private PlanIndex Unlimited =>
        field ??= Plan.Nodes.All(node => node.Laser is null)
            ? Index
            : new(Plan with { Nodes = [.. Plan.Nodes.Select(node => node with { Laser = null })] });

    /// <summary>Null if the links break a rule.</summary>
    public Schedule? TrySchedule(IEnumerable<Link> links) => Amendments.TryMake(Index, links);

    /// <summary>The same, whatever laser time they take.</summary>
    public Schedule? TryTiming(IEnumerable<Link> links) => Amendments.TryMake(Unlimited, links);

    /// <summary>A node that no window names is only in the network file.</summary>
    public Node? FindNode(long id) => Index.FindNode(id) ?? Network?.FindNode(id);

    public Run[] RunsOf(long tx, long rx)
    {
        if (!_runs.ContainsKey((tx, rx)))
            _runs[(tx, rx)] = [.. Run.Of(_windows[(tx, rx)], this)];
        return _runs[(tx, rx)];
    }

    /// <summary>In time order, with those of the plan before.</summary>
    public IEnumerable<TimedLink> LinksAt(TerminalId terminal) => _linksOfTerminal[terminal];

    public IEnumerable<Link> LinksOf(long tx, long rx) =>
        Schedule.PlainLinks().Where(link => link.Tx.Node == tx && link.Rx.Node == rx);

    /// <summary>When a link holds one of its terminals, on that one's clock.</summary>
    public TimeRange HeldAt(TimedLink timed, TerminalId terminal) =>
        new(Schedule.HeldFromS(timed, terminal), timed.Link.EndS + timed.ShiftAt(terminal.Node));

    public bool IsPinned(Link link) => Plan.Pins.Any(link.Covers);
}
