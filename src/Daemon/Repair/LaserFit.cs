using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Repair;

/// <summary>
/// Fits a repair to the laser limits. The search leaves out the links that are lost to outages, but a laser that has
/// shone on a cloud, or is still booked to, has spent that time. So an add takes the time of this node's lost links
/// that can still be cut, and is shortened where that is not enough.
/// </summary>
internal sealed class LaserFit
{
    private readonly PlanIndex _index;
    private readonly List<Link> _cuts;

    // The parts of this node's links that are thought to be lost, and far enough ahead to be cut by agreement.
    private readonly Link[] _doubtful;
    private Link[] _booked;

    private LaserFit(Schedule view, RepairChanges changes, Link[] doubtful, Link[] released)
    {
        _index = view.Index;
        _cuts = [.. changes.Cuts];
        _doubtful = doubtful;
        _booked = view.PlainLinks().Without([.. changes.Cuts, .. changes.Yields, .. changes.Overrides, .. released]);
    }

    /// <param name="lost">The parts of the view that the search took to carry nothing.</param>
    /// <param name="surelyLost">Those that a sender gives up by itself when an add needs their time.</param>
    public static RepairChanges Of(
        RepairChanges changes,
        Schedule view,
        RepairScope scope,
        Link[] lost,
        Link[] surelyLost
    )
    {
        if (!changes.Adds.Any(add => view.Index.FindNode(add.Tx.Node)!.Laser is not null))
            return changes;

        Link[] released = [.. surelyLost.SelectMany(span => PartFrom(scope.NowS, span))];
        var doubtful = lost.Where(span => span.Has(scope.Node)).SelectMany(span => PartFrom(EarliestCutS(span), span));
        var fit = new LaserFit(view, changes, [.. doubtful], released);
        Link[] adds = [.. changes.Adds.SelectMany(fit.Book)];

        // The search's gain is taken to shrink with the time that is added.
        double keptPart = (double)adds.Sum(LengthS) / changes.Adds.Sum(LengthS);
        return changes with { Adds = adds, Cuts = [.. fit._cuts], GainTbit = keptPart * changes.GainTbit };

        int EarliestCutS(Link span) =>
            scope.EarliestChangeS.GetValueOrDefault(span.PartnerOf(scope.Node).Node, int.MaxValue);
    }

    private static int LengthS(Link span) => span.EndS - span.StartS;

    private static Link[] PartFrom(int fromS, Link span) =>
        fromS < span.EndS ? [span with { StartS = Math.Max(fromS, span.StartS) }] : [];

    /// <summary>Gives what fits of an add, which may be nothing.</summary>
    private Link[] Book(Link add)
    {
        if (_index.FindNode(add.Tx.Node)!.Laser is not { } limit)
            return [add];

        Link[] sent = [.. _booked.Where(link => link.Tx.Node == add.Tx.Node)];
        List<Link> taken = [];
        foreach (var span in LaserRivals.Among(_doubtful, add, limit))
        {
            if (Flown(sent, add) is not null)
                break;

            Link[] left = sent.Without([span]);
            taken.AddRange(sent.Without(left));
            sent = left;
        }

        if (LongestThatFits(sent, add) is not { } kept)
            return [];

        _cuts.AddRange(taken);
        _booked = [.. _booked.Without(taken), kept];
        return [kept];
    }

    /// <summary>Null if what fits would carry no data, or would be shorter than the plan allows.</summary>
    private Link? LongestThatFits(Link[] sent, Link add)
    {
        if (Flown(sent, add) is not null)
            return add;

        // An add that lengthens a link at its start must go on touching it.
        bool keepsEnd = sent.Any(add.RunsInto) && !sent.Any(link => link.RunsInto(add));
        Link Part(int lengthS) =>
            keepsEnd ? add with { StartS = add.EndS - lengthS } : add with { EndS = add.StartS + lengthS };

        int fitsS = 0;
        int failsS = LengthS(add);
        while (failsS - fitsS > 1)
        {
            int triedS = (fitsS + failsS) / 2;
            if (Flown(sent, Part(triedS)) is null)
                failsS = triedS;
            else
                fitsS = triedS;
        }

        if (fitsS == 0)
            return null;

        var timed = Flown(sent, Part(fitsS))!;
        return timed.EffectiveS > 0 && LengthS(timed.Link) >= _index.Plan.MinLinkS ? Part(fitsS) : null;
    }

    /// <summary>The link that a span becomes among its sender's others, or null if they break a rule.</summary>
    private TimedLink? Flown(Link[] sent, Link span)
    {
        try
        {
            return new Schedule(_index, [.. sent, span]).Links.First(timed => timed.Link.Covers(span));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
