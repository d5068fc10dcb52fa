using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads what a [[nodes]] table says of its gimbals and how they are mounted.</summary>
internal static class GimbalKeys
{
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
            Gimbal = table.Has("gimbal") ? ReadGimbal(table, GimbalSpec.AtRate(node.SlewDegPerS)) : null,
            Mountings = [.. mountings.Select(ReadMounting)],
        };
    }

    private static GimbalSpec ReadGimbal(TomlSection node, GimbalSpec usual)
    {
        var table = node.Section("gimbal", "azimuth", "elevation", "sun_keep_out_deg");
        var gimbal = new GimbalSpec(
            ReadAxis(table, "azimuth", usual.Azimuth),
            ReadAxis(table, "elevation", usual.Elevation),
            table.Number("sun_keep_out_deg", 0, 80, 0)
        );
        return gimbal.Fault() is { } fault ? throw table.Error(null, fault) : gimbal;
    }

    private static AxisLimits ReadAxis(TomlSection gimbal, string name, AxisLimits usual)
    {
        var table = gimbal.Section(name, "rate_deg_s", "acceleration_deg_s2", "travel_deg");
        double[] travelDeg = table.Has("travel_deg") ? table.Numbers("travel_deg", 2) : [usual.LeastDeg, usual.MostDeg];
        return new(
            table.Number("rate_deg_s", 1e-3, 1e3, usual.RateDegPerS),
            table.Number("acceleration_deg_s2", 1e-3, 1e4, usual.AccelerationDegPerS2),
            travelDeg[0],
            travelDeg[1]
        );
    }

    private static Rotation ReadMounting(TomlSection table)
    {
        double[] axis = table.Numbers("axis", 3);
        var unit = new Vector3D(axis[0], axis[1], axis[2]).Unit();
        return unit.IsZero
            ? throw table.Error("axis", "axis is zero, expected a direction")
            : Rotation.About(unit, table.Number("angle_deg", -360, 360) * PortableMath.RadPerDeg);
    }
}
