using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>Chooses the one link that an operator would pin, to overrule the choices behind some causes.</summary>
internal sealed class PinChoice(Situation situation)
{
    /// <summary>Of a longer window only so much is pinned, unless the question gives the times.</summary>
    public const int UsualMaxS = 3600;

    /// <summary>Null if the causes are such as no pin can overrule.</summary>
    /// <param name="atS">A moment that the link is to hold, on the sender's clock.</param>
    public Link? For(IReadOnlyList<Cause> causes, int maxLengthS, int? atS = null, TerminalId? terminal = null)
    {
        var wanted =
            from ofPair in causes.Where(cause => cause.Pair is not null).GroupBy(cause => cause.Pair!.Value)
            from run in situation.RunsOf(ofPair.Key.Tx, ofPair.Key.Rx)
            from time in OpenParts(run, ofPair)
            let lost = Lost(ofPair, time)
            where lost.ChosenS > 0
            orderby lost.UsefulS descending, lost.ChosenS descending
            select In(run, new(run.Tx.Id, run.Rx.Id, time) { Terminal = terminal }, maxLengthS, atS);
        return wanted.FirstOrDefault(pin => pin is not null);
    }

    private static List<TimeRange> OpenParts(Run run, IEnumerable<Cause> causes) =>
        TimeRange.Intersection([run.Time], TimeRange.Union(causes.Select(cause => cause.Time)));

    /// <summary>How much of a time is lost to choices, and how much of that to nothing else.</summary>
    private static (int ChosenS, int UsefulS) Lost(IEnumerable<Cause> causes, TimeRange time)
    {
        var firm = causes.Where(cause => !cause.IsChoice && cause.Kind != CauseKind.Cloud).Select(cause => cause.Time);
        var chosen = TimeRange.Intersection(
            [time],
            TimeRange.Union(causes.Where(cause => cause.IsChoice).Select(cause => cause.Time))
        );
        var useful = chosen.SelectMany(part => part.Without(firm));
        return (chosen.Sum(part => part.LengthS), useful.Sum(part => part.LengthS));
    }

    private static int DisplacedS(Reach reach, Link pin)
    {
        var held = reach.Tx.HeldExceptWith(pin.Tx, pin.Rx).Concat(reach.Rx.HeldExceptWith(pin.Tx, pin.Rx));
        return TimeRange.Intersection([.. held], [new(pin.StartS, pin.EndS)]).Sum(time => time.LengthS);
    }

    /// <summary>Of the longest links, the one that takes least from others.</summary>
    private Link? In(Run run, PairQuestion question, int maxLengthS, int? atS)
    {
        var plan = situation.Plan;
        var laser = new LaserBudget(
            run.Tx,
            Forcer.Untouchable(situation).Concat(plan.CarriedLinks.Select(old => old.Link))
        );
        int longestS = Math.Min(
            maxLengthS,
            run.Tx.Laser is { } limit && limit.OnS < limit.InS ? limit.OnS : int.MaxValue
        );
        var pins =
            from reach in run.Lockable
            where question.Allows(reach.Tx) && question.Allows(reach.Rx)
            let pinned = reach
                .Tx.Held.Concat(reach.Rx.Held)
                .Where(each => each.Timed.Link.StartS < 0 || situation.IsPinned(each.Timed.Link))
            from room in reach.Time.Without(pinned.Select(each => each.Time).Append(new(0, plan.FrozenUntilS)))
            from asked in TimeRange.Intersection([room], [question.Time])
            let pin = reach.LinkOver(laser.Head(Placed(asked, room, run.MinLinkS, longestS, atS)))
            orderby pin.EndS - pin.StartS descending, DisplacedS(reach, pin)
            select (Link?)pin;
        return pins.FirstOrDefault(pin => CanBePinned(pin!.Value));
    }

    /// <summary>The asked time, widened within its room if it is too short to lock, or cut if it is too long.</summary>
    private static TimeRange Placed(TimeRange asked, TimeRange room, int minLengthS, int maxLengthS, int? atS)
    {
        if (asked.LengthS < minLengthS)
            asked = new(Math.Max(room.StartS, asked.StartS - minLengthS), Math.Min(room.EndS, asked.EndS + minLengthS));
        if (asked.LengthS <= maxLengthS)
            return asked;

        int startS = Math.Clamp((atS ?? 0) - (maxLengthS / 2), asked.StartS, asked.EndS - maxLengthS);
        return new(startS, startS + maxLengthS);
    }

    private bool CanBePinned(Link pin)
    {
        var alone = situation.TrySchedule(Forcer.Untouchable(situation).Append(pin));
        return alone is not null && alone.Links.First(timed => timed.Link.Covers(pin)).DataStartS < pin.EndS;
    }
}
