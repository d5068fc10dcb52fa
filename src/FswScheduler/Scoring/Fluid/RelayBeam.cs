using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>
/// A link to a relay, which gets each mix a light time later. Where relays pass data round a loop, every change comes
/// back and breeds more. So a link that a loop may feed, once it has changed very often, hands on each whole second's
/// mean. That loses no data, moves none by as much as a second, and bounds the work for each second.
/// </summary>
internal sealed class RelayBeam(TimedLink link, Store sender, Store receiver, Agenda agenda, bool mayEcho)
    : Beam(link, sender, agenda)
{
    private const int ExactChanges = 1000;

    private readonly Queue<(double TimeS, Current[] Mix)> _underWay = new();
    private int _changes;
    private bool _isAveraging;
    private double _averagedSecondS;

    // The Mbit sent by rank in the second that is being averaged, or null between such seconds.
    private SortedDictionary<int, double>? _secondMbit;

    public Current[] Arriving { get; private set; } = [];

    /// <summary>What is still to arrive, once it has been stopped.</summary>
    public IEnumerable<Inflow> InFlight()
    {
        double fromS = Agenda.NowS;
        var mix = Arriving;
        foreach (var (toS, next) in _underWay)
        {
            foreach (var current in toS > fromS ? mix : [])
                yield return new(receiver.Node.Id, fromS, toS, current);
            fromS = toS;
            mix = next;
        }
    }

    protected override void OnChange(Current[] next)
    {
        double nowS = Agenda.NowS;
        double secondS = Math.Floor(nowS);
        _changes++;
        _isAveraging |= mayEcho && _changes > ExactChanges && MixSinceS <= secondS;
        if (!_isAveraging || (nowS == secondS && _secondMbit is null))
        {
            Send(nowS, next);
            return;
        }

        if (_secondMbit is null)
        {
            _secondMbit = [];
            _averagedSecondS = secondS;
            Agenda.At(secondS + 1, SendMean);
        }

        AddToSecond(_secondMbit);
    }

    private void AddToSecond(SortedDictionary<int, double> secondMbit)
    {
        double lastedS = Agenda.NowS - Math.Max(MixSinceS, _averagedSecondS);
        foreach (var (rank, mbps) in lastedS > 0 ? Mix : [])
            secondMbit[rank] = secondMbit.GetValueOrDefault(rank) + (mbps * lastedS);
    }

    private void SendMean()
    {
        var secondMbit = _secondMbit!;
        _secondMbit = null;
        AddToSecond(secondMbit);

        // The mean takes the place of whatever was sent at the second's very start.
        Send(_averagedSecondS, [.. secondMbit.Select(sum => new Current(sum.Key, sum.Value))]);
        Send(Agenda.NowS, Mix);
    }

    private void Send(double timeS, Current[] mix)
    {
        _underWay.Enqueue((timeS + DelayS, mix));
        Agenda.At(timeS + DelayS, Arrive);
    }

    private void Arrive()
    {
        receiver.Touch();
        bool wasDark = Arriving.Length == 0;
        Arriving = _underWay.Dequeue().Mix;
        bool isDark = Arriving.Length == 0;
        if (wasDark && !isDark)
            receiver.StartReceiving(this);
        if (isDark && !wasDark)
            receiver.StopReceiving(this);
    }
}
