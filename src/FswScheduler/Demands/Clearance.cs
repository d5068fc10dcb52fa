using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Demands;

/// <summary>What must change for a schedule to have a link: the parts to add, and what gives way.</summary>
public sealed record Clearance(Link[] Adds, Link[] Cuts)
{
    /// <summary>Null if the link cannot be flown, or something is in its way that cannot be cut in time.</summary>
    public static Clearance? For(Schedule view, Link wanted, DemandScope scope)
    {
        Link[] adds = new[] { wanted }.Without(view.PlainLinks());
        List<Link> cuts = [];
        foreach (var add in adds)
        {
            if (view.InTheWayOf(add) is not { } inTheWay)
                return null;
            cuts.AddRange(inTheWay);
        }

        if (!cuts.TrueForAll(cut => MayCut(view, cut, wanted, scope)))
            return null;
        var forLaser = LaserCuts(view, wanted, adds, cuts, scope);
        return forLaser is null ? null : new(adds, [.. cuts, .. forLaser]);
    }

    /// <summary>A link that is not the sender's own is cut by the receiver, once that has been asked to.</summary>
    private static int CutsFromS(Link cut, Link wanted, DemandScope scope)
    {
        long sender = wanted.Tx.Node;
        int askingS = cut.Has(sender) ? 0 : scope.AnswerS(sender, wanted.Rx.Node);
        return scope.ProposesFromS(sender) + askingS + scope.AnswerS(cut.Tx.Node, cut.Rx.Node);
    }

    private static bool MayCut(Schedule view, Link cut, Link wanted, DemandScope scope) =>
        cut.StartS >= CutsFromS(cut, wanted, scope)
        && !view.Plan.Pins.Any(cut.Overlaps)
        && !scope.Kept.Any(cut.Overlaps);

    /// <summary>The ends of the sender's nearest links that must go for its laser limit. Null if none do.</summary>
    private static List<Link>? LaserCuts(Schedule view, Link wanted, Link[] adds, List<Link> cuts, DemandScope scope)
    {
        if (view.Index.FindNode(wanted.Tx.Node)!.Laser is not { } limit)
            return [];

        Link[] sent = view.PlainLinks()
            .Where(link => link.Tx.Node == wanted.Tx.Node && wanted.GapS(link) < limit.InS)
            .Without(cuts);
        bool Fits(IEnumerable<Link> taken) =>
            Amendments.TryMake(view.Index, [.. sent.Without(taken), .. adds]) is not null;

        List<Link> ends = [];
        foreach (var rival in sent.Where(link => wanted.GapS(link) > 0).OrderBy(wanted.GapS))
        {
            if (Fits(ends))
                break;
            var end = rival.ClippedTo(rival.EndS - (wanted.EndS - wanted.StartS), rival.EndS);
            if (MayCut(view, end, wanted, scope))
                ends.Add(end);
        }

        if (!Fits(ends))
            return null;

        // A link that is near in time may still share no full period with the new one.
        foreach (var end in ends.ToArray())
        {
            if (Fits(ends.Where(other => other != end)))
                ends.Remove(end);
        }

        return ends;
    }
}
