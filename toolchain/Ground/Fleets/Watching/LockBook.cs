using System.Text.Json;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>
/// When each terminal has had lock. It is kept as the moments at which that changed, since events that are fetched
/// late fall between those that are known. No lock is claimed for a time of which nothing was heard.
/// </summary>
internal sealed class LockBook(Action<JournalEntry> record)
{
    public const string ChangeKind = "lock";
    public const string HeardKind = "heard";

    private const long NoPartner = 0;
    private const int MaxChangesPerTerminal = 2000;

    // A kill of the console loses at most this much of a lock that no event can vouch for later.
    private const double HeardPeriodS = 5;

    // Each in time order.
    private readonly Dictionary<TerminalId, List<Change>> _changes = [];
    private readonly Dictionary<long, Instant> _heardAt = [];
    private readonly Dictionary<long, Instant> _recordedAt = [];
    private FlownInterval[]? _flown;

    public IReadOnlyList<FlownInterval> Flown =>
        _flown ??= [.. _changes.Keys.OrderBy(terminal => (terminal.Node, terminal.Index)).SelectMany(IntervalsOf)];

    public IEnumerable<JournalEntry> Entries =>
        _changes
            .SelectMany(terminal => terminal.Value.Select(change => EntryOf(terminal.Key, change)))
            .Concat(_heardAt.Select(heard => EntryOf(heard.Key, heard.Value)));

    /// <summary>The time of a node's last status, also from before a restart.</summary>
    public Instant? HeardAt(long node) => _heardAt.TryGetValue(node, out var time) ? time : null;

    /// <summary>Taking an event again changes nothing.</summary>
    public void Take(long node, Instant time, Message raised)
    {
        if (raised.Type == Events.StateChanged)
        {
            bool isLocked = raised.Show("state") == TerminalView.Tracking;
            Mark(TerminalIn(raised), time, isLocked ? (long)raised.Whole("partner") : NoPartner);
        }
        else if (raised.Type == Events.TerminalFaulted)
        {
            Mark(TerminalIn(raised), time, NoPartner);
        }

        TerminalId TerminalIn(Message message) => new(node, (int)message.Whole("terminal"));
    }

    /// <param name="wholeSince">From when all the node's events up to this status have been taken.</param>
    public void Take(NodeStatus status, Instant wholeSince)
    {
        long node = status.Node;
        if (HeardAt(node) is { } heardAt && heardAt < wholeSince)
            EndLocksInGap(node, heardAt, wholeSince);
        foreach (var terminal in status.Terminals)
            Mark(new(node, terminal.Index), status.Time, terminal.IsLocked ? terminal.Partner : NoPartner);

        _heardAt[node] = status.Time;
        bool isFirst = !_recordedAt.TryGetValue(node, out var recordedAt);
        bool isDue = Math.Abs(status.Time.SecondsSince(recordedAt)) >= HeardPeriodS;
        if (isFirst)
            _flown = null;
        if (isFirst || (isDue && status.Terminals.Any(terminal => terminal.IsLocked)))
        {
            _recordedAt[node] = status.Time;
            record(EntryOf(node, status.Time));
        }
    }

    public void Replay(JsonElement line)
    {
        long node = line.Whole("node");
        if (line.Kind() == HeardKind)
            _heardAt[node] = line.Time();
        else
            _ = Insert(new(node, (int)line.Whole("terminal")), new Change(line.Time(), line.Whole("partner")));
    }

    private static JournalEntry EntryOf(long node, Instant heardAt) => json => json.WriteHead(HeardKind, node, heardAt);

    private static JournalEntry EntryOf(TerminalId terminal, Change change) =>
        json =>
        {
            json.WriteHead(ChangeKind, terminal.Node, change.Time);
            json.WriteNumber("terminal", terminal.Index);
            json.WriteNumber("partner", change.Partner);
        };

    private void EndLocksInGap(long node, Instant heardAt, Instant gapEnd)
    {
        foreach (var (terminal, changes) in _changes.Where(each => each.Key.Node == node))
        {
            if (changes.FindLast(change => change.Time < gapEnd) is { } last)
                Mark(terminal, Instant.Later(last.Time, heardAt), NoPartner);
        }
    }

    private void Mark(TerminalId terminal, Instant time, long partner)
    {
        var change = new Change(time, partner);
        if (Insert(terminal, change))
            record(EntryOf(terminal, change));
    }

    /// <summary>Says whether it changes anything.</summary>
    private bool Insert(TerminalId terminal, Change change)
    {
        var changes = _changes.GetValueOrDefault(terminal) ?? [];
        int before = changes.FindLastIndex(other => other.Time <= change.Time);
        long partnerBefore = before < 0 ? NoPartner : changes[before].Partner;
        if (partnerBefore == change.Partner)
            return false;

        changes.Insert(before + 1, change);
        if (changes.Count > MaxChangesPerTerminal)
            changes.RemoveAt(0);
        _changes[terminal] = changes;
        _flown = null;
        return true;
    }

    private IEnumerable<FlownInterval> IntervalsOf(TerminalId terminal)
    {
        Change? open = null;
        foreach (var change in _changes[terminal])
        {
            if (change.Partner == open?.Partner)
                continue;
            if (open is not null && open.Time < change.Time)
                yield return new FlownInterval(terminal, open.Partner, open.Time, change.Time);
            open = change.Partner == NoPartner ? null : change;
        }

        if (open is null)
            yield break;

        // A node that has not answered since the restart is known to have had lock only until it was last heard.
        bool hasAnswered = _recordedAt.ContainsKey(terminal.Node);
        Instant? end = hasAnswered ? null : Instant.Later(open.Time, HeardAt(terminal.Node) ?? open.Time);
        yield return new FlownInterval(terminal, open.Partner, open.Time, end);
    }

    private sealed record Change(Instant Time, long Partner);
}
