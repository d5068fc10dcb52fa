using Fsw.Daemon.Repair;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that limit the node's repairs, and tell it what to repair around.</summary>
internal sealed class RepairCommands(StateStore store, RepairService repairs, Action<Message> raise)
{
    public Outcome SetAutonomy(Request request)
    {
        var level = (AutonomyLevel)request.Command.Whole("autonomy");
        store.SaveOrKeepInMemory(store.State with { Autonomy = level });
        raise(RepairMessages.AutonomySet.With(level));
        return Outcome.StateChanged;
    }

    public Outcome SetDemand(Request request)
    {
        bool isEnabled = request.Command.Whole("enabled") != 0;
        double limitPercent = request.Command.Number("limit_percent");
        const double MaxPercent = DemandPolicy.MaxLimitPercent;
        if (limitPercent is not (>= 0 and <= MaxPercent))
            throw new InvalidDataException($"limit_percent is {limitPercent}, expected 0 to {MaxPercent}");

        store.SaveOrKeepInMemory(store.State with { Demand = new(isEnabled, limitPercent) });
        raise(RepairMessages.DemandSet.With(isEnabled, limitPercent));
        return Outcome.StateChanged;
    }

    public Outcome AnnounceOutage(Request request)
    {
        var command = request.Command;
        long node = (long)command.Whole("node");
        int number = (int)command.Whole("terminal");
        int? terminal = number == RepairService.AllTerminals ? null : number;
        repairs.Announce(node, terminal, command.Time("start"), command.Time("end"), request.Now);
        return Outcome.StateChanged;
    }
}
