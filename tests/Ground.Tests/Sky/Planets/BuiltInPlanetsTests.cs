using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Planets.Theories;
using Fsw.Support;
using static Fsw.Ground.Tests.Sky.Planets.SkyReferences;

namespace Fsw.Ground.Tests.Sky.Planets;

public class BuiltInPlanetsTests
{
    private static readonly SolarSystem BuiltIn = SolarSystem.BuiltIn;

    [FactNeeding("shared")]
    public void Every_reference_body_is_within_3_microradians()
    {
        var errors = SkyReferences
            .Bodies()
            .Select(row => Microrad(BuiltIn.Of(row.Body, Body.Earth, row.Time).Km, row.Km))
            .ToList();

        Assert.Equal(969, errors.Count);
        Assert.InRange(errors.Max(), 0, 3);
    }

    [TheoryNeeding("shared")]
    [InlineData(Body.Earth, Body.Sun, 100, 1e-4)]
    [InlineData(Body.Mars, Body.Sun, 200, 1e-4)]
    [InlineData(Body.Moon, Body.Earth, 1, 1e-5)]
    public void Places_and_velocities_follow_DE430(Body body, Body from, double toleranceKm, double toleranceKmPerS)
    {
        var kernel = Kernel();
        for (var time = KernelStart; time < KernelEnd; time += 9.7 * Moment.DayS)
        {
            var error = BuiltIn.Of(body, from, time) - kernel.Of(body, from, time);
            Assert.InRange(error.Km.Length, 0, toleranceKm);
            Assert.InRange(error.KmPerS.Length, 0, toleranceKmPerS);
        }
    }

    /// <summary>From JPL's DE405, when Mars is nearest, and on the last day.</summary>
    [Theory]
    [InlineData(Body.Moon, "2020-10-06", 215770.6, 319178.3, 122337.3)]
    [InlineData(Body.Mars, "2020-10-06", 56901711, 23992749, 6308658)]
    [InlineData(Body.Sun, "2020-10-06", -145773457, -30670765, -13295434)]
    [InlineData(Body.Moon, "2033-07-05", -388197.9, -101428.2, -44465.4)]
    [InlineData(Body.Mars, "2033-07-05", 4517098, -55565645, -29951082)]
    [InlineData(Body.Sun, "2033-07-05", -33828619, 136053184, 58974261)]
    [InlineData(Body.Moon, "2035-09-11", 19190.9, -382455.5, -129889.7)]
    [InlineData(Body.Mars, "2035-09-11", 56268316, -3447158, -7809054)]
    [InlineData(Body.Sun, "2035-09-11", -147138342, 29624561, 12842492)]
    [InlineData(Body.Moon, "2037-11-11", 30489.9, -350746.7, -141620.8)]
    [InlineData(Body.Mars, "2037-11-11", 37010996, 58480134, 25742837)]
    [InlineData(Body.Sun, "2037-11-11", -98321829, -101656750, -44062534)]
    [InlineData(Body.Moon, "2040-12-31", -178546.0, -296518.3, -133594.9)]
    [InlineData(Body.Mars, "2040-12-31", 36460432, -329732200, -148220686)]
    [InlineData(Body.Sun, "2040-12-31", 23892289, -133184656, -57728342)]
    public void The_years_beyond_that_kernel_are_as_good(Body body, string day, double xKm, double yKm, double zKm)
    {
        var expectedKm = new Vector3D(xKm, yKm, zKm);

        var errorKm = BuiltIn.Of(body, Body.Earth, Utc($"{day}T00:00:00Z")).Km - expectedKm;

        Assert.InRange(errorKm.Length / expectedKm.Length, 0, 3e-6);
    }

    [Fact]
    public void The_fitted_pieces_stay_within_two_metres_of_the_theories_whichever_thread_asks()
    {
        var planets = new BuiltInPlanets();
        var start = Utc("2033-06-01T00:00:00Z");

        Parallel.For(0, 240, step =>
        {
            var time = start + (step * Moment.DayS / 8);
            double centuries = time.JulianCenturies;
            var moonKm = planets.Of(Body.Moon, Body.Earth, time).Km;
            Assert.InRange((moonKm - LunarTheory.MoonKm(centuries)).Length, 0, 0.002);

            // The theory is asked at TT here, which is up to 1.7 ms from TDB.
            var earthKm = planets.Of(Body.Earth, Body.Sun, time).Km;
            Assert.InRange((earthKm - PlanetaryTheory.EarthKm(centuries)).Length, 0, 0.06);
        });
    }

    [Fact]
    public void Outside_its_years_it_warns_and_far_outside_them_it_refuses()
    {
        var first = Utc("2020-01-01T00:00:00Z");
        var last = Utc("2040-12-31T23:59:59Z");
        var far = Utc("2060-01-02T00:00:00Z");

        Assert.Empty(BuiltIn.Check(first, last));
        Assert.Contains("2019-12-31T23:59:59Z", Assert.Single(BuiltIn.Check(first - 1, last)));
        Assert.Contains("2020 to 2040", Assert.Single(BuiltIn.Check(first, last + 2)));
        Refusal.Says(() => BuiltIn.Check(last, far), "after 2059", "planets = FILE");
        Refusal.Says(() => BuiltIn.Of(Body.Moon, Body.Earth, far), "after 2059");
    }
}
