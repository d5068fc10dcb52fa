using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;

namespace Fsw.Astro.Tests.Pointing;

public class SearchPatternTests
{
    private static readonly AcquisitionSpec DeepSpace = new(1, 0.2, 5, 5, 0.5, 1);

    [Theory]
    [InlineData(1.0, 2.0, 214.05)]
    [InlineData(0.75, 8.7266, 48.60)]
    [InlineData(1.0, 5.0, 113.52)]
    [InlineData(0.75, 8.5, 49.18)]
    public void The_paper_s_formula_gives_the_referee_s_times(double radiusDeg, double mradPerS, double expectedS) =>
        Assert.Equal(expectedS, new AcquisitionSpec(radiusDeg, 0.2, mradPerS, mradPerS, 0.5, 1).PaperDurationS, 0.005);

    [Theory]
    [InlineData(1.0, 0.2)]
    [InlineData(0.75, 0.2)]
    [InlineData(0.33, 0.07)]
    [InlineData(0.05, 0.2)]
    public void Every_point_of_the_field_falls_in_some_stare(double radiusDeg, double beamDeg)
    {
        var spec = DeepSpace with { UncertaintyRadiusDeg = radiusDeg, BeamWidthDeg = beamDeg };
        Assert.Equal(1, CoveredShare(new SearchPattern(spec).Stares, spec));
    }

    [Fact]
    public void The_paper_s_five_rings_leave_an_eighth_of_the_field_unseen()
    {
        double spacingRad = double.DegreesToRadians(0.2);
        FieldOffset[] rings =
        [
            .. from q in Enumerable.Range(-5, 11)
            from r in Enumerable.Range(-5, 11)
            where Math.Abs(q + r) <= 5
            select new FieldOffset(q + (r / 2.0), r * Math.Sqrt(3) / 2) * spacingRad,
        ];
        Assert.Equal(DeepSpace.PaperStares, rings.Length);
        Assert.InRange(CoveredShare(rings, DeepSpace), 0.865, 0.885);
    }

    [Fact]
    public void The_sweep_keeps_within_the_mirror_s_rate_and_travel()
    {
        var spec = DeepSpace with { TiltMradPerS = 2 };
        var pattern = new SearchPattern(spec);
        for (double timeS = 0; timeS < pattern.SweepS; timeS += 0.01)
        {
            var move = pattern.At(timeS + 0.01) - pattern.At(timeS);
            Assert.True(
                Math.Abs(move.TipRad) <= 5.001e-5
                    && Math.Abs(move.TiltRad) <= 2.001e-5
                    && pattern.At(timeS).LengthRad <= spec.MirrorTravelRad
            );
        }
    }

    private static double CoveredShare(IReadOnlyList<FieldOffset> stares, AcquisitionSpec spec)
    {
        var random = new SeededRandom(1);
        return Enumerable
            .Range(0, 20_000)
            .Average(_ =>
            {
                var (sin, cos) = Math.SinCos(random.Between(0, Math.Tau));
                var point =
                    new FieldOffset(cos, sin)
                    * (double.DegreesToRadians(spec.UncertaintyRadiusDeg) * Math.Sqrt(random.Fraction()));
                return stares.Any(stare => (stare - point).LengthRad <= spec.BeamRadiusRad) ? 1.0 : 0;
            });
    }
}
