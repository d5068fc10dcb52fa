using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>Why a pair has no link in time that the plan's windows do have.</summary>
internal sealed class RunCauses
{
    private readonly Situation _situation;
    private readonly Run _run;
    private readonly PairQuestion _question;
    private readonly LaserBudget _laser;

    // The asked time that has no link.
    private readonly List<TimeRange> _open;
    private readonly TimeRange[] _linked;
    private readonly List<Cause> _causes = [];

    private RunCauses(Situation situation, Run run, PairQuestion question)
    {
        _situation = situation;
        _run = run;
        _question = question;

        var schedule = situation.Schedule;
        _laser = new(run.Tx, schedule.CarriedLinks.Concat(schedule.Links).Select(timed => timed.Link));
        _linked = [.. situation.LinksOf(run.Tx.Id, run.Rx.Id).Select(link => new TimeRange(link.StartS, link.EndS))];
        _open = TimeRange.Intersection([.. run.Time.Without(_linked)], [question.Time]);
    }

    private TimeRange Frozen => new(0, _situation.Plan.FrozenUntilS);

    private Cause LaserIsSpent
    {
        get
        {
            var limit = _run.Tx.Laser ?? default;
            string allowance = $"{Wording.Duration(limit.OnS)} in any {Wording.Duration(limit.InS)}";
            string why = limit.OnS < _run.MinLinkS ? "which is too little for a link" : "and its other links use that";
            string text = $"the laser of {_situation.Words.Node(_run.Tx.Id)} may be on for {allowance}, {why}";
            return Cause.Over(_run.Time, CauseKind.Laser, text) with { Node = _run.Tx.Id };
        }
    }

    public static IEnumerable<Cause> Of(Situation situation, Run run, PairQuestion question) =>
        new RunCauses(situation, run, question).Find();

    /// <summary>When no terminal of an end is to be had, given when each is not.</summary>
    private static List<TimeRange> InAll(IEnumerable<List<TimeRange>> times) => times.Aggregate(TimeRange.Intersection);

    private IEnumerable<Cause> Find()
    {
        if (_open.Count == 0)
            return [];

        AddEnd(_run.Senders);
        AddEnd(_run.Receivers);
        AddShortness();
        string frozenText = $"the schedule is frozen until {_situation.Words.Time(Frozen.EndS)}";
        _causes.Add(Cause.Over(Frozen, CauseKind.Frozen, frozenText));

        Cause[] useless = [.. _run.Dark.Select(Darkness), .. _situation.Stores.CausesIn(_run)];
        _causes.AddRange(useless);
        var withRoom = AddFreeTimes(useless);
        AddLaserOutside(withRoom);
        AddCloudBehindChoices();
        return _causes.SelectMany(cause => cause.Within(_open));
    }

    private void AddEnd(TerminalTimes[] end)
    {
        TerminalTimes[] asked = [.. end.Where(_question.Allows)];
        var blocked = TimeRange.Intersection(InAll(asked.Select(terminal => terminal.Blocked)), _open);
        _causes.AddRange(asked.SelectMany(terminal => terminal.CausesWithin(blocked)));
    }

    private IEnumerable<Reach> Asked(IEnumerable<Reach> reaches) =>
        reaches.Where(reach => _question.Allows(reach.Tx) && _question.Allows(reach.Rx));

    private void AddShortness()
    {
        TimeRange[] lockable = [.. Asked(_run.Lockable).Select(reach => reach.Time)];
        foreach (var reach in Asked(_run.Reaches).Except(_run.Lockable))
        {
            string length = Wording.Duration(reach.Time.LengthS);
            string room =
                reach.Time == _run.Time ? $"the window lasts {length}" : $"only {length} of the window are in reach";
            if (!_run.Locks(reach))
            {
                string wait = reach.Time.LengthS > _run.SearchS ? ", after the wait for a slew or a beacon" : "";
                string text = $"{room}, and the search for lock takes {Wording.Duration(_run.SearchS)}{wait}";
                _causes.AddRange(Cause.Over(reach.Time, CauseKind.TooShort, text).Outside(lockable));
            }

            if (reach.Time.LengthS < _situation.Plan.MinLinkS)
            {
                string text = $"{room}, and min_link_s is {_situation.Plan.MinLinkS}";
                _causes.AddRange(Cause.Over(reach.Time, CauseKind.MinLink, text).Outside(lockable));
            }
        }
    }

    private Cause Darkness(Window window)
    {
        string text =
            window.Confidence == 0 ? "the window's confidence is 0, as under cloud" : "the window's rate is 0";
        return new(CauseKind.Cloud, window.StartS, window.EndS, text);
    }

    /// <summary>Gives the times in which some two terminals have room for a link.</summary>
    private List<TimeRange> AddFreeTimes(Cause[] useless)
    {
        // A link's way back may serve an upward burst, though the link itself has nothing to carry.
        bool mayServeUpward = _situation.Score.Traffic?.Bursts.Any(fate => fate.Burst.To is not null && !fate.IsOnTime)
            ?? false;
        TimeRange[] uselessTimes = [.. useless.Select(cause => cause.Time)];
        TimeRange[] unasked = [.. _run.Time.Without(_open)];

        List<TimeRange> withRoom = [];
        List<TimeRange> tried = [];
        List<Cause> lacks = [];
        foreach (var reach in FreeReaches().OrderByDescending(reach => reach.Time.LengthS))
        {
            if (!reach.Time.Without(tried).Any())
                continue;

            var free = new FreeTime(_situation, _run, reach, _laser);
            if (free.LackOfRoom() is { } lack)
            {
                lacks.AddRange(lack.Outside(lacks.Select(other => other.Time)).ToArray());
                continue;
            }

            List<TimeRange> settled = [.. unasked, .. tried, .. mayServeUpward ? [] : uselessTimes];
            var isLaser = free.Causes(settled, LaserIsSpent).ToLookup(cause => cause.Kind == CauseKind.Laser);
            _causes.AddRange(
                isLaser[false]
                    .SelectMany(cause => cause.Kind == CauseKind.Missed ? [cause] : cause.Outside(uselessTimes))
            );
            lacks.AddRange(isLaser[true]);
            tried.AddRange(free.Time.Without(isLaser[true].Select(cause => cause.Time)));
            withRoom.Add(free.Time);
        }

        _causes.AddRange(lacks.SelectMany(lack => lack.Outside(lack.Kind == CauseKind.Laser ? tried : withRoom)));
        return withRoom;
    }

    private IEnumerable<Reach> FreeReaches() =>
        from reach in Asked(_run.Lockable)
        let held = reach
            .Tx.HeldExceptWith(reach.Tx.Id, reach.Rx.Id)
            .Concat(reach.Rx.HeldExceptWith(reach.Tx.Id, reach.Rx.Id))
        from time in reach.Time.Without(held.Concat(_linked).Append(Frozen))
        where time.Overlaps(_question.Focus) && _open.Exists(time.Overlaps)
        select reach with
        {
            Time = time,
        };

    /// <summary>
    /// While every terminal of the sender has a link, a new one would take that one's laser time too.
    /// </summary>
    private void AddLaserOutside(List<TimeRange> withRoom)
    {
        if (_run.Tx.Laser is null || _run.Time.LengthS < _run.MinLinkS)
            return;

        var starts = _laser.Starts(_run.Time, _run.MinLinkS);
        var allowed = starts.Select(range => range with { EndS = range.EndS - 1 + _run.MinLinkS });
        var senders = _run.Senders.Where(_question.Allows);
        var sending = InAll(senders.Select(terminal => TimeRange.Union(terminal.Held.Select(each => each.Time))));
        _causes.AddRange(LaserIsSpent.Outside(allowed.Concat(sending).Concat(withRoom)));
    }

    /// <summary>Cloud is a cause where it alone makes the window slower than the link that was preferred.</summary>
    private void AddCloudBehindChoices()
    {
        var lost = _causes.Where(cause => cause.Kind is CauseKind.Rival or CauseKind.Laser);
        var winners = lost.Select(cause => (cause.Time, Mbps: WinningMbps(cause))).ToArray();
        foreach (var window in _run.Windows.Where(window => window.Confidence is > 0 and < 1))
        {
            double expectedMbps = _situation.Index.ExpectedMbps(window);
            double clearMbps = _situation.Index.ExpectedMbps(window with { Confidence = 1 });
            var beaten = winners.Where(winner => expectedMbps < winner.Mbps && winner.Mbps <= clearMbps);
            string rates = $"{expectedMbps:0.###} of its {clearMbps:0.###} Mbit/s";
            string text = $"the window's confidence is {window.Confidence:0.###}, so only {rates} are expected";
            var cloud = new Cause(CauseKind.Cloud, window.StartS, window.EndS, text);
            _causes.AddRange(cloud.Within(TimeRange.Union(beaten.Select(winner => winner.Time))));
        }
    }

    /// <summary>The rate of the link that has the terminal, or of the slowest that has the laser's time.</summary>
    private double WinningMbps(Cause cause)
    {
        var links = _situation.Schedule.Links;
        if (cause.Kind == CauseKind.Rival)
            return links.FirstOrDefault(timed => timed.Link == cause.Link)?.RateMbps ?? 0;

        int periodS = _run.Tx.Laser!.Value.InS;
        var near = new TimeRange(cause.StartS - periodS, cause.EndS + periodS);
        var own = links.Where(timed =>
            timed.Link.Tx.Node == _run.Tx.Id && near.Overlaps(new(timed.Link.StartS, timed.Link.EndS))
        );
        return own.Select(timed => timed.RateMbps).DefaultIfEmpty().Min();
    }
}
