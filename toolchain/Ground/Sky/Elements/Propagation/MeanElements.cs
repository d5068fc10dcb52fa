namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>An orbit without its periodic terms.</summary>
/// <param name="NodeRad">The right ascension of the ascending node.</param>
/// <param name="PerigeeRad">The argument of perigee.</param>
/// <param name="AnomalyRad">The mean anomaly.</param>
internal readonly record struct MeanElements(
    double MotionRadPerMin,
    double Eccentricity,
    double InclinationRad,
    double NodeRad,
    double PerigeeRad,
    double AnomalyRad
);

/// <summary>The steady rates of <see cref="MeanElements"/>, each in a minute.</summary>
internal readonly record struct Drift(
    double Eccentricity,
    double InclinationRad,
    double NodeRad,
    double PerigeeRad,
    double AnomalyRad
)
{
    public static Drift operator +(Drift a, Drift b) =>
        new(
            a.Eccentricity + b.Eccentricity,
            a.InclinationRad + b.InclinationRad,
            a.NodeRad + b.NodeRad,
            a.PerigeeRad + b.PerigeeRad,
            a.AnomalyRad + b.AnomalyRad
        );

    public MeanElements Carry(in MeanElements from, double minutes) =>
        new(
            from.MotionRadPerMin,
            from.Eccentricity + (Eccentricity * minutes),
            from.InclinationRad + (InclinationRad * minutes),
            from.NodeRad + (NodeRad * minutes),
            from.PerigeeRad + (PerigeeRad * minutes),
            from.AnomalyRad + (AnomalyRad * minutes)
        );
}
