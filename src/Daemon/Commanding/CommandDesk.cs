using Fsw.Astro;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Runs each command, and sends its real verdict.</summary>
internal sealed class CommandDesk(FlightNode node)
{
    private Request? _load;

    public void Run(Request request, double monotonicS) => Judge(request, () =>
        {
            if (request.Command.Type != Commands.LoadPlan)
                return Execute(request, monotonicS);
            node.Keeper.BeginLoad(
                node.Port.Uploads.Take(request.Command.Whole("transaction"), request.Command.Binary("sha256"))
            );
            if (_load is { } earlier && earlier.Command.Whole("transaction") != request.Command.Whole("transaction"))
                node.Downlink.Fail(earlier, new InvalidDataException("another plan was loaded in its place"));
            _load = request;
            return null;
        });

    /// <summary>A load takes seconds, so its verdict comes later.</summary>
    public void Tick()
    {
        if (_load is { } load && Judge(load, () => node.Keeper.PollLoad() ? [] : null))
            _load = null;
    }

    /// <param name="run">Gives the command's reports, or null while it is still under way.</param>
    private bool Judge(Request request, Func<IReadOnlyList<Message>?> run)
    {
        try
        {
            if (run() is not { } results)
                return false;
            node.Downlink.Complete(request, results);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            node.Downlink.Fail(request, error);
        }

        return true;
    }

    private Message[] Execute(Request request, double monotonicS)
    {
        var command = request.Command;
        var state = node.Store.State;
        if (command.Type == Commands.Ping)
            return [Reports.Pong.With()];
        if (command.Type == Commands.ReportStatus)
            return Status(command);
        if (command.Type == Commands.SendSchedule)
        {
            var json = new MemoryStream();
            ScheduleJson.Write(
                json,
                node.Itinerary.InForce(node.Now)?.Schedule ?? throw new InvalidDataException("no plan is in force")
            );
            node.Port.BeginDownload(request, json.ToArray(), monotonicS);
            return [];
        }

        if (command.Type == Commands.ActivatePlan)
        {
            node.Keeper.Activate(
                (uint)command.Whole("plan"),
                command.Time("at") is { UnixMicroseconds: > 0 } at ? at : (Instant?)null,
                node.Now
            );
        }
        else if (command.Type == Commands.RollBack)
        {
            node.Keeper.RollBack((uint)command.Whole("plan"));
        }
        else if (command.Type == Commands.SetSafeMode)
        {
            node.Store.SaveOrKeepInMemory(state with { SafeMode = command.Flag("safe") });
            node.Raise(Events.SafeMode.With(command.Flag("safe")));
        }
        else if (command.Type == Commands.SetAutonomy)
        {
            node.Store.SaveOrKeepInMemory(state with { Autonomy = (AutonomyLevel)command.Whole("autonomy") });
            node.Raise(RepairMessages.AutonomySet.With(node.State.Autonomy));
        }
        else if (command.Type == Commands.AnnounceOutage)
        {
            int terminal = (int)command.Whole("terminal");
            node.Repairs.Announce(
                (long)command.Whole("node"),
                terminal == byte.MaxValue ? null : terminal,
                command.Time("start"),
                command.Time("end")
            );
        }
        else if (command.Type == Commands.InhibitTerminal)
        {
            int terminal = (int)command.Whole("terminal"),
                others = state.InhibitedTerminals & ~(1 << terminal);
            if (terminal >= node.Terminals.Count)
                throw new InvalidDataException($"terminal is {terminal}, expected 0 to {node.Terminals.Count - 1}");
            node.Store.SaveOrKeepInMemory(
                state with
                {
                    InhibitedTerminals = others | (command.Flag("inhibited") ? 1 << terminal : 0),
                }
            );
            node.Raise(Events.Inhibited.With(terminal, command.Flag("inhibited")));
        }
        else
        {
            throw new InvalidOperationException($"{command.Type.Name} is declared but not handled.");
        }

        node.FollowState();
        node.Repairs.Tick();
        return [];
    }

    private Message[] Status(Message command)
    {
        if (command.Whole("count") != 1)
            throw new InvalidDataException($"count is {command.Whole("count")}, expected 1");
        ulong structure = command.Whole("structure");
        if (structure != 0 && !Reports.All.Any(type => type.Id == structure))
            throw new InvalidDataException($"there is no housekeeping structure {structure}");
        return [.. Housekeeping.Of(node).Where(report => structure == 0 || report.Type.Id == structure)];
    }
}
