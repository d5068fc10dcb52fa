namespace Fsw.BundleAgent.Formats;

/// <summary>What the seconds in another agent's contact table count from.</summary>
public enum TimeBase
{
    /// <summary>The moment at which the agent loads the table.</summary>
    Relative,

    /// <summary>1970-01-01T00:00:00Z.</summary>
    Unix,
}

/// <summary>A contact to hand to another agent: [start, end) in seconds of some <see cref="TimeBase"/>.</summary>
/// <param name="RateBitsPerS">Infinite where there is no limit.</param>
/// <param name="RangeS">The one-way light time, or null where it is unknown.</param>
public sealed record AgentContact(long From, long To, double StartS, double EndS, double RateBitsPerS, double? RangeS)
{
    public double Confidence { get; init; } = 1;

    internal bool IsUnlimited => double.IsPositiveInfinity(RateBitsPerS);

    /// <summary>The light time rounded up, or 0 where it is unknown.</summary>
    internal long WholeRangeS => (long)Math.Ceiling(RangeS ?? 0);

    public override string ToString() => FormattableString.Invariant($"contact {From} -> {To} [{StartS}, {EndS})");
}
