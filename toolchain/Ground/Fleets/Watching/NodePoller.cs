using System.Diagnostics;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>What has been learnt of a node so far.</summary>
/// <param name="HeardAt">When the status came, as a <see cref="Stopwatch"/> timestamp.</param>
/// <param name="Failure">That of the last poll, if it failed.</param>
internal sealed record NodeNews(NodeStatus? Status, long HeardAt, NodeWord? Word, Exception? Failure)
{
    /// <summary>Why its events or links could not be fetched, although it answers.</summary>
    public string? DownloadTrouble { get; init; }
}

/// <summary>Keeps asking one node for its status, and for its links and events when it has missed some.</summary>
internal sealed class NodePoller(FleetNode node, Logbook logbook, double periodS, bool followsLinks)
{
    // A station remembers each frame that it has sent, and leaps further each time that another overtakes it.
    private const int PollsPerStation = 100;

    // A download that fails takes the place of an operator's, so it is not tried again for so many polls.
    private const int PollsAfterFailedDownload = 10;

    // An answer is overdue after a round trip, so many periods and this long.
    private const int PeriodsOfGrace = 2;
    private const double GraceS = 3;

    private volatile NodeNews _news = new(Status: null, HeardAt: 0, Word: null, Failure: null);

    // The daemon's start, and how many of its events since then have been taken without a gap.
    private Instant? _daemonStarted;
    private long _eventsTaken;
    private long _eventsHeardSince;
    private int _pollsUntilDownload;

    public FleetNode Node => node;

    public NodeNews News => _news;

    public double StaleAfterS => (2 * node.LightTimeS) + (PeriodsOfGrace * periodS) + GraceS;

    /// <summary>Ends only with an <see cref="OperationCanceledException"/>.</summary>
    public void Run(CancellationToken stop)
    {
        while (true)
        {
            try
            {
                using var link = new NodeLink(node, stop);
                link.Station.EventReceived = TakeLive;
                KeepPolling(link);
            }
            catch (Exception error) when (NodeLink.IsFailure(error))
            {
                // A wrong node's word must not be shown as this one's.
                bool isWrongNode = error is WrongNodeException;
                _news = isWrongNode ? new(Status: null, HeardAt: 0, Word: null, error) : _news with { Failure = error };
            }

            stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(periodS));
            stop.ThrowIfCancellationRequested();
        }
    }

    private void KeepPolling(NodeLink link)
    {
        while (true)
        {
            for (int poll = 0; poll < PollsPerStation; poll++)
            {
                Poll(link);
                link.Station.Watch(periodS);
            }

            link.Renew();
        }
    }

    private void Poll(NodeLink link)
    {
        var before = _news;
        var status = link.Status();
        _news = before with { Status = status, HeardAt = Stopwatch.GetTimestamp(), Failure = null };

        var wholeSince = ListenedSince(before, status);
        if (_pollsUntilDownload > 0)
            _pollsUntilDownload--;
        else
            wholeSince = Download(link, status) ?? wholeSince;
        logbook.Take(status, wholeSince);
    }

    /// <summary>Fetches what is missing. Gives the time since which no event is, if that is known.</summary>
    private Instant? Download(NodeLink link, NodeStatus status)
    {
        Instant? wholeSince = null;
        try
        {
            if (status.EventLog is { } log)
                wholeSince = CatchUp(link, log);
            var word =
                followsLinks && status.Plan != 0 ? NodeWord.Ask(link, status, plannedDigest: null, _news.Word) : null;
            _news = _news with { Word = word, DownloadTrouble = null };
        }
        catch (InvalidDataException error)
        {
            _news = _news with { DownloadTrouble = $"its events or links could not be fetched: {error.Message}" };
            _pollsUntilDownload = PollsAfterFailedDownload;
        }

        return wholeSince;
    }

    private void TakeLive(Instant time, Message raised)
    {
        // Until a status has shown whose address this is, its events are nobody's.
        if (_news.Status is not null && logbook.Take(node.Id, time, raised))
            _eventsHeardSince++;
    }

    /// <summary>Fetches the events that were missed, and gives the time since which none now is.</summary>
    private Instant CatchUp(NodeLink link, Message log)
    {
        long raised = (long)log.Whole("events");
        bool isSameRun = log.Time("started") == _daemonStarted && raised >= _eventsTaken;
        long taken = isSameRun ? _eventsTaken : 0;
        bool hasMissed = !isSameRun || taken + _eventsHeardSince != raised;
        _eventsHeardSince = 0;
        if (hasMissed)
        {
            foreach (var (time, message) in link.Station.DownloadEvents(taken))
                _ = logbook.Take(node.Id, time, message);
        }

        _daemonStarted = log.Time("started");
        _eventsTaken = raised;
        return log.Time("whole_since");
    }

    /// <summary>Without the daemon's own events, those are known that came while it kept answering.</summary>
    private Instant ListenedSince(NodeNews before, NodeStatus status) =>
        before.Status is { } last && status.Time.SecondsSince(last.Time) <= StaleAfterS ? last.Time : status.Time;
}
