using static Fsw.Ground.Sky.Frames.Angles;

namespace Fsw.Ground.Sky.Frames;

/// <summary>How far the true equator and equinox are from the mean ones.</summary>
/// <param name="MoonsNodeRad">Ω, on which the largest term depends.</param>
internal readonly record struct Nutation(double LongitudeRad, double ObliquityRad, double MoonsNodeRad)
{
    public static Nutation At(double centuries)
    {
        // The fundamental arguments are from the IERS Conventions (2010), equations 5.43 and 5.44.
        double moonsAnomaly = SeriesRad(centuries, 485_868.249036, 1_717_915_923.2178, 31.8792, 0.051635);
        double sunsAnomaly = SeriesRad(centuries, 1_287_104.79305, 129_596_581.0481, -0.5532, 0.000136);
        double moonFromNode = SeriesRad(centuries, 335_779.526232, 1_739_527_262.8478, -12.7512, -0.001037);
        double moonFromSun = SeriesRad(centuries, 1_072_260.70369, 1_602_961_601.2090, -6.3706, 0.006593);
        double moonsNode = SeriesRad(centuries, 450_160.398036, -6_962_890.5431, 7.4722, 0.007702);
        double venus = Polynomial(centuries, 3.176146697, 1021.3285546211);
        double earth = Polynomial(centuries, 1.753470314, 628.3075849991);
        double mars = Polynomial(centuries, 6.203480913, 334.0612426700);
        double jupiter = Polynomial(centuries, 0.599546497, 52.9690962641);
        double saturn = Polynomial(centuries, 0.874016757, 21.3299104960);
        double precession = Polynomial(centuries, 0, 0.02438175, 0.00000538691);
        ReadOnlySpan<double> lunisolar = [moonsAnomaly, sunsAnomaly, moonFromNode, moonFromSun, moonsNode];
        ReadOnlySpan<double> argumentsRad = [.. lunisolar, venus, earth, mars, jupiter, saturn, precession];

        double longitudeRad = 0;
        double obliquityRad = 0;
        foreach (var term in NutationTerms.All)
        {
            double phaseRad = 0;
            for (int at = 0; at < argumentsRad.Length; at++)
                phaseRad += term.Multiples[at] * argumentsRad[at];
            var (sin, cos) = Math.SinCos(phaseRad);
            longitudeRad += (term.Longitude.InPhaseAtRad(centuries) * sin) + (term.Longitude.OutOfPhaseRad * cos);
            obliquityRad += (term.Obliquity.InPhaseAtRad(centuries) * cos) + (term.Obliquity.OutOfPhaseRad * sin);
        }

        return new(longitudeRad, obliquityRad, moonsNode);
    }
}
