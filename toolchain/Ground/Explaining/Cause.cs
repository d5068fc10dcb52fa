using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>docs/explain.md says what each means, and what takes it away.</summary>
public enum CauseKind
{
    Roles,
    Model,
    NoWindow,
    NoLinkRule,
    Range,
    Body,
    Mask,
    Sun,
    Gimbal,
    Outage,
    TooShort,
    MinLink,
    Frozen,
    Cloud,
    EmptyStore,
    NoWayOnward,
    Rival,
    Slew,
    Laser,
    RelayFull,
    Fairness,
    NoGain,
    Missed,
    Deadline,
    Overtaken,
}

/// <summary>One reason why there is no link over [start, end), on the sender's clock.</summary>
/// <param name="Text">A clause for the operator, with names and dates.</param>
public sealed record Cause(CauseKind Kind, int StartS, int EndS, string Text)
{
    /// <summary>The sender and the receiver that it parts, or null if it is about no one pair.</summary>
    public (long Tx, long Rx)? Pair { get; init; }

    /// <summary>The node at which it lies, if it lies at one.</summary>
    public long? Node { get; init; }

    /// <summary>That node's terminal, if it lies at one.</summary>
    public int? Terminal { get; init; }

    /// <summary>The link that won the terminal, or the one that was tried.</summary>
    public Link? Link { get; init; }

    internal TimeRange Time => new(StartS, EndS);

    /// <summary>Whether the schedule's own choices make it, so that a pin would overrule it.</summary>
    internal bool IsChoice =>
        Kind is CauseKind.Rival or CauseKind.Slew or CauseKind.Laser or CauseKind.Fairness or CauseKind.Missed;

    /// <summary>Whether it takes time from a pair whatever the schedule is. Such kinds are listed first.</summary>
    internal bool TakesTime => Kind <= CauseKind.TooShort;

    internal static Cause Over(TimeRange time, CauseKind kind, string text) => new(kind, time.StartS, time.EndS, text);

    internal IEnumerable<Cause> Within(List<TimeRange> times) => TimeRange.Intersection([Time], times).Select(During);

    internal IEnumerable<Cause> Outside(IEnumerable<TimeRange> times) => Time.Without(times).Select(During);

    internal Cause During(TimeRange time) => this with { StartS = time.StartS, EndS = time.EndS };
}
