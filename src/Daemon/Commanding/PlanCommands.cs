using Fsw.Astro;
using Fsw.Daemon.Plans;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that load a plan, put it in force and withdraw it.</summary>
internal sealed class PlanCommands(PlanManager plans, FileUplink uplink)
{
    /// <summary>The number of the transfer that brought a load's file.</summary>
    public static ulong TransferOf(Request load) => load.Command.Whole("transaction");

    public Outcome LoadPlan(Request request)
    {
        byte[] file = uplink.Take(TransferOf(request), request.Command.Binary("sha256"));
        plans.BeginLoad(file);
        return Outcome.Loading;
    }

    /// <summary>What has come of the load that is under way.</summary>
    public Outcome PollLoad()
    {
        bool hasFinished = plans.PollLoad();
        return hasFinished ? Outcome.Done : Outcome.Loading;
    }

    public Outcome ActivatePlan(Request request)
    {
        // Time 0 stands for as soon as it can be.
        var time = request.Command.Time("at");
        Instant? at = time.UnixMicroseconds > 0 ? time : null;
        plans.Activate(PlanOf(request), at, request.Now);
        return Outcome.StateChanged;
    }

    public Outcome RollBack(Request request)
    {
        plans.RollBack(PlanOf(request));
        return Outcome.StateChanged;
    }

    private static uint PlanOf(Request request) => (uint)request.Command.Whole("plan");
}
