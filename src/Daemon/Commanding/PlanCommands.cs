using Fsw.Astro;
using Fsw.Daemon.Plans;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that load a plan, put it in force and withdraw it.</summary>
internal sealed class PlanCommands(PlanManager plans, FileUplink uplink)
{
    public static bool IsSameFile(Request load, Request other) => HashOf(load).SequenceEqual(HashOf(other));

    public Outcome LoadPlan(Request request)
    {
        byte[] file = uplink.Take(request.Command.Whole("transaction"), HashOf(request));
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

    private static byte[] HashOf(Request load) => load.Command.Binary("sha256");

    private static uint PlanOf(Request request) => (uint)request.Command.Whole("plan");
}
