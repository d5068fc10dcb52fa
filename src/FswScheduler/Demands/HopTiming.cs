using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Demands;

/// <summary>A new link that is just long enough for a demand.</summary>
/// <param name="ReadyS">When the demand is whole at its receiver.</param>
internal sealed record TimedHop(Link Link, Clearance Clearance, double ReadyS, double RiskMbit);

/// <summary>Gives a new link the length that its own slews and search call for.</summary>
internal sealed class HopTiming(Schedule booked, Demand demand, DemandScope scope)
{
    private const double HalfTurnDeg = 180;

    /// <summary>Null if the link cannot be made, or would not carry the demand by its latest end.</summary>
    /// <param name="readyS">When the demand is whole at its sender.</param>
    public TimedHop? Fit(NewHop hop, double readyS)
    {
        if (Time(hop.Link) is not { } timed)
            return null;

        var pair = booked.Index.Pairs[booked.Index.Windows[timed.Window].Pair];
        double fromS = Math.Max(Math.Max(readyS, hop.Link.StartS), LockS(timed, hop.Link, pair));
        double sentS = SentS(timed, fromS, hop.LatestEndS, pair);
        int endS = Math.Max((int)Math.Ceiling(sentS), timed.Link.StartS + booked.Plan.MinLinkS);
        if (endS > hop.LatestEndS)
            return null;

        var link = hop.Link with { EndS = endS };
        var clearance = Clearance.For(booked, link, scope);
        return clearance is null ? null : new(link, clearance, sentS + timed.DelayS, hop.RiskMbit);
    }

    /// <summary>The link after the last that each of its terminals holds, which alone set its slews.</summary>
    private TimedLink? Time(Link link)
    {
        if (booked.InTheWayOf(link) is not { } inTheWay)
            return null;

        Link[] earlier = booked.PlainLinks().Where(other => other.StartS < link.StartS).Without(inTheWay);
        List<Link> links = [link];
        foreach (var terminal in (TerminalId[])[link.Tx, link.Rx])
        {
            int last = Array.FindLastIndex(earlier, other => other.StartS < link.StartS && other.Holds(terminal));
            if (last >= 0 && !links.Contains(earlier[last]))
                links.Add(earlier[last]);
        }

        return Amendments.TryMake(booked.Index, links)?.Links.First(timed => timed.Link.Covers(link));
    }

    /// <summary>
    /// The schedule lets a terminal turn as soon as its last link ends. One that is idle by the time that it hears of
    /// this link can start only then.
    /// </summary>
    private double LockS(TimedLink timed, Link added, in Pair pair)
    {
        int agreedS = scope.AgreedS(added.Tx.Node, added.Rx.Node);
        bool IsIdle(TerminalId terminal) => !booked.Holding(terminal, agreedS - 1, agreedS).Any();

        bool goesOn = timed.Link.StartS < added.StartS;
        if (goesOn || !(IsIdle(added.Tx) || IsIdle(added.Rx)))
            return timed.AcquiredS;

        var nodes = booked.Index.Nodes;
        double slewS = HalfTurnDeg / Math.Min(nodes[pair.TxNode].SlewDegPerS, nodes[pair.RxNode].SlewDegPerS);
        return Math.Max(timed.AcquiredS, agreedS + slewS + pair.AcquisitionS);
    }

    /// <summary>When the last of the demand has left, or a time after the latest end.</summary>
    private double SentS(TimedLink timed, double fromS, int latestEndS, in Pair pair)
    {
        double tooLateS = latestEndS + 1;
        if (fromS >= latestEndS)
            return tooLateS;
        IReadOnlyList<RateStretch> stretches = timed.RatedBy is { } index
            ? WindowRates.Between(index, timed.Link.Tx.Node, timed.Link.Rx.Node, fromS, latestEndS)
            : [new(fromS, latestEndS, pair.RateMbps, Confidence: 1)];

        // The slowest rate so far counts for all, which errs on the long side.
        double slowestMbps = double.PositiveInfinity;
        foreach (var stretch in stretches)
        {
            slowestMbps = Math.Min(slowestMbps, stretch.RateMbps);
            double sentS = fromS + Carriage.SendingS(demand, slowestMbps);
            if (sentS <= stretch.EndS)
                return sentS;
        }

        return tooLateS;
    }
}
