using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <summary>
/// One node's life under operators who meet every kind of trouble. Now and then the trouble pauses, all but the
/// mistake that lasts, and then the node must do as it is told.
/// </summary>
internal sealed class CommandingRun
{
    private const int MaxOrdersPerSession = 6;
    private const int SessionsPerCalmSession = 6;
    private const int CalmSessionsPerUplink = 3;
    private const int OrdersPerUplink = 25;
    private const int OrdersPerDeafSpell = 10;
    private const double MaxDeafS = 12;
    private const double MaxPauseS = 5;

    // Long enough for all that is on its way to arrive, and for the node to try its disk again.
    private const double SettleS = 30;

    private static readonly ChannelSettings CalmChannel = new(DelayS: 0.001);

    private readonly SeededRandom _random;
    private readonly CommandingTally _tally;
    private readonly CommandPath _path;
    private readonly OrderDraws _orders;
    private readonly TroubleDraws _trouble;

    public CommandingRun(ulong seed, CommandingTally tally)
    {
        _random = new SeededRandom(seed);
        _tally = tally;
        _path = new CommandPath(_random, tally);
        _orders = new OrderDraws(_random);
        _trouble = new TroubleDraws(_random, _path, tally, interrupt: RunSession);
        _path.Stepped = _trouble.AfterStep;
    }

    public string Conditions =>
        $"at {_path.TrueTime}, in boot {_path.Board.Boots}, with the mistake {_path.Board.Mistake}";

    public void RunUntil(long commands)
    {
        while (_tally[Tally.Commands] < commands)
        {
            _path.ForgetSilentSessions();
            _trouble.BetweenSessions();
            bool isCalm = _random.OneIn(SessionsPerCalmSession);
            if (isCalm)
                RunCalmSession();
            else
                RunSession();
            _path.RunUntilHeard(listener: null, _random.Between(0, MaxPauseS));
        }
    }

    private GroundSession Connect(ChannelSettings channel)
    {
        double clockErrorS = _trouble.ClockErrorS();
        bool usesFrames = _random.Coin();
        return _path.Connect(channel, clockErrorS, usesFrames);
    }

    private void RunSession()
    {
        var session = Connect(_trouble.Channel());
        int orders = 1 + _random.Below(MaxOrdersPerSession);
        for (int order = 0; order < orders; order++)
        {
            bool goesDeaf = _random.OneIn(OrdersPerDeafSpell);
            if (goesDeaf)
                session.DeafUntil = _path.TrueTime.PlusSeconds(_random.Between(0, MaxDeafS));

            bool isUplink = _random.OneIn(OrdersPerUplink);
            if (isUplink)
                TryUplink(session, _orders.AnyFile());
            else
                Try(session, _orders.Any(_path.Board.Flight));
        }
    }

    private void RunCalmSession()
    {
        _trouble.Pause();
        _path.RunUntilHeard(listener: null, SettleS);
        string? failure = Try(Connect(CalmChannel), _orders.SafeMode());
        if (_path.Board.IsHealthy)
        {
            // In a session of its own, which has not learnt the node's counter.
            bool uplinks = _random.OneIn(CalmSessionsPerUplink);
            if (uplinks)
                failure ??= TryUplink(Connect(CalmChannel), _orders.GoodFile());
            _trouble.AllowNextMistake();
        }

        if (failure is not null)
            _tally.Fail(Tally.Lockouts, $"on a perfect link, {failure}");
        _trouble.Resume();
    }

    /// <summary>Sends, loads and activates a plan. Gives null, or else why that failed.</summary>
    private string? TryUplink(GroundSession session, PlanFile file)
    {
        Message? load = null;
        string? failure = Attempt("an upload", () => load = session.Upload(file.Bytes), out _);
        if (load is null)
            return failure;

        var loading = new Order(load) { PlanId = file.IsWhole ? file.Id : 0 };
        if (Try(session, loading) is { } refusal)
            return refusal;
        if (!file.IsWhole)
            _tally.Fail(Tally.FalseReports, $"garbage with the id of plan {file.Id:x8} is reported loaded");
        return Try(session, new Order(Commands.ActivatePlan.With(file.Id, default(Instant))) { PlanId = file.Id });
    }

    /// <summary>Gives null, or else why the order failed.</summary>
    private string? Try(GroundSession session, Order order)
    {
        _tally.Add(Tally.Commands);
        string? failure = Attempt(order.Command.Type.Name, () => session.Run(order), out var outcome);
        _tally.Add(outcome);
        if (outcome == Tally.Completed)
            _path.Model.SeeCompletion(order);
        if (outcome == Tally.Refused)
            _path.Model.SeeRefusal(order);
        return failure;
    }

    private string? Attempt(string name, Action procedure, out Tally outcome)
    {
        try
        {
            procedure();
            outcome = Tally.Completed;
            return null;
        }
        catch (Exception error) when (error is InvalidDataException or TimeoutException or EndlessProcedureException)
        {
            if (error is EndlessProcedureException)
                _tally.Fail(Tally.Lockouts, $"{name} goes on for ever");
            outcome = OutcomeOf(error);
            return $"{name} fails: {error.Message}";
        }
    }

    private static Tally OutcomeOf(Exception error)
    {
        if (error is not InvalidDataException)
            return Tally.Unanswered;
        return error.Message.Contains(" is unknown", StringComparison.Ordinal) ? Tally.OutcomesUnknown : Tally.Refused;
    }
}
