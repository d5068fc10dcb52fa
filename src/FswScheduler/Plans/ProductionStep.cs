namespace Fsw.Scheduler.Plans;

/// <summary>The rate at which a node gains bulk data, from a second until its next step.</summary>
public readonly record struct ProductionStep(int StartS, double RateMbps);
