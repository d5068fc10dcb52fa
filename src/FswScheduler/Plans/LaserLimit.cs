namespace Fsw.Scheduler.Plans;

/// <summary>
/// A node's links as a sender reserve at most so many of any so many seconds, on all its terminals together.
/// </summary>
public readonly record struct LaserLimit(int OnS, int InS);
