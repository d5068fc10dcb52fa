using Fsw.Astro;
using static Fsw.Ground.Sky.Frames.Angles;

namespace Fsw.Ground.Sky.Frames;

/// <summary>
/// The rotations to GCRF from the frames that follow the Earth's axis but do not turn with the Earth. The precession is
/// IAU 2006, by the angles of Fukushima and Williams, which include the frame bias.
/// </summary>
/// <param name="Intermediate">The true equator, with X where the Earth rotation angle is counted from.</param>
internal sealed record EquatorOfDate(Rotation Mean, Rotation True, Rotation Intermediate, Rotation Teme)
{
    public static EquatorOfDate At(Moment time)
    {
        double t = time.JulianCenturies;
        double gamma = SeriesRad(t, -0.052928, 10.556378, 0.4932044, -0.00031238, -0.000002788, 0.0000000260);
        double phi = SeriesRad(t, 84_381.412819, -46.811016, 0.0511268, 0.00053289, -0.000000440, -0.0000000176);
        double psi = SeriesRad(t, -0.041775, 5038.481484, 1.5584175, -0.00018522, -0.000026452, -0.0000000148);
        double obliquity = SeriesRad(t, 84_381.406, -46.836769, -0.0001831, 0.00200340, -0.000000576, -0.0000000434);
        var nutation = Nutation.At(t);

        var ecliptic = AboutZ(gamma) * AboutX(phi);
        var mean = ecliptic * AboutZ(-psi) * AboutX(-obliquity);
        var trueOfDate = ecliptic * AboutZ(-psi - nutation.LongitudeRad) * AboutX(-obliquity - nutation.ObliquityRad);
        var intermediate = trueOfDate * AboutZ(SiderealLeadRad(t, nutation, obliquity));

        // The lead grows so slowly that UTC serves for UT1, to 2 µas.
        double ut1S = time.ToUtc().SinceJ2000S;
        var teme = intermediate * AboutZ(-EarthSpin.MeanSiderealLeadRad(ut1S));
        return new(mean, trueOfDate, intermediate, teme);
    }

    /// <summary>Apparent sidereal time less the rotation angle: IERS Conventions (2010), table 5.2e.</summary>
    private static double SiderealLeadRad(double centuries, Nutation nutation, double obliquityRad)
    {
        double precessionRad = SeriesRad(centuries, 0.014506, 4612.156534, 1.3915817, -0.00000044, -0.000029956);
        double nodeRad = nutation.MoonsNodeRad;
        double complementArcsec = (0.00264096 * Math.Sin(nodeRad)) + (0.00006352 * Math.Sin(2 * nodeRad));
        return precessionRad + (nutation.LongitudeRad * Math.Cos(obliquityRad)) + (complementArcsec * RadPerArcsec);
    }
}
