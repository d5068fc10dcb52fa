using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Scoring;

/// <summary>Counts a burst's data as it reaches its destination.</summary>
internal sealed class BurstTally
{
    /// <summary>A time that is only so much past a whole second is that second.</summary>
    public const double RoundingS = 1e-6;

    // Rounding can leave a crumb behind, which must not make a burst late.
    private const double LargestCrumbMbit = 1e-3;
    private const double LargestCrumbPart = 1e-6;

    private readonly double _crumbMbit;
    private double _missingMbit;

    public BurstTally(Burst burst)
    {
        Burst = burst;
        _missingMbit = burst.Parts.Sum(part => part.Gbit) * Burst.MbitPerGbit;
        _crumbMbit = Math.Min(LargestCrumbMbit, LargestCrumbPart * _missingMbit);
    }

    public Burst Burst { get; }

    public bool IsComplete => _missingMbit <= _crumbMbit;

    /// <summary>When the latest of what has been counted arrives.</summary>
    public double LatestS { get; private set; }

    public BurstFate Fate =>
        IsComplete
            ? new(Burst, Burst.Gbit, LatestS)
            : new(Burst, Math.Max(0, Burst.Gbit - (_missingMbit / Burst.MbitPerGbit)), ArrivalS: null);

    /// <summary>Those that go one way, in order of due and then in the order given.</summary>
    public static BurstTally[] Ranked(IEnumerable<BurstTally> tallies, bool upward) =>
        [.. tallies.Where(tally => tally.Burst.To.HasValue == upward).OrderBy(tally => tally.Burst.DueS)];

    public void Add(double mbit, double arrivalS)
    {
        if (IsComplete || mbit <= 0)
            return;

        _missingMbit -= mbit;
        LatestS = Math.Max(LatestS, arrivalS);
    }
}
