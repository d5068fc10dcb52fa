using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;

namespace Fsw.Astro.Tests.Pointing;

// Point-ahead is twice the relative velocity across the line of sight, over the speed of light.
public class PointAheadTests
{
    private static readonly Instant Time = Instant.From(new(2000, 1, 1, 12, 0, 0, TimeSpan.Zero));

    // 2 × (3.07466 − 0.46510) km/s / c = 17.409 µrad, toward the east.
    [Fact]
    public void A_station_leads_a_geostationary_satellite_overhead_by_17_microradians()
    {
        var sight = new EphemerisSight(
            new GroundSite(0, 0, 0),
            new KeplerOrbit(Planet.Earth, Time, new(42_164.17, 0, 0, 0, 0, 280.4606))
        );
        Assert.Equal(17.409e-6, sight.Incoming(Time).Cross(sight.Outgoing(Time)).Z, 0.005e-6);
    }

    [Fact]
    public void Between_the_planets_it_follows_from_their_relative_velocity()
    {
        // The formula needs a partner that keeps its velocity through the light time, so the orbit at Mars is wide.
        var here = new KeplerOrbit(Planet.Earth, Time, new(11_378, 0, 45, 0, 0, 0));
        var far = new KeplerOrbit(Planet.Mars, Time, new(5e6, 0, 90, 0, 0, 0));
        Vector3D ApartKm(double sinceS) =>
            far.FromSunKm(Time.PlusSeconds(sinceS)) - here.FromSunKm(Time.PlusSeconds(sinceS));
        double expectedRad = 2 * (ApartKm(0.5) - ApartKm(-0.5)).Cross(ApartKm(0).Unit()).Length / 299_792.458;
        var sight = new EphemerisSight(here, far);
        Assert.InRange(expectedRad, 100e-6, 450e-6);
        Assert.Equal(expectedRad, sight.Incoming(Time).AngleToRad(sight.Outgoing(Time)), 0.1e-6);
    }

    [Fact]
    public void The_loop_s_interpolated_sight_is_within_a_tenth_of_a_microradian()
    {
        var sight = new EphemerisSight(
            new GroundSite(0, 0, 0),
            new KeplerOrbit(Planet.Earth, Time, new(11_378, 0, 45, 280, 0, 0))
        );
        var track = new SightTrack();
        var times = Enumerable.Range(0, 2000).Select(at => Time.PlusSeconds(0.37 * at));
        double worstRad = times.Max(time => track.At(sight, time).Incoming.AngleToRad(sight.Incoming(time)));
        Assert.InRange(worstRad, 0, 0.1e-6);
    }
}
