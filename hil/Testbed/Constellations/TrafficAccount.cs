using System.Runtime.InteropServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Follows each bundle from its making to its arrival, and values the flight as docs/traffic.md values a schedule.
/// Volumes are scaled back up, and times are seconds into the plan.
/// </summary>
internal sealed class TrafficAccount(Plan plan, IReadOnlyList<Burst> bursts)
{
    /// <summary>Stands for the burst of a bundle of bulk data.</summary>
    public const int NoBurst = -1;

    private readonly List<Entry> _entries = [];
    private readonly BurstProgress[] _progress = [.. bursts.Select(burst => new BurstProgress(burst.Parts.Count))];
    private double _deliveredMbit;
    private double _uplinkedMbit;
    private double _waitingMbit;
    private double _waitedMbitS;

    /// <summary>From leaving its source to reaching the ground, for each bundle that has.</summary>
    public List<double> LatenciesS { get; } = [];

    public double DeliveredTbit => _deliveredMbit / Plan.MbitPerTbit;

    public double UplinkedTbit => _uplinkedMbit / Plan.MbitPerTbit;

    public int BurstsOnTime => OnTime.Count();

    public double ValueTbit
    {
        get
        {
            double bonusMbit = OnTime.Sum(burst => burst.Weight * burst.Gbit * Burst.MbitPerGbit);
            double priceMbit = plan.WaitPricePerH * _waitedMbitS / Units.SecondsPerHour;
            return (_deliveredMbit + _uplinkedMbit + bonusMbit - priceMbit) / Plan.MbitPerTbit;
        }
    }

    private IEnumerable<Burst> OnTime => bursts.Where((burst, at) => _progress[at].IsWholeBy(burst.DueS));

    /// <summary>Takes a bundle's number from the ledger, which gives them in order.</summary>
    /// <param name="isEndless">Such data waits only once it has left its source.</param>
    public void Make(int number, double mbit, int burst, bool isEndless)
    {
        bool goesUp = burst != NoBurst && bursts[burst].To is not null;
        CollectionsMarshal.SetCount(_entries, number + 1);
        _entries[number] = new(mbit, burst, goesUp, isEndless);
        if (burst != NoBurst)
            _progress[burst].BundlesOut++;
        if (!goesUp && !isEndless)
            _waitingMbit += mbit;
    }

    /// <summary>A part of a burst has been made, with every one of its bundles.</summary>
    public void CountPart(int burst) => _progress[burst].PartsToCome--;

    /// <summary>Gives the volume that now travels as light toward the ground.</summary>
    public double Leave(int number, double planS)
    {
        ref var entry = ref CollectionsMarshal.AsSpan(_entries)[number];
        if (entry.LeftAtS is null && entry.IsEndless)
            _waitingMbit += entry.Mbit;
        entry.LeftAtS ??= planS;
        return entry.GoesUp ? 0 : entry.Mbit;
    }

    public void Arrive(int number, double planS)
    {
        var entry = _entries[number];
        if (entry.Burst != NoBurst)
        {
            _progress[entry.Burst].BundlesOut--;
            _progress[entry.Burst].LastArrivalS = planS;
        }

        if (entry.GoesUp)
        {
            _uplinkedMbit += entry.Mbit;
            return;
        }

        _deliveredMbit += entry.Mbit;
        _waitingMbit -= entry.Mbit;
        LatenciesS.Add(planS - (entry.LeftAtS ?? planS));
    }

    /// <summary>Counts one second's wait. Light in flight does not wait.</summary>
    public void Wait(double planS, double inFlightMbit)
    {
        if (planS >= 0 && planS < plan.HorizonS)
            _waitedMbitS += Math.Max(0, _waitingMbit - inFlightMbit);
    }

    private record struct Entry(double Mbit, int Burst, bool GoesUp, bool IsEndless, double? LeftAtS = null);

    private record struct BurstProgress(int PartsToCome, int BundlesOut = 0, double LastArrivalS = 0)
    {
        public readonly bool IsWholeBy(int dueS) => PartsToCome == 0 && BundlesOut == 0 && LastArrivalS <= dueS;
    }
}
