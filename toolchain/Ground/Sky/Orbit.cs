namespace Fsw.Ground.Sky;

/// <summary>Where something is over time, as precisely as its source says. Several threads may ask at once.</summary>
public abstract class Orbit
{
    public abstract Body Centre { get; }

    /// <summary>From its centre.</summary>
    /// <exception cref="InvalidDataException">Its source has nothing for that time, or near it.</exception>
    public abstract StateVector At(Moment time);

    /// <summary>What the operator should know of its use over a period, such as an old epoch or a jump.</summary>
    /// <exception cref="InvalidDataException">
    /// It does not cover the period. The message names the first gap.
    /// </exception>
    public virtual IReadOnlyList<string> Check(Moment start, Moment until) => [];

    /// <summary>
    /// When, in a period, its position or its velocity jumps. No curve should be fitted across those.
    /// </summary>
    public virtual IReadOnlyList<Moment> BreaksIn(Moment start, Moment until) => [];
}
