using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Feeds;
using Fsw.Daemon.Host;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

/// <summary>Keeps one other agent's contact table in line with the schedule, from a thread of its own. It tries again after a failure, less and less often.</summary>
internal sealed class FeedService : IDisposable
{
    private const int PollMs = 100;
    private const double LongestRetryS = 60;

    // ION may have restarted with an empty table.
    private const double RecheckS = 60;

    private readonly int _index;
    private readonly FeedConfig _config;
    private readonly FlightClock _clock;
    private readonly Action<Message> _raise;
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;
    private volatile IReadOnlyList<Contact>? _wanted;
    private volatile IReadOnlyList<Contact>? _fed;
    private volatile string _cause = "";
    private volatile int _failures;
    private string? _loadedPlan;

    /// <param name="raise">Is called from the feed's thread.</param>
    public FeedService(int index, FeedConfig config, FlightClock clock, Watchdog watchdog, Action<Message> raise)
    {
        (_index, _config, _clock, _raise) = (index, config, clock, raise);
        var heartbeat = watchdog.Watch($"feed {index}", allowedS: (2 * config.TimeoutS) + 60);
        _thread = new(() => Run(heartbeat)) { IsBackground = true, Name = "feed" };
    }

    public void Start() => _thread.Start();

    /// <summary>Until the node has had a schedule, the other agent's table is left alone.</summary>
    public void Follow(ContactTable contacts)
    {
        if (_wanted is not null || contacts.All.Count > 0)
            _wanted = contacts.All;
    }

    public Message Report() =>
        BundleMessages.FeedStatus.With(
            _index,
            _config.Agent,
            _wanted is not null && ReferenceEquals(_wanted, _fed),
            _failures,
            _cause
        );

    public void Dispose()
    {
        _stop.Cancel();
        if (!_thread.IsAlive || _thread.Join(TimeSpan.FromSeconds(3)))
            _stop.Dispose();
    }

    private void Run(Heartbeat heartbeat)
    {
        IReadOnlyList<Contact>? tried = null;
        for (double dueS = 0, retryS = 1; !_stop.Token.WaitHandle.WaitOne(PollMs); heartbeat.Beat())
        {
            if (_wanted is not { } wanted || (ReferenceEquals(wanted, tried) && _clock.MonotonicS < dueS))
                continue;
            bool isFed = TryFeed(tried = wanted);
            dueS =
                _clock.MonotonicS
                + (
                    !isFed ? retryS
                    : _config.Agent == FedAgent.Ion ? RecheckS
                    : double.PositiveInfinity
                );
            retryS = isFed ? 1 : Math.Min(2 * retryS, LongestRetryS);
        }
    }

    private bool TryFeed(IReadOnlyList<Contact> wanted)
    {
        try
        {
            // The other agent keeps the system's time, even when this node is in lockstep.
            int changes =
                _config.Agent == FedAgent.Ion
                    ? ContactFeeds.FeedIon(
                        wanted,
                        _config.KeptNodes,
                        commands => FeedCommand.Run(_config, commands, _stop.Token),
                        () => _clock.Now
                    )
                    : FeedHdtn(wanted, _clock.Now);
            bool isNews = changes > 0 || !ReferenceEquals(_fed, wanted);
            (_fed, _cause) = (wanted, "");
            if (isNews)
                _raise(BundleMessages.FeedUpdated.With(_index, changes));
            return true;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            bool isNews = error.Message != _cause && !_stop.IsCancellationRequested;
            (_fed, _loadedPlan, _cause, _failures) = (null, null, error.Message, _failures + 1);
            if (isNews)
                _raise(BundleMessages.FeedFailed.With(_index, error.Message));
            return false;
        }
    }

    // A reload takes down every link that is up, so a schedule that has not really changed is not loaded again.
    private int FeedHdtn(IReadOnlyList<Contact> wanted, Instant now)
    {
        string lasting = ContactFeeds.ForHdtn(wanted, BundleAgent.Formats.TimeBase.Unix, default);
        if (lasting == _loadedPlan)
            return 0;
        OutputFile.Write(
            _config.PlanFile,
            System.Text.Encoding.UTF8.GetBytes(ContactFeeds.ForHdtn(wanted, _config.TimeBase, now))
        );
        FeedCommand.Run(_config, "", _stop.Token);
        _loadedPlan = lasting;
        return 1;
    }
}
