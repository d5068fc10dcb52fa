using Fsw.Ground;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Earliest;

/// <summary>
/// A plain baseline that never looks back. Spacecraft take turns in time order. Each takes its earliest window in which
/// both terminals are free, and holds it until it has no more data.
/// </summary>
public sealed class EarliestScheduler
{
    private readonly PlanIndex _index;
    private readonly Calendar _calendar;
    private readonly Dictionary<long, Backlog> _backlogs;
    private readonly ILookup<long, Window[]> _runsOfSender;

    // Of those whose turn comes at one time, relays go first, and then whichever has waited longest.
    private readonly PriorityQueue<Node, (int AtS, bool IsSource, int IdleSinceS, long Id)> _turns = new();

    private EarliestScheduler(Schedule pins)
    {
        _index = pins.Index;
        _calendar = new(pins);
        _backlogs = _index.Plan.Nodes.ToDictionary(node => node.Id, node => new Backlog(_index.Plan, node));
        var onward = _index.Plan.Windows.Where(new Descent(_index).Includes);
        _runsOfSender = onward.Runs().OrderBy(run => run[0].StartS).ToLookup(run => run[0].Tx);
    }

    /// <exception cref="InvalidDataException">The plan is frozen in part, or its pins cannot be flown.</exception>
    public static Schedule Solve(PlanIndex index)
    {
        var pins = PinnedSchedule.Of(index);
        var scheduler = new EarliestScheduler(pins);
        new UpwardLinks(index, scheduler._calendar).Book();
        scheduler.TakeTurns(pins);
        return WithoutDeadLinks(pins, scheduler._calendar.Links);
    }

    /// <summary>A slew may be longer than was estimated, and then a short link never has its lock.</summary>
    private static Schedule WithoutDeadLinks(Schedule pins, IEnumerable<Link> links)
    {
        var pinned = pins.Links.Select(pin => pin.Link).ToHashSet();
        var schedule = new Schedule(pins.Index, [.. pinned, .. links]);
        while (true)
        {
            var living = schedule.Links.Where(timed => timed.EffectiveS > 0 || pinned.Contains(timed.Link)).ToList();
            if (living.Count == schedule.Links.Count)
                return schedule;
            schedule = new(pins.Index, living.Select(timed => timed.Link));
        }
    }

    private void TakeTurns(Schedule pins)
    {
        foreach (var runs in _runsOfSender)
            Queue(_index.FindNode(runs.Key)!, atS: 0, idleSinceS: 0);

        Queue<TimedLink> pinsAhead = new(pins.Links.Where(pin => pin.LeadsDown));
        while (_turns.TryDequeue(out var sender, out var turn))
        {
            ProgressBar.Report((double)turn.AtS / _index.Plan.HorizonS);
            while (pinsAhead.TryPeek(out var pin) && pin.Link.StartS <= turn.AtS)
            {
                Send(pin.Link, pin.DataStartS, pin.ShiftS, pin.EffectiveS * pin.RateMbps);
                pinsAhead.Dequeue();
            }

            TakeTurn(sender, turn.AtS, turn.IdleSinceS);
        }
    }

    private void TakeTurn(Node sender, int nowS, int idleSinceS)
    {
        if (_calendar.FirstVacancy(_runsOfSender[sender.Id], nowS) is not { } vacancy)
            return;

        // Only a relay books ahead. Sources would otherwise take each of its terminals as it came free.
        if (sender.Role == NodeRole.Source && vacancy.StartS > nowS)
        {
            Queue(sender, vacancy.StartS, idleSinceS);
            return;
        }

        if (!HasLoad(sender, vacancy) || _calendar.Book(vacancy, EmptyAtS(sender, vacancy)) is not { } link)
        {
            Queue(sender, nowS + vacancy.PatienceS, idleSinceS);
            return;
        }

        Send(link, vacancy.LockS, vacancy.Opening.MaxShiftS, vacancy.CapacityMbit(link.EndS));
        Queue(sender, link.StartS, idleSinceS: link.EndS);
    }

    /// <summary>A relay that is filling waits until it has data for as long as an acquisition takes.</summary>
    private bool HasLoad(Node sender, Vacancy vacancy)
    {
        var backlog = _backlogs[sender.Id];
        double loadMbit = backlog.MbitAt(vacancy.LockS);
        if (loadMbit <= 0)
            return false;

        double laterS = vacancy.LockS + vacancy.PatienceS;
        bool canWait = laterS + vacancy.PatienceS < vacancy.EndS;
        bool isFilling = sender.Role == NodeRole.Relay && backlog.MbitAt(laterS) > loadMbit;
        return !(canWait && isFilling) || loadMbit >= vacancy.CapacityMbit(laterS);
    }

    /// <summary>When a link would have sent what is waiting, and what arrives meanwhile.</summary>
    private int EmptyAtS(Node sender, Vacancy vacancy)
    {
        var backlog = _backlogs[sender.Id];
        double fromS = vacancy.LockS;
        double loadMbit = backlog.MbitAt(fromS);
        int endS = vacancy.EndAfter(loadMbit);
        while (true)
        {
            int laterEndS = vacancy.EndAfter(loadMbit + backlog.GainMbit(fromS, endS));
            if (laterEndS <= endS)
                return endS;
            endS = laterEndS;
        }
    }

    private void Send(Link link, double fromS, int shiftS, double capacityMbit)
    {
        double mbit = _backlogs[link.Tx.Node].Take(fromS, link.EndS, capacityMbit);
        if (mbit > 0 && _index.FindNode(link.Rx.Node)!.Role == NodeRole.Relay)
            _backlogs[link.Rx.Node].Expect(fromS + shiftS, link.EndS + shiftS, mbit);
    }

    private void Queue(Node sender, int atS, int idleSinceS) =>
        _turns.Enqueue(sender, (atS, sender.Role == NodeRole.Source, idleSinceS, sender.Id));
}
