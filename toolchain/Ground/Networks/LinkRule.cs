namespace Fsw.Ground.Networks;

/// <summary>A link's rate up to a range.</summary>
/// <param name="Mbps">Infinite where the nodes alone set it.</param>
internal readonly record struct RateStep(double WithinKm, double Mbps);

/// <summary>A [[links]] table: each of some senders may link with each of some receivers.</summary>
/// <param name="Rates">By rising range. Beyond the last there is no link.</param>
internal sealed record LinkRule(IReadOnlyList<IdRange> From, IReadOnlyList<IdRange> To, IReadOnlyList<RateStep> Rates)
{
    /// <summary>The rates of a link that has none of its own.</summary>
    public static IReadOnlyList<RateStep> AnyRate { get; } = [new(double.PositiveInfinity, double.PositiveInfinity)];

    public bool Joins(long tx, long rx) => From.Any(ids => ids.Contains(tx)) && To.Any(ids => ids.Contains(rx));
}
