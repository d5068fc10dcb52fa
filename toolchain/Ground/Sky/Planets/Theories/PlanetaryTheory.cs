using Fsw.Astro;

namespace Fsw.Ground.Sky.Planets.Theories;

/// <summary>
/// The Earth and Mars from the Sun, by VSOP87's version B: P. Bretagnon and G. Francou, Astronomy and Astrophysics
/// 202 (1988), 309.
/// </summary>
internal static class PlanetaryTheory
{
    // The authors' rotation from their ecliptic of J2000 to DE200's equator, which is within 0.2 µrad of GCRF's.
    private static readonly Vector3D EquatorX = new(1, 0.000000440360, -0.000000190919);
    private static readonly Vector3D EquatorY = new(-0.000000479966, 0.917482137087, -0.397776982902);
    private static readonly Vector3D EquatorZ = new(0, 0.397776982902, 0.917482137087);

    public static Vector3D EarthKm(double centuries) => ToEquator(EarthTerms.Series.Km(centuries));

    public static Vector3D MarsKm(double centuries) => ToEquator(MarsTerms.Series.Km(centuries));

    public static Vector3D ToEquator(Vector3D ecliptic) =>
        new(EquatorX.Dot(ecliptic), EquatorY.Dot(ecliptic), EquatorZ.Dot(ecliptic));
}
