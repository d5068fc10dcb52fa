using Fsw.Astro;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The latest events, for a ground that was not listening. A restart forgets them.</summary>
internal sealed class RecentEvents
{
    private const int MaxKept = 2000;

    private readonly Queue<Raised> _kept = [];
    private Instant _started;
    private Instant _wholeSince;
    private long _count;

    public Message Report => FleetMessages.EventLog.With(_started, _count, _wholeSince);

    public void Add(Instant time, Message raised)
    {
        if (_count == 0)
        {
            _started = time;
            _wholeSince = time;
        }

        if (_kept.Count == MaxKept)
            _wholeSince = _kept.Dequeue().Time;
        _kept.Enqueue(new Raised(time, raised));
        _count++;
    }

    /// <summary>Their packets, end to end.</summary>
    /// <param name="after">How many events from the daemon's start to leave out.</param>
    public byte[] Packets(long after)
    {
        var source = new TelemetrySource();
        var file = new MemoryStream();
        long number = _count - _kept.Count;
        foreach (var (time, raised) in _kept)
        {
            number++;
            if (number > after)
                file.Write(source.Packet(raised, time));
        }

        return file.ToArray();
    }

    private sealed record Raised(Instant Time, Message Message);
}
