using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Sky.Planets;

public static class Bodies
{
    // The IAU's mean radius of the Moon, and its nominal radius of the Sun.
    private const double MoonRadiusKm = 1737.4;
    private const double SunRadiusKm = 695_700;

    /// <summary>At the equator.</summary>
    public static double RadiusKm(Body body) =>
        body switch
        {
            Body.Earth => Planet.Earth.RadiusKm,
            Body.Moon => MoonRadiusKm,
            Body.Mars => Planet.Mars.RadiusKm,
            Body.Sun => SunRadiusKm,
            _ => throw new ArgumentOutOfRangeException(nameof(body)),
        };

    /// <summary>As it stands in a sentence.</summary>
    internal static string NameOf(Body body) => body == Body.Mars ? "Mars" : $"the {body}";
}
