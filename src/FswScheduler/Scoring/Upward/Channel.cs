using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Upward;

/// <summary>Time on a channel that one hop of a burst takes.</summary>
internal sealed record Booking(Channel Channel, RateStretch Time);

/// <summary>An upward link, or the way back of a link that leads down, with the time that is not yet booked.</summary>
internal sealed class Channel
{
    private readonly List<RateStretch> _free;

    public Channel(TimedLink timed)
    {
        var link = timed.Link;
        bool isWayBack = timed.LeadsDown;
        Sender = isWayBack ? link.Rx.Node : link.Tx.Node;
        Receiver = link.PartnerOf(Sender).Node;
        StartS = link.StartS + timed.ShiftAt(Sender);
        DelayS = timed.DelayS;
        StopsEarlyS = isWayBack ? timed.ShiftS : 0;
        var stretches = isWayBack ? timed.WayBack() : timed.Stretches();
        _free = [.. stretches.Where(stretch => stretch.ExpectedMbps > 0)];
    }

    public long Sender { get; }

    public long Receiver { get; }

    /// <summary>The link's start, on this channel's sender's clock.</summary>
    public int StartS { get; }

    public int DelayS { get; }

    /// <summary>How long before its link ends it must stop, for its light to find the other terminal held.</summary>
    public int StopsEarlyS { get; }

    /// <summary>In time order.</summary>
    public IReadOnlyList<RateStretch> Free => _free;

    /// <param name="time">It lies within one free stretch.</param>
    public void Book(RateStretch time)
    {
        if (time.StartS >= time.EndS)
            return;

        int at = _free.FindIndex(stretch => stretch.EndS > time.StartS);
        var whole = _free[at];
        _free.RemoveAt(at);
        if (time.EndS < whole.EndS)
            _free.Insert(at, whole with { StartS = time.EndS });
        if (whole.StartS < time.StartS)
            _free.Insert(at, whole with { EndS = time.StartS });
    }
}
