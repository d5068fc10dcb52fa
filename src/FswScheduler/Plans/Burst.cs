namespace Fsw.Scheduler.Plans;

/// <summary>Some of a burst's data, which is at a node from a second on.</summary>
public readonly record struct BurstPart(long Node, int AtS, double Gbit);

/// <summary>Urgent data. It is on time if all of it has arrived by the second at which it is due.</summary>
/// <param name="Gbit">The whole burst, with any of it that an earlier plan has delivered.</param>
/// <param name="Parts">
/// Where it is. A new burst has one part, and one that is carried from an earlier plan may be spread over a path.
/// </param>
/// <param name="DueS">It is negative for a burst that was late before the plan began.</param>
public sealed record Burst(double Gbit, IReadOnlyList<BurstPart> Parts, int DueS)
{
    public const double MbitPerGbit = 1e3;

    public const double DefaultWeight = 10;

    /// <summary>A burst that is on time adds this many times its volume to the schedule's value.</summary>
    public double Weight { get; init; } = DefaultWeight;

    /// <summary>The spacecraft that it goes up to, or null if it goes to the ground.</summary>
    public long? To { get; init; }

    /// <summary>A burst that appears whole at one node.</summary>
    public static Burst At(long node, int atS, int dueS, double gbit) => new(gbit, [new(node, atS, gbit)], dueS);

    public override string ToString() => $"burst of {Gbit} Gbit that is due at {DueS}";
}
