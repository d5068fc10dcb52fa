using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Hands each command to its handler, and sends the ground the real verdict.</summary>
internal sealed class CommandDispatcher
{
    private readonly Dictionary<MessageType, Func<Request, Outcome>> _handlers;
    private readonly Func<Request, Outcome> _pollLoad;
    private readonly TelemetryOutput _output;
    private readonly Action _followState;

    // The load that is under way, and still owed its verdict.
    private Request? _load;

    /// <param name="followState">Brings what the node flies in line with the stored state.</param>
    public CommandDispatcher(
        PlanCommands plans,
        ModeCommands modes,
        RepairCommands repairs,
        StatusCommands status,
        TelemetryOutput output,
        Action followState
    )
    {
        _handlers = new()
        {
            [Commands.LoadPlan] = plans.LoadPlan,
            [Commands.ActivatePlan] = plans.ActivatePlan,
            [Commands.RollBack] = plans.RollBack,
            [Commands.SetSafeMode] = modes.SetSafeMode,
            [Commands.InhibitTerminal] = modes.InhibitTerminal,
            [Commands.SetAutonomy] = repairs.SetAutonomy,
            [Commands.AnnounceOutage] = repairs.AnnounceOutage,
            [Commands.Ping] = _ => StatusCommands.Ping(),
            [Commands.ReportStatus] = status.ReportStatus,
            [Commands.SendSchedule] = status.SendSchedule,
        };
        Invariant.Check(Commands.All.All(_handlers.ContainsKey), "a command is declared but has no handler");
        Invariant.Check(_handlers.Count == Commands.All.Count, "a handler is for something that is not a command");

        _pollLoad = _ => plans.PollLoad();
        _output = output;
        _followState = followState;
    }

    public void Run(Request request)
    {
        bool hasVerdict = RunAndReport(request, _handlers[request.Command.Type]);
        if (!hasVerdict)
            AwaitLoad(request);
    }

    public void Tick()
    {
        if (_load is null)
            return;

        bool hasVerdict = RunAndReport(_load, _pollLoad);
        if (hasVerdict)
            _load = null;
    }

    /// <summary>Says whether the command has had its verdict.</summary>
    private bool RunAndReport(Request request, Func<Request, Outcome> handler)
    {
        try
        {
            var outcome = handler(request);
            if (outcome.IsLoading)
                return false;
            if (outcome.ChangesState)
                _followState();
            _output.Complete(request, outcome.Reports);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            _output.Fail(request, error);
        }

        return true;
    }

    /// <summary>A repeat of the load under way takes its place in silence. Any other load fails it.</summary>
    private void AwaitLoad(Request request)
    {
        Invariant.Check(request.Command.Type == Commands.LoadPlan, "a command that is no load waits for one");
        if (_load is { } earlier && PlanCommands.TransferOf(earlier) != PlanCommands.TransferOf(request))
            _output.Fail(earlier, new InvalidDataException("another plan was loaded in its place"));
        _load = request;
    }
}
