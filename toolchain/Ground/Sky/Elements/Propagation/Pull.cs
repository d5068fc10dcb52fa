namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>What the Sun or the Moon changes in an orbit, in forms that stay finite at the equator.</summary>
/// <param name="InPlaneRad">δω + cos i δΩ</param>
/// <param name="SidewaysRad">sin i δΩ</param>
internal readonly record struct Pull(
    double Eccentricity,
    double InclinationRad,
    double AnomalyRad,
    double InPlaneRad,
    double SidewaysRad
)
{
    public static Pull operator +(Pull a, Pull b) =>
        new(
            a.Eccentricity + b.Eccentricity,
            a.InclinationRad + b.InclinationRad,
            a.AnomalyRad + b.AnomalyRad,
            a.InPlaneRad + b.InPlaneRad,
            a.SidewaysRad + b.SidewaysRad
        );

    public static Pull operator -(Pull a, Pull b) => a + (b * -1);

    public static Pull operator *(Pull pull, double factor) =>
        new(
            pull.Eccentricity * factor,
            pull.InclinationRad * factor,
            pull.AnomalyRad * factor,
            pull.InPlaneRad * factor,
            pull.SidewaysRad * factor
        );
}
