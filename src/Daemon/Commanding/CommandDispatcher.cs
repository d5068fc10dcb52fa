using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Hands each command to its handler, and sends the ground the real verdict.</summary>
internal sealed class CommandDispatcher
{
    private const int MaxWaitingLoads = 16;

    private readonly Dictionary<MessageType, Func<Request, Outcome>> _handlers;
    private readonly Func<Outcome> _pollLoad;
    private readonly TelemetryOutput _output;
    private readonly Action _followState;

    // The commands that are owed the verdict of the load that is under way.
    private readonly List<Request> _loads = [];

    /// <param name="followState">Brings what the node flies in line with the stored state.</param>
    public CommandDispatcher(
        PlanCommands plans,
        ModeCommands modes,
        RepairCommands repairs,
        StatusCommands status,
        PeriodicReports periodic,
        KeyCommands keys,
        LearningCommands learning,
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
            [Commands.SetDemand] = repairs.SetDemand,
            [Commands.AnnounceOutage] = repairs.AnnounceOutage,
            [Commands.Ping] = _ => StatusCommands.Ping(),
            [Commands.ReportStatus] = status.ReportStatus,
            [Commands.SendSchedule] = status.SendSchedule,
            [FleetMessages.SendPlan] = status.SendPlan,
            [FleetMessages.SendLinks] = status.SendLinks,
            [FleetMessages.SendEvents] = status.SendEvents,
            [Commands.EnableHousekeeping] = periodic.Enable,
            [Commands.DisableHousekeeping] = periodic.Disable,
            [Commands.SetHousekeepingPeriod] = periodic.SetPeriod,
            [LinkMessages.LoadKey] = keys.LoadKey,
            [LinkMessages.RetireKey] = keys.RetireKey,
            [AcquisitionMessages.ForgetMounting] = learning.ForgetMounting,
        };
        Invariant.Check(Commands.All.All(_handlers.ContainsKey), "a command is declared but has no handler");
        Invariant.Check(_handlers.Count == Commands.All.Count, "a handler is for something that is not a command");

        _pollLoad = plans.PollLoad;
        _output = output;
        _followState = followState;
    }

    public void Run(Request request)
    {
        var handler = _handlers[request.Command.Type];
        bool hasVerdict = RunAndReport([request], () => handler(request));
        if (!hasVerdict)
            AwaitLoad(request);
    }

    public void Tick()
    {
        if (_loads.Count == 0)
            return;

        bool hasVerdict = RunAndReport(_loads, _pollLoad);
        if (hasVerdict)
            _loads.Clear();
    }

    /// <summary>Says whether the commands have had their verdict.</summary>
    private bool RunAndReport(List<Request> requests, Func<Outcome> run)
    {
        try
        {
            var outcome = run();
            if (outcome.IsLoading)
                return false;
            if (outcome.ChangesState)
                _followState();
            foreach (var request in requests)
                _output.Complete(request, outcome.Reports);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            foreach (var request in requests)
                _output.Fail(request, error);
        }

        return true;
    }

    /// <summary>A load of the same file shares the verdict of the one under way. Any other load fails it.</summary>
    private void AwaitLoad(Request request)
    {
        Invariant.Check(request.Command.Type == Commands.LoadPlan, "a command that is no load waits for one");
        if (_loads.Count > 0 && !PlanCommands.IsSameFile(_loads[0], request))
            FailLoads(_loads.Count, "another plan was loaded in its place");

        // The first release's ground tool sends each retry as a new command, and needs only one verdict.
        _loads.RemoveAll(earlier => IsSameStation(earlier, request));
        if (_loads.Count == MaxWaitingLoads)
            FailLoads(1, $"more than {MaxWaitingLoads} stations wait for this load, which goes on");
        _loads.Add(request);
    }

    private static bool IsSameStation(Request one, Request other) =>
        one.Path.Equals(other.Path) && one.Answer.DestinationId == other.Answer.DestinationId;

    private void FailLoads(int count, string cause)
    {
        foreach (var load in _loads.Take(count))
            _output.Fail(load, new InvalidDataException(cause));
        _loads.RemoveRange(0, count);
    }
}
