using Fsw.Scheduler.Plans;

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

    /// <summary>Null if the two may not link. With no rules, data may only flow down toward the ground.</summary>
    public static IReadOnlyList<RateStep>? RatesOf(IReadOnlyList<LinkRule> rules, Node tx, Node rx)
    {
        if (rules.Count > 0)
            return rules.LastOrDefault(rule => rule.Joins(tx.Id, rx.Id))?.Rates;
        return tx.CanSendTo(rx) ? AnyRate : null;
    }

    public bool Joins(long tx, long rx) => From.Any(ids => ids.Contains(tx)) && To.Any(ids => ids.Contains(rx));
}
