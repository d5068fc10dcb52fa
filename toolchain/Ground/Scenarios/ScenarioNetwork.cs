using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Scenarios;

/// <summary>
/// The network file of the case study. Rates and searches are the paper's Table 1, and the other gimbal limits are
/// ours.
/// </summary>
internal static class ScenarioNetwork
{
    // The rate that the paper's authors give a relay at Mars.
    private const double MarsRelayRateMbps = 267;

    private const int MinSpacecraftElevationDeg = -75;
    private const int SourceSunKeepOutDeg = 3;
    private const int OtherSunKeepOutDeg = 10;

    private const string RelayKeys = """
        attitude = "nadir"
        # One terminal on each side of the orbit's plane, so that the planet is in neither keyhole.
        mountings = [{ axis = [1, 0, 0], angle_deg = 90 }, { axis = [1, 0, 0], angle_deg = -90 }]
        """;

    public static double RateMbps(PlacedNode node)
    {
        if (node.Trajectory.Planet == Planet.Earth)
            return PaperFigures.NearRateMbps;
        return node.Role == NodeRole.Relay ? MarsRelayRateMbps : PaperFigures.DeepSpaceRateMbps;
    }

    public static string Write(IReadOnlyList<PlacedNode> nodes)
    {
        var byRole = nodes.GroupBy(node => node.Role).OrderBy(group => group.Key);
        var tables = byRole.Select(group => NodeTable(group.First(), group.Last()));
        return $"""
            light_time = true
            locked_at_start = false
            fairness = {PaperFigures.Fairness}

            {AcquisitionTable("deep_space", PaperFigures.DeepSpaceAcquisition)}

            {AcquisitionTable("near", PaperFigures.NearAcquisition)}

            {string.Join("\n\n", tables)}

            """;
    }

    private static string AcquisitionTable(string kind, AcquisitionSpec spec) =>
        $"""
            [acquisition.{kind}]
            uncertainty_radius_deg = {spec.UncertaintyRadiusDeg}
            beam_width_deg = {spec.BeamWidthDeg}
            fsm_tip_mrad_s = {spec.TipMradPerS}
            fsm_tilt_mrad_s = {spec.TiltMradPerS}
            dwell_s = {spec.DwellS}
            handover_s = {spec.HandoverS}
            """;

    /// <summary>The table of all nodes of one role, which are alike and numbered in a row.</summary>
    private static string NodeTable(PlacedNode first, PlacedNode last)
    {
        var role = first.Role;
        var planet = first.Trajectory.Planet;
        bool isAtEarth = planet == Planet.Earth;
        double azimuthDegPerS = isAtEarth ? PaperFigures.NearAzimuthDegPerS : PaperFigures.DeepSpaceSlewDegPerS;
        double elevationDegPerS = isAtEarth ? PaperFigures.NearElevationDegPerS : PaperFigures.DeepSpaceSlewDegPerS;
        int minElevationDeg = role == NodeRole.Ground ? 0 : MinSpacecraftElevationDeg;
        int sunKeepOutDeg = role == NodeRole.Source ? SourceSunKeepOutDeg : OtherSunKeepOutDeg;
        int terminals = role == NodeRole.Relay ? 2 : 1;
        string table = $"""
            [[nodes]]
            ids = "{new IdRange(first.Id, last.Id)}"
            role = "{role.Name()}"
            body = "{planet.Name}"
            terminals = {terminals}
            rate_mbps = {RateMbps(first)}
            slew_deg_s = {Math.Min(azimuthDegPerS, elevationDegPerS)}
            gimbal.azimuth = {GimbalAxis(azimuthDegPerS, minDeg: -270, maxDeg: 270)}
            gimbal.elevation = {GimbalAxis(elevationDegPerS, minElevationDeg, maxDeg: 90)}
            gimbal.sun_keep_out_deg = {sunKeepOutDeg}
            """;
        return role == NodeRole.Relay ? $"{table}\n{RelayKeys}" : table;
    }

    private static string GimbalAxis(double rateDegPerS, int minDeg, int maxDeg) =>
        $$"""{ rate_deg_s = {{rateDegPerS}}, acceleration_deg_s2 = 1, travel_deg = [{{minDeg}}, {{maxDeg}}] }""";
}
