namespace Fsw.Scheduler.Plans;

/// <summary>The rules by which data flows through a schedule, and by which the schedule is valued.</summary>
public enum PlanModel
{
    /// <summary>Endless data, one rate for each pair, at most one relay on a path, and no hurry.</summary>
    Paper,

    /// <summary>Finite data, each window's own rate, chains of relays, bursts and a price on waiting.</summary>
    Traffic,
}
