using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Planning.Fitting;

namespace Fsw.Ground.Tests.Fitting;

public class CurveFitterTests
{
    private const double ToleranceKm = 1.0 / 4096;
    private const double LengthS = 20_000;
    private const double JumpS = 7777.25;

    private static readonly Instant Origin = Instant.FromUnixSeconds(1_800_000_000);

    [Theory]
    [InlineData(true, 1e-5)]
    [InlineData(false, 0.01)]
    public void A_jump_spoils_nothing_on_either_side(bool isDeclared, double nearestS)
    {
        Vector3D KmAt(double timeS) => CircleKm(timeS) + (Vector3D.UnitZ * (timeS < JumpS ? 0 : 13));

        var (curve, keptKm) = new CurveFitter(KmAt, 30).Fit(0, LengthS, isDeclared ? [JumpS] : [], ToleranceKm);

        double[] timesS = [JumpS - nearestS, JumpS + nearestS, .. Enumerable.Range(0, 2000).Select(at => at * 9.99)];
        Assert.Equal(ToleranceKm, keptKm);
        Assert.InRange(WorstKm(curve, KmAt, timesS), 0, 1.2 * ToleranceKm);
        Assert.InRange(curve.Pieces.Count, 2, isDeclared ? 6 : 40);
    }

    [Fact]
    public void A_path_that_is_rougher_than_its_tolerance_gets_a_wider_one_and_few_pieces()
    {
        var random = new SeededRandom(3);
        Vector3D KmAt(double timeS) => CircleKm(timeS) + (Vector3D.UnitZ * (0.02 * random.Fraction()));

        var (curve, keptKm) = new CurveFitter(KmAt, 30).Fit(0, LengthS, [], ToleranceKm);

        Assert.InRange(keptKm, 0.01, 0.1);
        Assert.InRange(curve.Pieces.Count, 1, 800);
        Assert.InRange(WorstKm(curve, CircleKm, [0, 1234, LengthS]), 0, 0.02 + keptKm);
    }

    [Fact]
    public void Pieces_meet_far_more_closely_than_the_tolerance()
    {
        var pieces = new CurveFitter(CircleKm, 30).Fit(0, 4 * LengthS, [], ToleranceKm).Curve.Pieces;

        var stepsKm = pieces.Zip(pieces.Skip(1), (first, next) => (next.At(0).Km - first.At(first.LengthS).Km).Length);
        Assert.InRange(stepsKm.Max(), 0, ToleranceKm / 100);
    }

    [Fact]
    public void Beyond_its_curve_an_orbit_coasts()
    {
        var curve = new CurveFitter(CircleKm, 30).Fit(0, LengthS, [], ToleranceKm).Curve;

        Assert.InRange(WorstKm(curve, CircleKm, [-300, LengthS + 300]), 0, 0.01);
    }

    private static Vector3D CircleKm(double timeS)
    {
        const double RadiusKm = 7000;
        double radPerS = Math.Sqrt(Planet.Earth.GmKm3PerS2 / Math.Pow(RadiusKm, 3));
        return Vector3D.FromAngles(radPerS * timeS, 0) * RadiusKm;
    }

    private static double WorstKm(FittedCurve curve, Func<double, Vector3D> kmAt, double[] timesS)
    {
        var orbit = new FittedOrbit(new(new(Origin, []), [null, null, null, null], null), "earth", curve);
        return timesS.Max(timeS => (orbit.FromPlanetKm(Origin.PlusSeconds(timeS)) - kmAt(timeS)).Length);
    }
}
