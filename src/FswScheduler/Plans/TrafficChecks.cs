using Fsw.Scheduler.Constraints;
using static Fsw.Scheduler.Plans.PlanChecks;

namespace Fsw.Scheduler.Plans;

/// <summary>Refuses terms of the traffic model that are out of range, or that stand in a paper plan.</summary>
internal static class TrafficChecks
{
    // Parts that were carried from an earlier plan add up to their burst only to within rounding.
    private const double PartsTolerance = 1e-6;

    /// <param name="plan">Its nodes have been checked.</param>
    public static void Check(Plan plan)
    {
        CheckModel(plan);
        if (plan.Model != PlanModel.Traffic)
            return;

        foreach (var window in plan.Windows)
            CheckWindow(window);
        foreach (var node in plan.Nodes)
        {
            CheckProduction(node);
            CheckLaser(node);
        }

        InRange("the number of bursts", plan.Bursts.Count, 0, PlanLimits.Bursts);
        var roles = plan.Nodes.ToDictionary(node => node.Id, node => node.Role);
        foreach (var burst in plan.Bursts)
            CheckBurst(burst, roles);
    }

    /// <summary>Refuses a plan that holds what its model would ignore and packing would lose.</summary>
    public static void CheckModel(Plan plan)
    {
        if (!Enum.IsDefined(plan.Model))
            throw new InvalidDataException($"the plan has the unknown model {plan.Model}");
        if (plan.Model == PlanModel.Traffic)
            return;

        string terms = string.Join(" and ", TrafficTermsOf(plan));
        if (terms.Length > 0)
            throw new InvalidDataException($"the plan has {terms}, which only the traffic model heeds");
    }

    private static IEnumerable<string> TrafficTermsOf(Plan plan)
    {
        foreach (var setting in TrafficSettings.OfPlan)
        {
            if (setting.ValueOf(plan) != setting.Default)
                yield return setting.Key;
        }

        if (plan.Bursts.Count > 0)
            yield return "bursts";
        if (plan.Nodes.Any(node => node.Production is not null))
            yield return "a node's production";
        if (plan.Nodes.Any(node => node.Laser is not null))
            yield return "a laser limit";
        if (plan.Windows.Any(window => !double.IsPositiveInfinity(window.RateMbps)))
            yield return "a window's own rate";
        if (plan.Windows.Any(window => window.Confidence != 1))
            yield return "a window's confidence";
    }

    private static void CheckWindow(Window window)
    {
        // A plan has many windows, so a name is made only for one that is refused.
        if (window.RateMbps is not ((>= 0 and <= PlanLimits.MaxRateMbps) or double.PositiveInfinity))
            InRange($"the rate of {window}, in Mbit/s,", window.RateMbps, 0, PlanLimits.MaxRateMbps);
        if (window.Confidence is not (>= 0 and <= 1))
            InRange($"the confidence of {window}", window.Confidence, 0, 1);
    }

    private static void CheckProduction(Node node)
    {
        if (node.Production is null)
            return;
        if (node.Role == NodeRole.Ground)
            throw new InvalidDataException($"node {node.Id} is a station, and only a spacecraft produces data");

        string start = $"node {node.Id}: the second at which its production changes";
        string rate = $"node {node.Id}: its production in Mbit/s";
        int earliestS = 0;
        foreach (var step in node.Production)
        {
            InRange(start, step.StartS, earliestS, PlanLimits.LatestS);
            InRange(rate, step.RateMbps, 0, PlanLimits.MaxRateMbps);
            earliestS = step.StartS + 1;
        }
    }

    private static void CheckLaser(Node node)
    {
        if (node.Laser is not { } laser)
            return;
        InRange($"node {node.Id}: the laser's on_s", laser.OnS, 1, PlanLimits.HorizonS);
        InRange($"node {node.Id}: the laser's in_s", laser.InS, 1, PlanLimits.HorizonS);
    }

    private static void CheckBurst(Burst burst, Dictionary<long, NodeRole> roles)
    {
        string name = $"the {burst}";
        InRange($"{name}: its Gbit", burst.Gbit, PlanLimits.MinBurstGbit, PlanLimits.MaxBurstGbit);
        InRange($"{name}: its weight", burst.Weight, 0, PlanLimits.MaxBurstWeight);
        InRange($"{name}: that second", burst.DueS, -PlanLimits.LatestS, PlanLimits.LatestS);
        InRange($"{name}: the number of its parts", burst.Parts.Count, 1, PlanLimits.BurstParts);
        if (burst.To is { } to && RoleOf(to) == NodeRole.Ground)
            throw new InvalidDataException($"{name} goes up to node {to}, which is a station");

        double partsGbit = 0;
        foreach (var part in burst.Parts)
        {
            CheckPart(part, RoleOf(part.Node), burst, name);
            partsGbit += part.Gbit;
        }

        if (partsGbit > burst.Gbit * (1 + PartsTolerance))
            throw new InvalidDataException($"{name} has parts of {partsGbit} Gbit in all");

        NodeRole RoleOf(long node) =>
            roles.TryGetValue(node, out var role)
                ? role
                : throw new InvalidDataException($"{name} names node {node}, which is not in the plan");
    }

    private static void CheckPart(BurstPart part, NodeRole role, Burst burst, string name)
    {
        if (part.AtS is < 0 or > PlanLimits.LatestS)
            InRange($"{name}: the second at which a part appears", part.AtS, 0, PlanLimits.LatestS);
        if (part.Gbit is not > 0)
            throw new InvalidDataException($"{name} has a part of {part.Gbit} Gbit, expected more than 0");
        if (burst.To is null && role == NodeRole.Ground)
            throw new InvalidDataException($"{name} is at station {part.Node}, and names no spacecraft to go to");

        // A part whose light was on its last hop when the plan began is at its destination.
        if (burst.To is not null && role == NodeRole.Source && part.Node != burst.To)
            throw new InvalidDataException($"{name} goes up from node {part.Node}, which is a source");
    }
}
