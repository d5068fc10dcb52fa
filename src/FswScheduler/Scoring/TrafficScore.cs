using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;
using Fsw.Scheduler.Scoring.Upward;

namespace Fsw.Scheduler.Scoring;

/// <summary>The metrics that only the traffic model has.</summary>
public sealed class TrafficScore
{
    private const double SecondsPerHour = 3600;
    private const double GbitPerTbit = Plan.MbitPerTbit / Burst.MbitPerGbit;

    internal TrafficScore(Schedule schedule, out DownwardFlow flow)
    {
        var plan = schedule.Plan;
        BurstTally[] tallies = [.. plan.Bursts.Select(burst => new BurstTally(burst))];
        flow = new(schedule, BurstTally.Ranked(tallies, upward: false), plan.HorizonS);
        UplinkedTbit = SendUp(schedule, BurstTally.Ranked(tallies, upward: true)) / GbitPerTbit;
        Bursts = [.. tallies.Select(tally => tally.Fate)];

        DeliveredTbit = flow.DeliveredMbit / Plan.MbitPerTbit;
        LostTbit = flow.Stores.Sum(store => store.LostMbit) / Plan.MbitPerTbit;
        HeldTbit = flow.Stores.Sum(store => store.HeldMbit) / Plan.MbitPerTbit;
        WaitingTbitHours = flow.Stores.Sum(store => store.WaitingMbitS) / Plan.MbitPerTbit / SecondsPerHour;

        double bonusGbit = Bursts.Where(fate => fate.IsOnTime).Sum(fate => fate.Burst.Weight * fate.Burst.Gbit);
        double priceTbit = plan.WaitPricePerH * WaitingTbitHours;
        ValueTbit = DeliveredTbit + UplinkedTbit + (bonusGbit / GbitPerTbit) - priceTbit;
    }

    /// <summary>Data that arrives, plus the weight of each burst that is on time, less the price of waiting.</summary>
    public double ValueTbit { get; }

    public double DeliveredTbit { get; }

    /// <summary>Upward data that reaches its spacecraft.</summary>
    public double UplinkedTbit { get; }

    /// <summary>Bulk data that overflows at sources.</summary>
    public double LostTbit { get; }

    /// <summary>Data for the ground that nodes still hold at the end.</summary>
    public double HeldTbit { get; }

    /// <summary>What all nodes hold, summed over time.</summary>
    public double WaitingTbitHours { get; }

    /// <summary>The mean time for which data is held at nodes, counting what is still held at the end.</summary>
    public double MeanWaitHours => DeliveredTbit + HeldTbit > 0 ? WaitingTbitHours / (DeliveredTbit + HeldTbit) : 0;

    /// <summary>In the plan's order.</summary>
    public IReadOnlyList<BurstFate> Bursts { get; }

    public int BurstsOnTime => Bursts.Count(fate => fate.IsOnTime);

    /// <summary>Gives the Gbit that arrive.</summary>
    private static double SendUp(Schedule schedule, BurstTally[] bursts)
    {
        if (bursts.Length == 0)
            return 0;

        var router = new UpwardRouter(schedule);
        double arrivedGbit = 0;
        foreach (var tally in bursts)
        {
            foreach (var part in tally.Burst.Parts)
            {
                if (router.Send(part, tally.Burst.To!.Value) is not { } path)
                    continue;

                tally.Add(part.Gbit * Burst.MbitPerGbit, path.Count > 0 ? path[^1].CompleteS : part.AtS);
                arrivedGbit += part.Gbit;
            }
        }

        return arrivedGbit;
    }
}
