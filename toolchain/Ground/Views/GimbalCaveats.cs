using Fsw.Astro.Pointing;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Views;

/// <summary>
/// Where a gimbal's limits keep a plan from its windows, and where they are given but cannot be heeded.
/// </summary>
public static class GimbalCaveats
{
    // Most passes lose a little to the margins at their ends, or to the zenith.
    private const double MinNotedPart = 0.5;

    public static IEnumerable<string> Of(Plan plan) => plan.HasTrajectories ? LostWindows(plan) : UnusedLimits(plan);

    private static IEnumerable<string> UnusedLimits(Plan plan)
    {
        var alike = plan.Nodes.GroupBy(node => string.Join(" and ", LimitsOf(node))).Where(same => same.Key.Length > 0);
        foreach (var nodes in alike)
        {
            string others = nodes.Count() > 1 ? $" (and those of {nodes.Count() - 1} more nodes)" : "";
            yield return $"node {nodes.First().Id}'s {nodes.Key} cannot be heeded{others}: "
                + "they are unused without --ephemerides, or orbits in the network file";
        }
    }

    private static IEnumerable<string> LimitsOf(Node node)
    {
        var usual = GimbalSpec.AtRate(node.SlewDegPerS);
        var gimbal = node.Gimbal ?? usual;
        if (TravelOf(gimbal) != TravelOf(usual))
            yield return "travel";
        if (gimbal.SunKeepOutDeg > 0)
            yield return "Sun keep-out";
        if (MotionOf(gimbal) != MotionOf(usual))
            yield return "axis rates";
        if (node.Mountings.Count > 0)
            yield return "mountings";
        if (node.Attitude != AttitudeLaw.Inertial)
            yield return "attitude";
    }

    private static (double, double, double, double) TravelOf(GimbalSpec gimbal) =>
        (gimbal.Azimuth.LeastDeg, gimbal.Azimuth.MostDeg, gimbal.Elevation.LeastDeg, gimbal.Elevation.MostDeg);

    private static (double, double, double, double) MotionOf(GimbalSpec gimbal) =>
        (
            gimbal.Azimuth.RateDegPerS,
            gimbal.Azimuth.AccelerationDegPerS2,
            gimbal.Elevation.RateDegPerS,
            gimbal.Elevation.AccelerationDegPerS2
        );

    /// <summary>One note for each kind of limit, on the first window that it takes most of.</summary>
    private static IEnumerable<string> LostWindows(Plan plan)
    {
        var nodes = plan.Nodes.ToDictionary(node => node.Id);
        var passes = plan.Passes.ToLookup(
            pass => (pass.Terminal.Node, pass.Partner),
            pass => new TimeRange(pass.StartS, pass.EndS)
        );

        Loss? LossAt(Window window, Node node, Node partner, int shiftS)
        {
            var needed = new TimeRange(window.StartS + shiftS, window.EndS + shiftS);
            var near = passes[(node.Id, Pass.PartnerKey(node, partner))];
            TimeRange[] lost = [.. needed.Without(near)];
            int lostS = lost.Sum(range => range.LengthS);
            if (lostS < MinNotedPart * needed.LengthS)
                return null;

            var longest = lost.MaxBy(range => range.LengthS);
            var limit = PassFinder.LimitAt(plan, node, partner, longest.StartS + (longest.LengthS / 2));
            string fate = lostS == needed.LengthS ? "cannot be used" : $"loses {lostS} s";
            return new(limit.Kind, $"the {window} {fate}: at node {node.Id}, {limit.Text}");
        }

        var losses =
            from window in plan.Windows
            let atSender = LossAt(window, nodes[window.Tx], nodes[window.Rx], 0)
            select atSender ?? LossAt(window, nodes[window.Rx], nodes[window.Tx], plan.LightTime ? window.RangeS : 0);
        foreach (var alike in losses.OfType<Loss>().GroupBy(loss => loss.Kind))
        {
            string others = alike.Count() > 1 ? $" (and {alike.Count() - 1} more)" : "";
            yield return alike.First().Text + others;
        }
    }

    private sealed record Loss(GimbalLimit Kind, string Text);
}
