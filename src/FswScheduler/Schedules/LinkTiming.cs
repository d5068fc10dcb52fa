using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>Checks links against the rules of a plan, and works out when each one's data starts.</summary>
internal static class LinkTiming
{
    /// <summary>The plan's carried links, then the given ones in order of start.</summary>
    public static TimedLink[] Time(PlanIndex index, IEnumerable<Link> links)
    {
        var plan = index.Plan;
        Link[] given = [.. links];
        foreach (var link in given)
        {
            if (link.StartS >= link.EndS)
                throw new InvalidDataException($"{link} does not start before it ends");
        }

        List<Placed> placed = [];
        foreach (var carried in plan.CarriedLinks)
            placed.Add(new(carried.Link, plan.Windows.Count + placed.Count, carried));
        foreach (var link in Link.Arrange(given))
            placed.Add(new(link, FindWindow(index, link), null));

        List<Use> uses = [];
        foreach (var link in placed)
        {
            uses.Add(new(index.TerminalIndex(link.Link.Tx, link.Link), 0, link, uses.Count));
            uses.Add(
                new(index.TerminalIndex(link.Link.Rx, link.Link), index.Windows[link.Window].ShiftS, link, uses.Count)
            );
        }

        uses.Sort((a, b) => (a.Terminal, a.FromS, a.Order).CompareTo((b.Terminal, b.FromS, b.Order)));
        for (int at = 0; at < uses.Count; at++)
        {
            CheckReach(index, uses[at]);
            if (at > 0 && uses[at - 1].Terminal == uses[at].Terminal)
                Follow(index, uses[at - 1], uses[at]);
        }

        return [.. placed.Select(link => Finish(index, link))];
    }

    private static int FindWindow(PlanIndex index, Link link)
    {
        int tx = index.NodeIndex(link.Tx.Node, link),
            rx = index.NodeIndex(link.Rx.Node, link);
        if (!index.Nodes[tx].CanSendTo(index.Nodes[rx]))
            throw new InvalidDataException($"{link} does not lead toward the ground");
        int window = index.WindowAt(tx, rx, link.StartS);
        return window >= 0 && link.EndS <= index.Windows[window].RunEndS
            ? window
            : throw new InvalidDataException($"{link} is not inside a contact window");
    }

    private static void CheckReach(PlanIndex index, Use use)
    {
        if (use.Owner.Carried is not null)
            return;
        foreach (var outage in index.OutagesOfTerminal[use.Terminal])
        {
            if (outage.StartS < use.ToS && use.FromS < outage.EndS)
                throw new InvalidDataException($"{use.Owner.Link} falls in the {outage}");
        }

        if (
            index.Reach.After(index.Windows[use.Owner.Window].Pair, use.Terminal, use.FromS) is not [var span, ..]
            || span.StartS > use.FromS
            || span.EndS < use.ToS
        )
        {
            throw new InvalidDataException(
                $"terminal {index.TerminalIdOf(use.Terminal)} cannot follow its partner through {use.Owner.Link}"
            );
        }
    }

    private static void Follow(PlanIndex index, Use before, Use use)
    {
        Placed earlier = before.Owner,
            link = use.Owner;
        if (before.ToS > use.FromS)
        {
            throw new InvalidDataException(
                $"terminal {index.TerminalIdOf(use.Terminal)} holds both {earlier.Link} and {link.Link}"
            );
        }

        // A slew between two carried links is already in the later one's acquisition time.
        if (earlier.Carried is not null && link.Carried is not null)
            return;
        if (earlier.Carried is not null && earlier.Link.RunsInto(link.Link))
            link.Continues = earlier.Carried;
        double slewS = index.Slews.DurationS(use.Terminal, earlier.Window, before.ToS, link.Window, use.FromS, out _);
        link.SlewedS = Math.Max(link.SlewedS, before.ToS - use.ShiftS + slewS);
    }

    private static TimedLink Finish(PlanIndex index, Placed link)
    {
        var plan = index.Plan;
        var window = index.Windows[link.Window];
        var pair = index.Pairs[window.Pair];
        double acquiredS = link switch
        {
            { Carried: { } carried } => Math.Max(carried.AcquiredS, link.SlewedS + pair.AcquisitionS),
            { Continues: { } carried } => carried.AcquiredS,
            { Link.StartS: 0, SlewedS: double.NegativeInfinity } when plan.LockedAtStart => 0,
            _ => Math.Max(link.Link.StartS, link.SlewedS) + pair.AcquisitionS,
        };
        return new()
        {
            Link = link.Link,
            Window = link.Window,
            RateMbps = pair.RateMbps,
            RangeS = link.Carried?.RangeS ?? plan.Windows[link.Window].RangeS,
            ShiftS = window.ShiftS,
            LineOfSight = link.Continues?.LineOfSight ?? index.LinesOfSight[link.Window],
            SearchStartS = acquiredS - pair.AcquisitionS,
            AcquiredS = acquiredS,
        };
    }

    private sealed record Placed(Link Link, int Window, CarriedLink? Carried)
    {
        public double SlewedS { get; set; } = double.NegativeInfinity;

        public CarriedLink? Continues { get; set; }
    }

    /// <summary>A link as one of its two terminals sees it.</summary>
    private sealed record Use(int Terminal, int ShiftS, Placed Owner, int Order)
    {
        public int FromS => Owner.Link.StartS + ShiftS;

        public int ToS => Owner.Link.EndS + ShiftS;
    }
}
