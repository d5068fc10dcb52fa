using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.BundleAgent.Contacts;
using Fsw.Daemon.Storage;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Plans;

/// <summary>An active schedule: that of an activated plan, placed in time.</summary>
public sealed record Leg(Activation Activation, Schedule Schedule)
{
    public Instant End => At(Schedule.Plan.HorizonS);

    public Instant At(double planS) => Activation.Epoch.PlusSeconds(planS);
}

/// <summary>The active schedules, each cut off where a later one takes over, as contacts and pointing tasks.</summary>
public sealed class Itinerary(IReadOnlyList<Leg> legs)
{
    private const double BitsPerMbit = 1e6;

    private readonly Dictionary<AcquisitionSpec, SearchPattern> _patterns = [];

    public IReadOnlyList<Leg> Legs => legs;

    /// <summary>The last commanded of those whose time has come. Before any has, the first that will.</summary>
    public Leg? InForce(Instant now)
    {
        Leg? soonest = null;
        for (int at = legs.Count - 1; at >= 0; at--)
        {
            var leg = legs[at];
            if (leg.Activation.From <= now)
                return leg;
            if (soonest is null || leg.Activation.From < soonest.Activation.From)
                soonest = leg;
        }

        return soonest;
    }

    /// <summary>The whole network's: one for each stretch that can carry data, of a link or its way back.</summary>
    public IEnumerable<Contact> Contacts()
    {
        foreach (var flown in FlownLinks())
        {
            foreach (var contact in ContactsOf(flown, isWayBack: false))
                yield return contact;
            foreach (var contact in ContactsOf(flown, isWayBack: true))
                yield return contact;
        }
    }

    public PointingTask[] Tasks(TerminalId terminal)
    {
        var own = FlownLinks().Where(flown => flown.Timed.Link.Tx == terminal || flown.Timed.Link.Rx == terminal);
        var tasks = own.Select(flown => TaskOf(flown, terminal));
        return [.. tasks.OrderBy(task => task.End)];
    }

    private static IEnumerable<Contact> ContactsOf(FlownLink flown, bool isWayBack)
    {
        var (leg, timed, flownFrom, flownUntil) = flown;
        var from = isWayBack ? timed.Link.Rx : timed.Link.Tx;
        var to = timed.Link.PartnerOf(from.Node);

        // The way back keeps a light time clear of both ends, also where another plan cuts the link short.
        int marginS = isWayBack ? timed.ShiftS : 0;
        foreach (var stretch in isWayBack ? timed.WayBack() : timed.Stretches())
        {
            var start = Instant.Later(flownFrom.PlusSeconds(marginS), leg.At(stretch.StartS));
            var end = Instant.Earlier(flownUntil.PlusSeconds(-marginS), leg.At(stretch.EndS));
            if (start >= end || stretch.ExpectedMbps == 0)
                continue;

            yield return new Contact(from.Node, to.Node, start, end, stretch.RateMbps * BitsPerMbit, timed.RangeS)
            {
                FromTerminal = from.Index,
                ToTerminal = to.Index,
                ShiftS = timed.ShiftS,
                Confidence = stretch.Confidence,
                IsUpward = isWayBack || !timed.LeadsDown,
            };
        }
    }

    private IEnumerable<FlownLink> FlownLinks()
    {
        for (int at = 0; at < legs.Count; at++)
        {
            var leg = legs[at];
            var takeovers = legs.Skip(at + 1).Select(later => later.Activation.From);
            var flownUntil = takeovers.Append(leg.End).Min();
            foreach (var timed in leg.Schedule.Links)
            {
                var start = Instant.Later(leg.At(timed.Link.StartS), leg.Activation.From);
                var end = Instant.Earlier(leg.At(timed.Link.EndS), flownUntil);
                if (start < end)
                    yield return new FlownLink(leg, timed, start, end);
            }
        }
    }

    private PointingTask TaskOf(FlownLink flown, TerminalId terminal)
    {
        var (leg, timed, start, end) = flown;
        var index = leg.Schedule.Index;
        var partnerTerminal = timed.Link.PartnerOf(terminal.Node);
        var own = index.FindNode(terminal.Node)!;
        var partner = index.FindNode(partnerTerminal.Node)!;
        var pattern = PatternOf(index.AcquisitionBetween(own, partner));
        Sight sight = own.Trajectory is { } trajectory
            ? new EphemerisSight(trajectory, partner.Trajectory!)
            : new FixedSight(timed.SightFrom(terminal));

        // A link that starts locked is searched for before the plan starts.
        int shiftS = timed.ShiftAt(terminal.Node);
        var searchStart = leg.At(timed.SearchStartS + shiftS);
        var taskStart = Instant.Earlier(start.PlusSeconds(shiftS), searchStart);
        double? centreAzimuthRad = leg.Schedule.CentreAzimuthDeg(timed, terminal) * PortableMath.RadPerDeg;
        return new PointingTask(
            (partnerTerminal.Node, partnerTerminal.Index),
            sight,
            taskStart,
            searchStart,
            end.PlusSeconds(shiftS),
            pattern,
            centreAzimuthRad
        );
    }

    private SearchPattern PatternOf(AcquisitionSpec spec)
    {
        if (_patterns.TryGetValue(spec, out var known))
            return known;

        var pattern = new SearchPattern(spec);
        _patterns[spec] = pattern;
        return pattern;
    }

    /// <summary>The part of a link that falls in the time for which its leg is flown.</summary>
    /// <param name="Start">On the sender's clock, as is the end.</param>
    private sealed record FlownLink(Leg Leg, TimedLink Timed, Instant Start, Instant End);
}
