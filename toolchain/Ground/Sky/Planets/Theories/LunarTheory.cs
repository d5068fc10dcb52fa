using Fsw.Astro;

namespace Fsw.Ground.Sky.Planets.Theories;

/// <summary>
/// The Moon from the Earth, by ELP 2000-82B: M. Chapront-Touzé and J. Chapront, Astronomy and Astrophysics 124 (1983),
/// 50, and 190 (1988), 342. Its mean motions are those that ELP/MPP02 fitted to DE405, since the older ones have
/// drifted: J. Chapront and G. Francou, Astronomy and Astrophysics 404 (2003), 735.
/// </summary>
internal static class LunarTheory
{
    // Laskar's P and Q, which tilt the ecliptic of date on that of J2000, by centuries and by their square.
    private const double PRate = 0.10180391e-4;
    private const double PQuickening = 0.47020439e-6;
    private const double QRate = -0.113469002e-3;
    private const double QQuickening = 0.12372674e-6;

    public static Vector3D MoonKm(double centuries)
    {
        var ofDateKm = MoonTerms.Series.Km(centuries);

        // The tilt is so small that its square comes to a few metres.
        double p = (PRate + (PQuickening * centuries)) * centuries;
        double q = (QRate + (QQuickening * centuries)) * centuries;
        var tiltRad = new Vector3D(2 * q, 2 * p, 0);
        return PlanetaryTheory.ToEquator(ofDateKm + tiltRad.Cross(ofDateKm));
    }
}
