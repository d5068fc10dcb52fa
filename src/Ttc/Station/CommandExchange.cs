using Fsw.Ttc.Dictionary;

namespace Fsw.Ttc.Station;

/// <summary>Sends one command until it has its verdict.</summary>
/// <remarks>
/// A retry is the same datagram again, which the board answers without running it. A command that changes anything is
/// sealed anew only on the board's word that the old datagram has not run since it was made, and never will.
/// </remarks>
internal sealed class CommandExchange(StationLink link, Message command)
{
    // A command is sent again after so many of a file sender's repeat periods, and after more once it is accepted.
    private const int ResendPeriods = 2;
    private const int AcceptedResendPeriods = 4;

    private readonly ReportCollector _collector = new();
    private readonly HashSet<ulong> _requestIds = [];
    private SealedCommand? _current;
    private int _periods = ResendPeriods;
    private double _resendAtS;
    private bool _isOutcomeUnknown;

    /// <summary>The packets that it produced, or null if its outcome is unknown.</summary>
    /// <exception cref="InvalidDataException">It was refused.</exception>
    public IReadOnlyList<Message>? Run()
    {
        _resendAtS = link.RestartTimeout();
        while (!_isOutcomeUnknown)
        {
            if (link.NowS >= _resendAtS)
                Send();

            if (link.Listen(_resendAtS) is not ReportReception reception)
                continue;
            Take(reception);
            if (_collector.Assemble() is { } reports)
                return reports;
        }

        return null;
    }

    private void Send()
    {
        _current ??= link.Seal(command);
        _requestIds.Add(_current.RequestId);
        link.Send(_current);
        _resendAtS = link.NowS + (link.RepeatS * _periods);
    }

    private void Take(ReportReception reception)
    {
        var (sequenceCount, report, isAddressed) = reception;
        if (report?.Type == Reports.Stale)
            TakeStale(report);
        else if (report?.Type.Service != PusServices.Verification)
            _collector.AddReport(sequenceCount, report);
        else if (_requestIds.Contains(report.Whole("request")))
            TakeVerification(sequenceCount, report, isAddressed);
    }

    private void TakeVerification(int sequenceCount, Message report, bool isAddressed)
    {
        if (report.Type == Reports.Accepted)
        {
            _periods = AcceptedResendPeriods;
            return;
        }

        if (report.Type == Reports.Completed)
        {
            _collector.AddCompletion(sequenceCount, (int)report.Whole("packets"));
            return;
        }

        var code = (FailureCode)report.Whole("code");
        if (code is not (FailureCode.Replayed or FailureCode.TooFast))
            throw new InvalidDataException(report.Show("cause"));
        if (code == FailureCode.TooFast || report.Whole("request") != _current?.RequestId)
            return;

        // The first release's daemon remembers no command, and sends no word of whether one ran.
        link.CatchUpWith(report.Whole("counter"));
        if (!isAddressed || Commands.OnlyAsks(command.Type))
            SealAnew();
    }

    private void TakeStale(Message stale)
    {
        if (_current is null || stale.Whole("request") != _current.RequestId)
            return;
        if (stale.Whole("counter") != _current.Counter)
            return;

        double ageS = link.NowS - _current.SealedAtS;
        bool hasNotRun = stale.Number("not_run_s") > ageS;
        if (hasNotRun || Commands.OnlyAsks(command.Type))
            SealAnew();
        else
            _isOutcomeUnknown = true;
    }

    // It goes when the next repeat is due, so that two stations which overtake each other do not flood the link.
    private void SealAnew()
    {
        bool isFirst = _requestIds.Count == 1;
        _current = null;
        if (isFirst)
            _resendAtS = link.NowS;
    }
}
