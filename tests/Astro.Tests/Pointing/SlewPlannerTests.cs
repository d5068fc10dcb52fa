using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;

namespace Fsw.Astro.Tests.Pointing;

public class SlewPlannerTests
{
    private static readonly GimbalSpec Gimbal = new(new(2, 1, -270, 270), new(0.5, 1, -75, 90), 10);

    [Theory]
    [InlineData(100, 0, 52)]
    [InlineData(0, 30, 60.5)]
    [InlineData(1, 0, 2)]
    public void A_slew_takes_the_time_of_a_trapezoid_on_its_slower_axis(
        double azimuthDeg,
        double elevationDeg,
        double expectedS
    )
    {
        var sky = new StillSky(Degrees(azimuthDeg, elevationDeg), -Vector3D.UnitZ);
        var slew = SlewPlanner.Plan(Gimbal, default, sky, 0, 0)!.Value;
        Assert.Equal(expectedS, slew.Path.DurationS, 1e-9);
        Assert.InRange(slew.ReadyS - expectedS, GimbalSpec.SettleS, GimbalSpec.SettleS + 0.5);
    }

    [Fact]
    public void Slews_keep_their_limits_and_stay_clear_of_the_Sun_all_the_way()
    {
        var random = new SeededRandom(3);
        int detours = 0;
        int planned = 0;
        for (int round = 0; round < 400; round++)
        {
            GimbalAngles Draw() => Degrees(random.Between(-260, 260), random.Between(-70, 85));
            var from = Draw();
            var to = Draw();
            var sun = (((from + to) * 0.5) + Degrees(random.Between(-15, 15), random.Between(-15, 15))).Direction;
            if (Math.Min(from.Direction.AngleToRad(sun), to.Direction.AngleToRad(sun)) < double.DegreesToRadians(14))
                continue;
            planned++;
            var sky = new StillSky(to, sun);
            var path = SlewPlanner.Plan(Gimbal, from, sky, 0, 1)!.Value.Path;
            var straight = SlewPlanner.Plan(Gimbal with { SunKeepOutDeg = 0 }, from, sky, 0, 1)!.Value.Path;
            if (path.DurationS > straight.DurationS)
                detours++;

            for (double timeS = 0; timeS < path.DurationS; timeS += 0.2)
            {
                var (angles, ratePerS) = path.At(timeS);
                Assert.True(angles.Direction.AngleToRad(sun) > double.DegreesToRadians(10));
                Assert.True(
                    Math.Abs(ratePerS.AzimuthRad) <= Gimbal.Azimuth.RateRadPerS + 1e-12
                        && Math.Abs(ratePerS.ElevationRad) <= Gimbal.Elevation.RateRadPerS + 1e-12
                );
            }

            Assert.Equal(0, path.At(path.DurationS).Angles.Direction.AngleToRad(to.Direction), 1e-9);
        }

        Assert.InRange(detours, planned / 2, planned);
    }

    [Fact]
    public void There_is_no_slew_into_the_Sun() =>
        Assert.Null(SlewPlanner.Plan(Gimbal, default, new StillSky(Degrees(90, 0), Degrees(95, 0).Direction), 0, 0));

    [Theory]
    [InlineData(100, 300, -160.0)]
    [InlineData(-10, 10, 0.0)]
    [InlineData(80, 280, null)]
    public void A_wrap_is_chosen_that_holds_the_whole_contact(double minDeg, double maxDeg, double? centreDeg)
    {
        var swept = new AzimuthSpan(double.DegreesToRadians(minDeg), double.DegreesToRadians(maxDeg));
        var wrapped = swept.Wrapped(Gimbal.Azimuth, nearRad: 3);
        Assert.Equal(centreDeg, wrapped is { } span ? Math.Round(double.RadiansToDegrees(span.CentreRad)) : null);
    }

    private static GimbalAngles Degrees(double azimuth, double elevation) =>
        new(double.DegreesToRadians(azimuth), double.DegreesToRadians(elevation));

    private readonly struct StillSky(GimbalAngles target, Vector3D sun) : ISlewScene
    {
        public GimbalAngles TargetAt(double sinceS) => target;

        public Vector3D SunAt(double sinceS) => sun;
    }
}
