namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>The rate at which one class of data flows. A link's mix is its currents, the most urgent first.</summary>
/// <param name="Rank">A burst's place in the order of due, or <see cref="Bulk"/>.</param>
internal readonly record struct Current(int Rank, double Mbps)
{
    public const int Bulk = int.MaxValue;
}

/// <summary>A current that reaches a relay over [from, to).</summary>
internal readonly record struct Inflow(long Relay, double FromS, double ToS, Current Current);
