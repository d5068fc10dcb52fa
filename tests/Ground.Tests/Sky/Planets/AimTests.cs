using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using static Fsw.Ground.Tests.Sky.Planets.SkyReferences;

namespace Fsw.Ground.Tests.Sky.Planets;

public class AimTests
{
    private static readonly Moment Now = Utc("2039-03-01T00:00:00Z");

    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    [InlineData(40_000)]
    public void A_partner_that_crosses_the_line_is_led_by_twice_its_speed_over_light_s(double rangeKm)
    {
        var observer = new Coasting(new(7000, 0, 0), new(0, 0, 7));
        var partner = new Coasting(new(7000 + rangeKm, 0, 0), new(0, 5, 7));
        double leadRad = 5 / LightPath.SpeedKmPerS;

        var aim = Aim.Of(observer, partner, SolarSystem.BuiltIn, Now);

        Assert.InRange(Microrad(aim.Receive, new(1, -leadRad, 0)), 0, 0.05);
        Assert.InRange(Microrad(aim.Transmit, new(1, leadRad, 0)), 0, 0.05);
        Assert.Equal(2e6 * leadRad, aim.PointAheadMicrorad, 0.05);
        Assert.Equal(rangeKm, aim.RangeKm, 1e-6);
    }

    [Fact]
    public void Light_takes_longer_to_catch_a_partner_that_recedes()
    {
        var sun = new BodyOrbit(Body.Sun, SolarSystem.BuiltIn);
        var partner = new Coasting(new(1e8, 0, 0), new(30, 0, 0), Body.Sun);

        var aim = Aim.Of(sun, partner, SolarSystem.BuiltIn, Now);

        Assert.Equal(1e8 / (LightPath.SpeedKmPerS + 30), aim.ReceiveLightTimeS, 1e-8);
        Assert.Equal(1e8 / (LightPath.SpeedKmPerS - 30), aim.TransmitLightTimeS, 1e-8);
    }

    private sealed class Coasting(Vector3D km, Vector3D kmPerS, Body centre = Body.Earth) : Orbit
    {
        public override Body Centre => centre;

        public override StateVector At(Moment time) => new(km + (kmPerS * (time - Now)), kmPerS);
    }
}
