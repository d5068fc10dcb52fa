using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Scenarios;

/// <summary>The network file of the case study. Rates and searches are the paper's Table 1, and the other gimbal limits are ours.</summary>
internal static class ScenarioNetwork
{
    // The rate that the paper's authors give a relay at Mars.
    private const double MarsRelayRateMbps = 267;

    public static double RateMbps(NodeRole role, Planet planet) =>
        planet == Planet.Earth ? PaperFigures.NearRateMbps
        : role == NodeRole.Relay ? MarsRelayRateMbps
        : PaperFigures.DeepSpaceRateMbps;

    public static string Write(IReadOnlyList<PlacedNode> nodes) =>
        $"""
            light_time = true
            locked_at_start = false
            fairness = {PaperFigures.Fairness}

            {Acquisition("deep_space", PaperFigures.DeepSpaceAcquisition)}

            {Acquisition("near", PaperFigures.NearAcquisition)}

            {string.Join(
                "\n\n",
                nodes.GroupBy(node => node.Role).OrderBy(group => group.Key).Select(group => Group([.. group]))
            )}

            """;

    private static string Acquisition(string kind, AcquisitionSpec spec) =>
        $"""
            [acquisition.{kind}]
            uncertainty_radius_deg = {spec.UncertaintyRadiusDeg}
            beam_width_deg = {spec.BeamWidthDeg}
            fsm_tip_mrad_s = {spec.TipMradPerS}
            fsm_tilt_mrad_s = {spec.TiltMradPerS}
            dwell_s = {spec.DwellS}
            handover_s = {spec.HandoverS}
            """;

    private static string Group(PlacedNode[] nodes)
    {
        var (role, planet) = (nodes[0].Role, nodes[0].Trajectory.Planet);
        var (azimuthDegPerS, elevationDegPerS) =
            planet == Planet.Earth
                ? (PaperFigures.NearAzimuthDegPerS, PaperFigures.NearElevationDegPerS)
                : (PaperFigures.DeepSpaceSlewDegPerS, PaperFigures.DeepSpaceSlewDegPerS);
        string group = $$"""
            [[nodes]]
            ids = "{{new IdRange(nodes[0].Id, nodes[^1].Id)}}"
            role = "{{role.ToString().ToLowerInvariant()}}"
            body = "{{planet.Name}}"
            terminals = {{(role == NodeRole.Relay ? 2 : 1)}}
            rate_mbps = {{RateMbps(role, planet)}}
            slew_deg_s = {{Math.Min(azimuthDegPerS, elevationDegPerS)}}
            gimbal.azimuth = { rate_deg_s = {{azimuthDegPerS}}, acceleration_deg_s2 = 1, travel_deg = [-270, 270] }
            gimbal.elevation = { rate_deg_s = {{elevationDegPerS}}, acceleration_deg_s2 = 1, travel_deg = [{{(
                role == NodeRole.Ground ? 0 : -75
            )}}, 90] }
            gimbal.sun_keep_out_deg = {{(role == NodeRole.Source ? 3 : 10)}}
            """;
        return role != NodeRole.Relay
            ? group
            : $$"""
                {{group}}
                attitude = "nadir"
                # One terminal on each side of the orbit's plane, so that the planet is in neither keyhole.
                mountings = [{ axis = [1, 0, 0], angle_deg = 90 }, { axis = [1, 0, 0], angle_deg = -90 }]
                """;
    }
}
