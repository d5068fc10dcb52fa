using Fsw.Astro;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Support;

namespace Fsw.Ground.Tests.Sky.Frames;

public class FrameTests
{
    private const double MilliarcsecRad = Math.PI / 648e6;

    private static readonly Vector3D PointKm = new(4000, -5000, 3000);
    private static readonly Moment October2025 = new(812_850_000);
    private static readonly Lazy<EarthOrientation> Finals = new(() =>
        EarthOrientation.Read(Repository.Shared("sky/finals2000A.txt.gz"))
    );

    /// <summary>The values are ERFA 2.0.0's, with the whole IAU 2000A series. One is inside a leap second.</summary>
    [TheoryNeeding("shared")]
    [InlineData(Frame.Itrf, 490000123, -6200.6389087, 1579.5990501, 3009.4756960)]
    [InlineData(Frame.Itrf, 536500868.684, 4182.0436018, 4852.8503381, 2993.3851923)]
    [InlineData(Frame.Itrf, 812850000, -4633.9214854, 4411.0964112, 3011.4780620)]
    [InlineData(Frame.Itrf, 830000077, -5579.1296069, 3128.5284728, 3014.2366239)]
    [InlineData(Frame.Teme, 490000123, 3987.1474171, -5014.0090472, 2993.7215550)]
    [InlineData(Frame.Teme, 812850000, 3978.6475463, -5022.8419639, 2990.2211135)]
    [InlineData(Frame.TrueOfDate, -299995000, 4007.6235587, -4991.6526723, 3003.7238573)]
    [InlineData(Frame.TrueOfDate, 812850000, 3978.5760211, -5022.8985109, 2990.2212952)]
    [InlineData(Frame.TrueOfDate, 1260009000, 3967.0858369, -5035.2363463, 2984.7319644)]
    [InlineData(Frame.MeanOfDate, 1260009000, 3966.8032560, -5035.5684743, 2984.5472134)]
    [InlineData(Frame.Eme2000, 0, 3999.9994044, -5000.0003823, 3000.0001570)]
    public void A_frame_is_within_half_a_milliarcsecond_of_ERFA(Frame frame, double ttS, double x, double y, double z)
    {
        var km = Finals.Value.ToGcrf(frame, new(ttS)).Apply(PointKm);

        Assert.InRange((km - new Vector3D(x, y, z)).Length / PointKm.Length, 0, MilliarcsecRad / 2);
    }

    [Fact]
    public void The_pole_of_the_ecliptic_is_at_18_hours()
    {
        var pole = EarthOrientation.None.ToGcrf(Frame.Ecliptic, October2025).Apply(Vector3D.UnitZ);

        Assert.InRange((pole - new Vector3D(0, -0.397777155932, 0.917482062069)).Length, 0, 1e-11);
    }

    [FactNeeding("shared")]
    public void The_short_way_from_TEME_to_ITRF_agrees_with_the_way_through_GCRF()
    {
        var inertialKm = Finals.Value.ToGcrf(Frame.Teme, October2025).Apply(PointKm);
        var fixedKm = Finals.Value.ToGcrf(Frame.Itrf, October2025).Inverse().Apply(inertialKm);

        Assert.InRange((Finals.Value.TemeToItrf(October2025).Apply(PointKm) - fixedKm).Length, 0, 1e-6);
    }

    [FactNeeding("shared")]
    public void A_velocity_from_ITRF_is_the_rate_of_its_position()
    {
        var fixedKmPerS = new Vector3D(1, 2, -3);
        StateVector After(double s) =>
            Finals.Value.ToGcrf(Frame.Itrf, new(PointKm + (fixedKmPerS * s), fixedKmPerS), October2025 + s);

        var rateKmPerS = After(0.5).Km - After(-0.5).Km;

        Assert.InRange((After(0).KmPerS - rateKmPerS).Length, 0, 2e-7);
    }

    [Fact]
    public void A_site_is_on_the_ellipsoid_and_has_its_own_axes()
    {
        var site = new Site(34.38, -117.68, 2.286, EarthOrientation.None);
        Vector3D Toward(double north, double east, double up) =>
            (new Site(34.38 + north, -117.68 + east, 2.286 + up, EarthOrientation.None).FixedKm - site.FixedKm).Unit();

        Assert.InRange((site.FixedKm - new Vector3D(-2448.7661053, -4668.1706325, 3582.6044356)).Length, 0, 1e-6);
        Assert.InRange((Toward(1e-5, 0, 0) - site.North).Length, 0, 1e-6);
        Assert.InRange((Toward(0, 1e-5, 0) - site.East).Length, 0, 1e-6);
        Assert.InRange((Toward(0, 0, 1) - site.Up).Length, 0, 1e-6);
    }

    [Fact]
    public void Threads_whose_times_share_a_slot_of_the_cache_get_their_own_answers()
    {
        Moment[] times = [.. Enumerable.Range(0, 4).Select(lap => October2025 + (lap * 512 * Moment.DayS))];
        Rotation[] exact = [.. times.Select(time => EquatorOfDate.At(time).True)];

        Parallel.For(0, 2000, turn =>
        {
            var found = EarthOrientation.None.ToGcrf(Frame.TrueOfDate, times[turn % 4]);
            Assert.InRange(2 * (found * exact[turn % 4].Inverse()).Axis.Length, 0, MilliarcsecRad / 10);
        });
    }
}
