using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Tests.Ephemerides;

public class EphemerisTests
{
    private static readonly Instant J2000 = Instant.From(new(2000, 1, 1, 12, 0, 0, TimeSpan.Zero));

    [Theory]
    [InlineData(2003, 8, 27, 55.76e6)]
    [InlineData(2020, 10, 6, 62.07e6)]
    public void Mars_makes_its_known_close_approaches(int year, int month, int day, double km)
    {
        var time = Instant.From(new(year, month, day, 12, 0, 0, TimeSpan.Zero));
        Assert.Equal(km, (Planet.Mars.FromSunKm(time) - Planet.Earth.FromSunKm(time)).Length, 0.002 * km);
    }

    [Fact]
    public void A_geostationary_orbit_takes_a_sidereal_day()
    {
        var orbit = new KeplerOrbit(Planet.Earth, J2000, new(42_164.17, 0, 0, 0, 0, 0));
        Assert.Equal(0, (orbit.FromPlanetKm(J2000.PlusSeconds(86_164.09)) - orbit.FromPlanetKm(J2000)).Length, 1.0);
    }

    [Fact]
    public void An_ellipse_is_at_apoapsis_half_a_period_on() =>
        Assert.Equal(
            26_600 * 1.74,
            new KeplerOrbit(Planet.Earth, J2000, new(26_600, 0.74, 63.4, 10, 270, 180)).FromPlanetKm(J2000).Length,
            1e-6
        );

    [Fact]
    public void Greenwich_stands_at_the_known_sidereal_angle_at_J2000()
    {
        var km = new GroundSite(0, 0, 0).FromPlanetKm(J2000);
        Assert.Equal(280.4606 - 360, double.RadiansToDegrees(km.ToAngles().AzimuthRad), 1e-3);
        Assert.Equal(6378.137, km.Length, 1e-6);
    }

    [Fact]
    public void The_pole_precesses_toward_the_equinox_by_twenty_arcseconds_a_year()
    {
        var pole = new GroundSite(90, 0, 0).FromPlanetKm(J2000.PlusSeconds(25 * 365.25 * 86400)).Unit();
        Assert.Equal(25 * 20.04, double.RadiansToDegrees(pole.X) * 3600, 0.5);
    }
}
