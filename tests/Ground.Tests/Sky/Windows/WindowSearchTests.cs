using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Windows;
using static Fsw.Ground.Tests.Sky.Windows.SkyFiles;

namespace Fsw.Ground.Tests.Sky.Windows;

/// <summary>Holds the search to what the orbits themselves say, asked every few seconds and beside each edge.</summary>
public class WindowSearchTests
{
    private const double SampleS = 5;
    private const double EdgeToleranceS = 0.1;

    [Fact]
    public void A_polar_site_sees_a_polar_orbit_on_every_turn()
    {
        var windows = Checked(Day, 12, Circle(Body.Earth, 7100, 5950), Site(-90, 0, new(10)));
        Assert.InRange(windows.Count, 7, 8);
    }

    [Fact]
    public void A_mast_in_the_mask_cuts_a_short_gap_in_a_pass()
    {
        (double, double)[] mast = [(0, 0), (89, 0), (89.1, 80), (91, 80), (91.1, 0)];
        var orbit = Circle(Body.Earth, 7100, 5950, tiltDeg: 80);
        var whole = Checked(Day, 12, orbit, Site(90, 0, new(5)));
        var cut = Checked(Day, 12, orbit, Site(90, 0, new(5, mast)));
        Assert.True(cut.Count > whole.Count);
        Assert.Contains(cut.Zip(cut.Skip(1)), pair => pair.Second.StartS - pair.First.EndS < 10);
    }

    [Fact]
    public void A_pass_of_a_few_seconds_is_found()
    {
        var windows = Checked(Day, 6, Circle(Body.Earth, 6800, 5580), Site(90, 0, new(88)));
        Assert.InRange(windows.Count, 3, 4);
        Assert.All(windows, window => Assert.InRange(window.EndS - window.StartS, 3, 5));
    }

    [Theory]
    [InlineData(Body.Moon, 1837, 7060)]
    [InlineData(Body.Mars, 3700, 6800)]
    public void An_orbiter_goes_behind_its_body(Body body, double radiusKm, double periodS)
    {
        var toEarth = -SolarSystem.BuiltIn.Of(body, Body.Earth, Moment.FromUtc(Day)).Km.Unit();
        var across = toEarth.Cross(Vector3D.UnitZ).Unit();
        var orbiter = new Place(new CircularOrbit(body, toEarth * radiusKm, across * radiusKm, periodS));
        Assert.InRange(Checked(Day, 24, orbiter, Site(28, -16, new(20))).Count, 2, 6);
        Assert.InRange(Checked(Day, 6, orbiter, Circle(Body.Earth, 42_164, 86_164)).Count, 4, 5);
    }

    [Fact]
    public void The_Moon_hides_Mars_but_neither_hides_itself()
    {
        // On the evening of 13 January 2025, Mars was behind the Moon for about an hour across North America.
        var night = Utc("2025-01-14T01:00:00Z");
        var chicago = Site(41.88, -87.63, ElevationMask.Level);
        Assert.Single(Checked(night, 4, new(new BodyOrbit(Body.Moon, SolarSystem.BuiltIn)), chicago));

        var windows = Checked(night, 4, new(new BodyOrbit(Body.Mars, SolarSystem.BuiltIn)), chicago);
        Assert.Equal(2, windows.Count);
        Assert.InRange(windows[1].StartS - windows[0].EndS, 3300, 4500);
    }

    [Fact]
    public void The_Sun_hides_a_craft_on_its_far_side()
    {
        var earthKm = SolarSystem.BuiltIn.Of(Body.Earth, Body.Sun, Moment.FromUtc(Day)).Km;
        var farSide = new Place(new CircularOrbit(Body.Sun, -earthKm, default, periodS: 1e12));
        var network = NetworkOf(farSide, Site(90, 0, new(-10)));
        Assert.Equal("the Sun is in the way", network.Sky!.Obstruction(1, 9, Moment.FromUtc(Day)));

        // The line's middle moves at half the Earth's 30 km/s, and must cross the Sun's radius.
        var window = Assert.Single(Checked(Day, 24, farSide, Site(90, 0, new(-10))));
        Assert.Equal(695_700 / 14.9, window.StartS, tolerance: 500);
    }

    [Fact]
    public void Windows_after_a_leap_second_keep_to_UTC()
    {
        var start = Utc("2016-12-31T20:00:00Z");
        var windows = Checked(start, 8, Circle(Body.Earth, 7100, 5950), Site(85, 10, new(10)));
        Assert.Contains(windows, window => window.StartS > 4 * 3600);
    }

    [Fact]
    public void A_track_follows_an_orbit_through_a_jump()
    {
        var orbit = Circle(Body.Earth, 6800, 5580).Orbit;
        StateVector At(double timeS) => orbit.At(new(timeS < 1000 ? timeS : timeS + 2));
        var track = new Track(At, lengthS: 6000);
        foreach (int timeS in Enumerable.Range(0, 6000).Where(timeS => timeS != 1000))
            Assert.InRange((track.KmAt(timeS) - At(timeS).Km).Length, 0, 0.02);
    }

    private static Place Circle(Body centre, double radiusKm, double periodS, double tiltDeg = 90)
    {
        var across = Vector3D.FromAngles(Math.PI / 2, double.DegreesToRadians(tiltDeg));
        return new(new CircularOrbit(centre, Vector3D.UnitX * radiusKm, across * radiusKm, periodS));
    }

    private static Place Site(double latitudeDeg, double longitudeDeg, ElevationMask mask) =>
        Place.Of(new(latitudeDeg, longitudeDeg, 0, EarthOrientation.None), mask);

    private static Network NetworkOf(Place tx, Place rx)
    {
        var places = new Dictionary<long, Place> { [1] = tx, [9] = rx };
        return Parse(Node("1", "source", "") + Node("9", "ground", "")) with
        {
            Sky = new("n.toml", EarthOrientation.None, SolarSystem.BuiltIn, places),
        };
    }

    private static List<SkyWindow> Checked(Instant start, double hours, Place tx, Place rx)
    {
        var network = NetworkOf(tx, rx);
        var windows = Find(network, start, hours);
        double lengthS = hours * 3600;
        double[] edgesS = [.. windows.SelectMany(window => new[] { window.StartS, window.EndS })];
        var samplesS = Enumerable.Range(0, (int)(lengthS / SampleS)).Select(sample => sample * SampleS);
        var awayFromEdgesS = samplesS.Where(timeS => edgesS.All(edgeS => Math.Abs(edgeS - timeS) > EdgeToleranceS));
        var besideEdgesS = edgesS.SelectMany(edgeS => new[] { edgeS - EdgeToleranceS, edgeS + EdgeToleranceS });
        foreach (double timeS in awayFromEdgesS.Concat(besideEdgesS).Where(timeS => timeS > 0 && timeS < lengthS))
        {
            string? obstruction = network.Sky!.Obstruction(1, 9, Moment.FromUtc(start.PlusSeconds(timeS)));
            bool isInWindow = windows.Any(window => window.StartS < timeS && timeS < window.EndS);
            Assert.True(isInWindow == (obstruction is null), $"at {timeS} s, {obstruction ?? "nothing is in the way"}");
        }

        return windows;
    }

    private sealed class CircularOrbit(Body centre, Vector3D atStartKm, Vector3D atQuarterKm, double periodS) : Orbit
    {
        public override Body Centre => centre;

        public override StateVector At(Moment time)
        {
            double radPerS = Math.Tau / periodS;
            var (sin, cos) = Math.SinCos(radPerS * (time - Moment.FromUtc(Day)));
            return new((atStartKm * cos) + (atQuarterKm * sin), ((atQuarterKm * cos) - (atStartKm * sin)) * radPerS);
        }
    }
}
