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
