using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>The answer to one question about a schedule. Its texts may hold any character that a name does.</summary>
/// <param name="Summary">A sentence that says what was asked about, and what it got.</param>
public sealed record Explanation(string Summary)
{
    /// <summary>The node that was asked about, if one was.</summary>
    public long? Node { get; init; }

    /// <summary>The burst that was asked about, counted from 1, if one was.</summary>
    public int? Burst { get; init; }

    /// <summary>Further sentences.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The links that the schedule does have.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    /// <summary>Set if the question has landed on one link.</summary>
    public LinkAccount? Account { get; init; }

    /// <summary>Pair by pair, and in time order for each. Several may hold at once.</summary>
    public IReadOnlyList<Cause> Causes { get; init; } = [];

    /// <summary>What to give <see cref="Explainer.Force"/>. It is empty if no pin would help.</summary>
    public IReadOnlyList<Link> Pins { get; init; } = [];
}
