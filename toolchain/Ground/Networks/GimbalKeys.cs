using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads what a [[nodes]] table says of its gimbals and how they are mounted.</summary>
internal static class GimbalKeys
{
    private const double MinRateDegPerS = 1e-3;
    private const double MaxRateDegPerS = 1e3;
    private const double MinAccelerationDegPerS2 = 1e-3;
    private const double MaxAccelerationDegPerS2 = 1e4;
    private const double MaxSunKeepOutDeg = 80;
    private const double MaxMountingAngleDeg = 360;

    public static Node Apply(TomlSection table, Node node)
    {
        var mountings = table.Sections("mountings", "axis", "angle_deg");
        if (mountings.Length > 0 && mountings.Length != node.Terminals)
        {
            throw table.Error(
                "mountings",
                $"{mountings.Length} mountings, expected one for each of the {node.Terminals} terminals"
            );
        }

        return node with
        {
            Attitude = table.Choice<AttitudeLaw>("attitude", AttitudeLaw.Inertial),
            Gimbal = ReadGimbal(table, node.SlewDegPerS),
            Mountings = [.. mountings.Select(ReadMounting)],
        };
    }

    /// <summary>Null where the node has no gimbal table.</summary>
    private static GimbalSpec? ReadGimbal(TomlSection node, double slewDegPerS)
    {
        if (!node.Has("gimbal"))
            return null;
        var table = node.Section("gimbal", "azimuth", "elevation", "sun_keep_out_deg");
        var defaults = GimbalSpec.AtRate(slewDegPerS);
        var azimuth = ReadAxis(table, "azimuth", defaults.Azimuth);
        var elevation = ReadAxis(table, "elevation", defaults.Elevation);
        double sunKeepOutDeg = table.Number("sun_keep_out_deg", 0, MaxSunKeepOutDeg, absent: 0);

        var gimbal = new GimbalSpec(azimuth, elevation, sunKeepOutDeg);
        if (gimbal.Fault() is { } fault)
            throw table.Error(null, fault);
        return gimbal;
    }

    private static AxisLimits ReadAxis(TomlSection gimbal, string name, AxisLimits defaults)
    {
        var table = gimbal.Section(name, "rate_deg_s", "acceleration_deg_s2", "travel_deg");
        double[] travelDeg = [defaults.LeastDeg, defaults.MostDeg];
        if (table.Has("travel_deg"))
            travelDeg = table.Numbers("travel_deg", count: 2);
        double rateDegPerS = table.Number("rate_deg_s", MinRateDegPerS, MaxRateDegPerS, defaults.RateDegPerS);
        double accelerationDegPerS2 = table.Number(
            "acceleration_deg_s2",
            MinAccelerationDegPerS2,
            MaxAccelerationDegPerS2,
            defaults.AccelerationDegPerS2
        );
        return new(rateDegPerS, accelerationDegPerS2, travelDeg[0], travelDeg[1]);
    }

    private static Rotation ReadMounting(TomlSection table)
    {
        double[] xyz = table.Numbers("axis", count: 3);
        var axis = new Vector3D(xyz[0], xyz[1], xyz[2]).Unit();
        if (axis.IsZero)
            throw table.Error("axis", "axis is zero, expected a direction");
        double angleDeg = table.Number("angle_deg", -MaxMountingAngleDeg, MaxMountingAngleDeg);
        return Rotation.About(axis, angleDeg * PortableMath.RadPerDeg);
    }
}
