using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Upward;

/// <summary>Time on a channel that one hop of a burst takes.</summary>
internal sealed record Booking(Channel Channel, RateStretch Time);

/// <summary>One way of a link on which data can go up, with the time that is not yet booked.</summary>
internal sealed class Channel
{
    private readonly List<RateStretch> _free;

    private Channel(TimedLink timed, bool isWayBack)
    {
        var link = timed.Link;
        Link = link;
        Sender = isWayBack ? link.Rx.Node : link.Tx.Node;
        Receiver = link.PartnerOf(Sender).Node;
        StartS = link.StartS + timed.ShiftAt(Sender);
        DelayS = timed.DelayS;
        StopsEarlyS = isWayBack ? timed.ShiftS : 0;
        var stretches = isWayBack ? timed.WayBack() : timed.Stretches();
        _free = [.. stretches.Where(stretch => stretch.ExpectedMbps > 0)];
    }

    public Link Link { get; }

    public long Sender { get; }

    public long Receiver { get; }

    /// <summary>The link's start, on this channel's sender's clock.</summary>
    public int StartS { get; }

    public int DelayS { get; }

    /// <summary>How long before its link ends it must stop, for its light to find the other terminal held.</summary>
    public int StopsEarlyS { get; }

    /// <summary>In time order.</summary>
    public IReadOnlyList<RateStretch> Free => _free;

    /// <summary>An upward link has its own way, any other its way back, and one between two relays both.</summary>
    public static IEnumerable<Channel> Of(TimedLink timed, PlanIndex index)
    {
        bool joinsRelays = index.FindNode(timed.Link.Tx.Node)!.Role == index.FindNode(timed.Link.Rx.Node)!.Role;
        if (joinsRelays || !timed.LeadsDown)
            yield return new(timed, isWayBack: false);
        if (timed.LeadsDown)
            yield return new(timed, isWayBack: true);
    }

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
