using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>The latest events of each severity, so that routine ones never crowd out a fault.</summary>
internal sealed class EventBook(Action<JournalEntry> record)
{
    public const string Kind = "event";

    private const int MaxOfEachSeverity = 2000;

    private static readonly IReadOnlyList<MessageType> Types = Events.All;

    private readonly Dictionary<Severity, PriorityQueue<FleetEvent, (Instant, long)>> _bySeverity = [];
    private readonly HashSet<(long Node, Instant Time, string Data)> _known = [];
    private FleetEvent[]? _all;
    private long _lastNumber;

    public IReadOnlyList<FleetEvent> All =>
        _all ??= [
            .. _bySeverity
                .Values.SelectMany(queue => queue.UnorderedItems)
                .OrderBy(item => item.Priority)
                .Select(item => item.Element),
        ];

    public IEnumerable<JournalEntry> Entries => All.Select(EntryOf);

    /// <summary>Says whether it is new.</summary>
    public bool Add(long node, Instant time, Message message)
    {
        var raised = new FleetEvent(_lastNumber + 1, node, time, message);
        if (!Keep(raised))
            return false;
        record(EntryOf(raised));
        return true;
    }

    public void Replay(JsonElement line) =>
        _ = Keep(new FleetEvent(line.Whole("number"), line.Whole("node"), line.Time(), line.Message(Types)));

    private static (long, Instant, string) IdentityOf(FleetEvent raised) =>
        (raised.Node, raised.Time, Convert.ToHexString(raised.Message.Encode()));

    private static JournalEntry EntryOf(FleetEvent raised) =>
        json =>
        {
            json.WriteHead(Kind, raised.Node, raised.Time);
            json.WriteNumber("number", raised.Number);
            json.WriteMessage(raised.Message);
        };

    private bool Keep(FleetEvent raised)
    {
        if (!_known.Add(IdentityOf(raised)))
            return false;

        if (!_bySeverity.TryGetValue(raised.Severity, out var queue))
        {
            queue = new();
            _bySeverity[raised.Severity] = queue;
        }

        queue.Enqueue(raised, (raised.Time, raised.Number));
        if (queue.Count > MaxOfEachSeverity)
            _known.Remove(IdentityOf(queue.Dequeue()));
        _lastNumber = Math.Max(_lastNumber, raised.Number);
        _all = null;
        return true;
    }
}
