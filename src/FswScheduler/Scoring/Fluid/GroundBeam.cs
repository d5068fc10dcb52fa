using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>A link to a station. Its data counts as delivered when it leaves.</summary>
/// <param name="bursts">By rank.</param>
internal sealed class GroundBeam(TimedLink link, Store sender, Agenda agenda, BurstTally[] bursts)
    : Beam(link, sender, agenda)
{
    public bool IsDirect { get; } = sender.Node.Role == NodeRole.Source;

    public double DeliveredMbit { get; private set; }

    protected override void OnChange(Current[] next)
    {
        // Data that leaves within a second counts as having left at that second's start.
        double lastSecondS = Math.Ceiling(Agenda.NowS - BurstTally.RoundingS) - 1;
        foreach (var (rank, mbps) in Mix)
        {
            double mbit = mbps * (Agenda.NowS - MixSinceS);
            DeliveredMbit += mbit;
            if (rank != Current.Bulk)
                bursts[rank].Add(mbit, lastSecondS + DelayS);
        }
    }
}
