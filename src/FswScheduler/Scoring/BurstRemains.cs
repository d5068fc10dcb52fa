using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring.Fluid;
using Fsw.Scheduler.Scoring.Upward;

namespace Fsw.Scheduler.Scoring;

/// <summary>Gathers what is left of one burst at a cut. It is given times on the old plan's clock.</summary>
internal sealed class BurstRemains(BurstTally tally, int cutS)
{
    // What rounding leaves behind is not worth a part.
    private const double CrumbPart = 1e-9;

    private readonly SortedDictionary<(int AtS, long Node), double> _mbitByPlace = [];

    public void Add(long node, double atS, double mbit)
    {
        if (mbit <= CrumbPart * tally.Burst.Gbit * Burst.MbitPerGbit)
            return;

        int sinceCutS = Math.Max(0, (int)Math.Ceiling(atS - BurstTally.RoundingS) - cutS);
        _mbitByPlace[(sinceCutS, node)] = _mbitByPlace.GetValueOrDefault((sinceCutS, node)) + mbit;
    }

    public void AddPartsStillToAppear()
    {
        foreach (var part in tally.Burst.Parts.Where(part => part.AtS >= cutS))
            Add(part.Node, part.AtS, part.Gbit * Burst.MbitPerGbit);
    }

    /// <summary>
    /// A part appears at once, and light does not. So each part has half of the time that is left, which keeps the
    /// parts few and the last bit hardly later than it would be.
    /// </summary>
    public void Add(Inflow inflow)
    {
        double fromS = inflow.FromS;
        while (fromS < inflow.ToS)
        {
            double middleS = (fromS + inflow.ToS) / 2;
            double toS = Math.Min(inflow.ToS, Math.Floor(middleS) + 1);
            Add(inflow.Relay, toS, inflow.Current.Mbps * (toS - fromS));
            fromS = toS;
        }
    }

    /// <summary>Follows an upward part as far as it has come by the cut.</summary>
    /// <param name="path">Null if it has none.</param>
    public void Add(BurstPart part, IReadOnlyList<UpwardHop>? path)
    {
        double mbit = part.Gbit * Burst.MbitPerGbit;
        if (path is null || part.AtS >= cutS)
        {
            Add(part.Node, part.AtS, mbit);
            return;
        }

        double readyS = part.AtS;
        foreach (var hop in path)
        {
            var (sentMbit, arrivalS) = hop.SentBefore(cutS);
            if (sentMbit < mbit * (1 - CrumbPart))
            {
                Add(hop.Sender, readyS, mbit - sentMbit);
                Add(hop.Receiver, arrivalS, sentMbit);
                return;
            }

            readyS = hop.CompleteS;
        }

        tally.Add(mbit, readyS);
    }

    /// <summary>Null if nothing is left.</summary>
    public Burst? ToBurst()
    {
        if (tally.IsComplete || _mbitByPlace.Count == 0)
            return null;

        var burst = tally.Burst;
        int dueS = Math.Max(-PlanLimits.LatestS, burst.DueS - cutS);
        bool hasLateData = tally.LatestS > burst.DueS + BurstTally.RoundingS;
        List<BurstPart> parts = [];
        foreach (var ((atS, node), mbit) in _mbitByPlace)
            parts.Add(new(node, atS, mbit / Burst.MbitPerGbit));
        return burst with { Parts = parts, DueS = hasLateData ? Math.Min(dueS, -1) : dueS };
    }
}
