namespace Fsw.Scheduler.Plans;

/// <summary>The most that one node can send to another, where that is less than the rates of both.</summary>
public readonly record struct RateLimit(long Tx, long Rx, double RateMbps);
