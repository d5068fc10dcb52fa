using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Windows;

namespace Fsw.Ground.Tests.Sky.Windows;

public class SightlineTests
{
    [Theory]
    [InlineData(Body.Earth, 6478.1, "the Earth is in the way")]
    [InlineData(Body.Earth, 6478.2, null)]
    [InlineData(Body.Moon, 1737, "the Moon is in the way")]
    [InlineData(Body.Moon, 1738, null)]
    [InlineData(Body.Mars, 3396, "Mars is in the way")]
    [InlineData(Body.Mars, 3397, null)]
    public void A_line_must_clear_each_body_and_the_Earth_s_air(Body body, double passesAtKm, string? expected)
    {
        var tx = new LinkEnd(1, new(-9000, passesAtKm, 0));
        var rx = new LinkEnd(2, new(3e8, passesAtKm, 0));
        Assert.Equal(expected, Sightline.Obstruction(tx, rx, (body, default)));
    }

    [Theory]
    [InlineData(0, -1, null)]
    [InlineData(1735, 1, null)]
    [InlineData(1735, -1, "the Moon is in the way")]
    public void A_node_inside_a_body_s_sphere_sees_what_is_above_it(double km, double elevationDeg, string? expected)
    {
        var node = new LinkEnd(1, Vector3D.UnitZ * km);
        var partner = new LinkEnd(2, node.Km + (Vector3D.FromAngles(0, double.DegreesToRadians(elevationDeg)) * 4e5));
        Assert.Equal(expected, Sightline.Obstruction(node, partner, (Body.Moon, default)));
    }

    [Theory]
    [InlineData(180, -17.2, "the elevation at node 9 is -17°, below its limit of 20°")]
    [InlineData(180, 19.9, "the elevation at node 9 is 19.9°, below its limit of 20°")]
    [InlineData(180, 20.1, null)]
    [InlineData(90, 35, "the elevation at node 9 is 35°, below its limit of 40°")]
    [InlineData(0, 25, "the elevation at node 9 is 25°, below its limit of 30°")]
    [InlineData(270, 25, null)]
    public void A_mask_runs_from_north_through_east(double azimuthDeg, double elevationDeg, string? expected)
    {
        var mask = new ElevationMask(floorDeg: 20, (90, 40), (180, 0), (270, 20));
        var horizon = new Horizon(Body.Earth, East: Vector3D.UnitY, North: Vector3D.UnitX, Vector3D.UnitZ, mask);
        var site = new LinkEnd(9, Vector3D.UnitZ * 6357, horizon);
        var direction = Vector3D.FromAngles(double.DegreesToRadians(azimuthDeg), double.DegreesToRadians(elevationDeg));
        var craft = new LinkEnd(1, site.Km + (direction * 2000));
        Assert.Equal(expected, Sightline.Obstruction(craft, site, (Body.Earth, default)));
        Assert.Equal(expected, Sightline.Obstruction(site, craft, (Body.Earth, default)));
    }
}
