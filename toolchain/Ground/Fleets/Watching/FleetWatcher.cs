using System.Diagnostics;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>
/// Keeps a picture of a fleet up to date, and sends it commands. Each node has a thread of its own, so a far or dead
/// one holds up no other. Any thread may call it, and no call waits for a node.
/// </summary>
public sealed class FleetWatcher : IDisposable
{
    // Following the plan may take one part in so many of a core.
    private const int PlanWorkDivisor = 20;
    private const double MaxPlanRestS = 10;

    private readonly Workers _workers = new();
    private readonly Logbook _logbook;
    private readonly NodePoller[] _pollers;
    private readonly PlanTracker _tracker;
    private readonly CommandSender _sender;

    private FleetWatcher(Fleet fleet, string? journalFolder, double periodS)
    {
        bool followsPlan = journalFolder is not null;
        Fleet = fleet;
        _logbook = new Logbook(journalFolder);
        _pollers = [.. fleet.Nodes.Select(node => new NodePoller(node, _logbook, periodS, followsPlan))];
        _tracker = new PlanTracker(fleet);
        _sender = new CommandSender(_logbook, _workers);
        foreach (var poller in _pollers)
            _workers.Start(() => poller.Run(_workers.Stop));
        if (!followsPlan)
            return;
        _workers.Start(() => Repeat(periodS, _logbook.Tidy));
        _workers.Start(() => Repeat(periodS, FollowPlan));
    }

    public Fleet Fleet { get; }

    /// <param name="stateFolder">For the journal, in place of the fleet's.</param>
    /// <param name="periodS">The rest between a node's answer and the next poll.</param>
    /// <exception cref="IOException">The folder cannot be written, or another watcher has it.</exception>
    public static FleetWatcher Start(Fleet fleet, string? stateFolder = null, double periodS = 1) =>
        new(fleet, stateFolder ?? fleet.StateFolder, periodS);

    /// <summary>One that follows no plan and writes nothing.</summary>
    public static FleetWatcher StartForStatus(Fleet fleet, double periodS = 1) =>
        new(fleet, journalFolder: null, periodS);

    public FleetSnapshot Snapshot()
    {
        var planNews = _tracker.News;
        var (consensus, views) = Survey(planNews);
        var (flown, events, commands) = _logbook.Read();
        string?[] notes = [_workers.Fault, _logbook.Trouble, _tracker.Note, NoteOnFirstRelease(views)];
        return new FleetSnapshot(consensus.Now, views, planNews.Plan, flown, planNews.Outages, events, commands)
        {
            Notes = [.. notes.OfType<string>()],
        };
    }

    /// <summary>Returns at once, as the other commands do. Later snapshots have the verdict.</summary>
    /// <param name="node">The one that will be out. It need not be of the fleet.</param>
    /// <param name="terminal">Null for the whole node.</param>
    /// <param name="start">Time 0 for now.</param>
    /// <param name="via">The node to tell, which tells its peers. By default the nearest that has a part in it.</param>
    /// <exception cref="InvalidDataException">There is no such node or terminal, or the times make no span.</exception>
    public FleetCommand AnnounceOutage(long node, int? terminal, Instant start, Instant end, long? via = null)
    {
        if (node <= 0)
            throw new InvalidDataException($"the node is {node}, expected a node's number");
        if (start < default(Instant) || end <= start || end.UnixSeconds > Instant.LastUnixSecond)
            throw new InvalidDataException("the outage must end after it starts");
        if (terminal is { } index)
            CheckTerminal(index);

        var command = Commands.AnnounceOutage.With(node, terminal ?? FleetOutage.AllTerminals, start, end);
        return Send(via ?? BestToTell(node), command);
    }

    /// <exception cref="InvalidDataException">There is no such node or terminal.</exception>
    public FleetCommand InhibitTerminal(long node, int terminal, bool isInhibited)
    {
        CheckTerminal(terminal);
        return Send(node, Commands.InhibitTerminal.With(terminal, isInhibited));
    }

    /// <exception cref="InvalidDataException">There is no such node.</exception>
    public FleetCommand SetSafeMode(long node, bool isSafe) => Send(node, Commands.SetSafeMode.With(isSafe));

    /// <summary>Any command, exactly as it is given.</summary>
    /// <exception cref="InvalidDataException">There is no such node.</exception>
    public FleetCommand Send(long node, Message command)
    {
        var poller = Array.Find(_pollers, each => each.Node.Id == node);
        if (poller is null)
            throw new InvalidDataException($"{Fleet.Path} has no node {node}");
        if (poller.News.Failure is WrongNodeException wrong)
            throw new InvalidDataException(wrong.Message);
        { }

        return _sender.Send(poller.Node, command, Survey(PlanNews.None).Consensus.Now);
    }

    public void Dispose()
    {
        _workers.Dispose();
        _logbook.Dispose();
    }

    private static void CheckTerminal(int terminal)
    {
        if (terminal is < 0 or >= PlanLimits.TerminalsPerNode)
        {
            throw new InvalidDataException(
                $"the terminal is {terminal}, expected 0 to {PlanLimits.TerminalsPerNode - 1}"
            );
        }
    }

    private static string? NoteOnFirstRelease(IEnumerable<NodeView> views)
    {
        int count = views.Count(view => view.Status is { IsFirstRelease: true });
        return count == 0
            ? null
            : $"{count} of the nodes run the first release, which lists no outages and keeps no events for the console";
    }

    private static NodeView ViewOf(NodePoller poller, PlanNews planNews)
    {
        var news = poller.News;
        var (status, heardAt, _, failure) = news;
        double? ageS = status is null ? null : Stopwatch.GetElapsedTime(heardAt).TotalSeconds;
        bool isStale = ageS is null || ageS > poller.StaleAfterS;
        string[] marks = isStale ? [NodeView.MarkOf(failure, hasAnswered: status is not null)] : [];
        double? forecastTbit = planNews.ForecastsTbit.TryGetValue(poller.Node.Id, out double tbit) ? tbit : null;
        return new NodeView(
            poller.Node,
            status,
            ageS,
            isStale,
            failure?.Message ?? news.DownloadTrouble,
            marks,
            forecastTbit
        );
    }

    private (FleetConsensus Consensus, NodeView[] Views) Survey(PlanNews planNews) =>
        NodeView.Compare([.. _pollers.Select(poller => ViewOf(poller, planNews))]);

    private void FollowPlan() => _tracker.Step(Survey(PlanNews.None).Consensus, _pollers, _workers.Stop);

    private void Repeat(double periodS, Action step)
    {
        double restS = periodS;
        while (!_workers.Stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(restS)))
        {
            long began = Stopwatch.GetTimestamp();
            step();
            double workS = Stopwatch.GetElapsedTime(began).TotalSeconds;
            restS = Math.Max(periodS, Math.Min(MaxPlanRestS, PlanWorkDivisor * workS));
        }
    }

    /// <summary>Of the nodes that answer and fly the plan: the nearest of the node itself and its partners.</summary>
    private long BestToTell(long node)
    {
        var (consensus, views) = Survey(PlanNews.None);
        var links = _tracker.News.Plan?.Links.Select(placed => placed.Link) ?? [];
        HashSet<long> involved =
        [
            node,
            .. links.Where(link => link.Has(node)).Select(link => link.PartnerOf(node).Node),
        ];
        var able = views.Where(view =>
            view is { IsStale: false, Status.Terminals.Count: > 0 } && view.Status.Key == consensus.Key
        );
        var best = able.Select(view => view.Node)
            .OrderBy(each => (!involved.Contains(each.Id), each.LightTimeS, each.Id != node));
        return (best.FirstOrDefault() ?? Fleet.NodeOf(node) ?? Fleet.Nodes[0]).Id;
    }
}
