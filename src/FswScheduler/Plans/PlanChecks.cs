using Fsw.Astro;

namespace Fsw.Scheduler.Plans;

/// <summary>Refuses a plan whose figures are out of range or out of order, naming the first such figure.</summary>
internal static class PlanChecks
{
    public static void Check(Plan plan)
    {
        InRange("the horizon in seconds", plan.HorizonS, 1, PlanLimits.HorizonS);
        InRange("the number of nodes", plan.Nodes.Count, 0, PlanLimits.Nodes);
        InRange("the number of windows", plan.Windows.Count, 0, PlanLimits.Windows);
        InRange("the epoch in Unix seconds", plan.Epoch?.UnixSeconds ?? 0, 0, Instant.LastUnixSecond);
        InRange("the end of the frozen part, in seconds,", plan.FrozenUntilS, 0, plan.HorizonS);
        InRange("fairness", plan.Fairness, 0, 1);
        InRange("fairness_max_loss", plan.FairnessMaxLoss, 0, 1);
        InRange("max_wait_s", plan.MaxWaitS, 1, double.PositiveInfinity);
        InRange("the work budget in steps", plan.BudgetSteps, 0, PlanLimits.BudgetSteps);
        Require(plan.DeepSpaceAcquisition.Fault(), "deep-space acquisition");
        Require(plan.NearAcquisition.Fault(), "near acquisition");
        if (plan.HasTrajectories && plan.Epoch is null)
            throw new InvalidDataException("a plan with ephemerides needs an epoch");
        CheckNodes(plan);
        CheckWindows(plan);
        foreach (var (tx, rx, limitMbps) in plan.RateLimits)
            InRange($"the rate from {tx} to {rx}, in Mbit/s,", limitMbps, 1e-6, 1e9);
        foreach (var outage in plan.Outages)
        {
            if (outage.StartS >= outage.EndS)
                throw new InvalidDataException($"{outage} does not start before it ends");
        }

        foreach (var carried in plan.CarriedLinks)
        {
            var (link, acquiredS, rangeS, _) = carried;
            foreach (var (azimuthRad, elevationRad) in new[] { carried.TxAngles, carried.RxAngles })
            {
                InRange(
                    $"a gimbal angle of carried {link}, in radians,",
                    Math.Max(Math.Abs(azimuthRad), Math.Abs(elevationRad)),
                    0,
                    3 * Math.Tau
                );
            }

            InRange($"the end of carried {link}", link.EndS, -PlanLimits.HorizonS, 0);
            InRange($"the start of carried {link}", link.StartS, -PlanLimits.HorizonS, link.EndS - 1);
            InRange($"the acquisition time of carried {link}", acquiredS, -PlanLimits.HorizonS, PlanLimits.HorizonS);
            InRange($"the range of carried {link}", rangeS, 0, PlanLimits.RangeS);
        }
    }

    private static void CheckNodes(Plan plan)
    {
        long previousId = 0;
        foreach (var node in plan.Nodes)
        {
            string name = $"node {node.Id}";
            if (node.Id <= previousId)
                throw new InvalidDataException($"{name} is out of order: ids are positive and rising");
            if (!Enum.IsDefined(node.Role))
                throw new InvalidDataException($"{name} has the unknown role {node.Role}");
            InRange($"{name}: terminals", node.Terminals, 1, PlanLimits.TerminalsPerNode);
            InRange($"{name}: rate_mbps", node.RateMbps, 1e-6, 1e9);
            InRange($"{name}: slew_deg_s", node.SlewDegPerS, 1e-3, 1e9);
            InRange($"{name}: weight", node.Weight, 1e-3, 1e3);
            InRange($"{name}: buffer_tbit", node.BufferTbit, 0, double.PositiveInfinity);
            InRange($"{name}: the Tbit held at the start", node.HeldTbit, 0, 1e12);
            if (node.Trajectory is null == plan.HasTrajectories)
            {
                throw new InvalidDataException(
                    $"only one of nodes {plan.Nodes[0].Id} and {node.Id} has an ephemeris; give all or none"
                );
            }

            if (node.Trajectory is { } trajectory && trajectory.Planet.Name != node.Body)
            {
                throw new InvalidDataException(
                    $"{name} is at {node.Body}, but its ephemeris is at {trajectory.Planet.Name}"
                );
            }

            Require(node.Trajectory?.Fault(), $"{name}: ephemeris");
            Require(node.Gimbal?.Fault(), $"{name}: gimbal");
            if (!Enum.IsDefined(node.Attitude))
                throw new InvalidDataException($"{name} has the unknown attitude {node.Attitude}");
            if (node.Mountings.Count > 0)
                InRange($"{name}: the number of mountings", node.Mountings.Count, node.Terminals, node.Terminals);
            foreach (var mounting in node.Mountings)
                InRange($"{name}: the length of a mounting's quaternion", mounting.Length, 1 - 1e-9, 1 + 1e-9);
            previousId = node.Id;
        }
    }

    private static void CheckWindows(Plan plan)
    {
        Window previous = default;
        foreach (var window in plan.Windows)
        {
            if (window.StartS < 0 || window.StartS >= window.EndS || window.EndS > plan.HorizonS)
                throw new InvalidDataException($"{window} is empty or lies outside [0, {plan.HorizonS})");
            if (window.RangeS is < 0 or > PlanLimits.RangeS)
            {
                throw new InvalidDataException(
                    $"{window} has a range of {window.RangeS} s, expected 0 to {PlanLimits.RangeS}"
                );
            }

            if ((window.Tx, window.Rx, window.StartS).CompareTo((previous.Tx, previous.Rx, previous.EndS)) < 0)
                throw new InvalidDataException($"{window} is out of order after {previous}");
            previous = window;
        }
    }

    private static void InRange(string what, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
            throw new InvalidDataException($"{what} is {value}, expected {least} to {most}");
    }

    private static void Require(string? fault, string what)
    {
        if (fault is not null)
            throw new InvalidDataException($"{what}: {fault}");
    }
}
