using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.BundleAgent.Contacts;
using Fsw.Daemon.Storage;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Plans;

/// <summary>An activated plan's schedule, placed in time.</summary>
public sealed record Leg(Activation Activation, Schedule Schedule)
{
    public Instant End => At(Schedule.Plan.HorizonS);

    public Instant At(double planS) => Activation.Epoch.PlusSeconds(planS);
}

/// <summary>The activated schedules, each cut off where a later one takes over, as contacts and as pointing tasks.</summary>
public sealed class Itinerary(IReadOnlyList<Leg> legs)
{
    private readonly Dictionary<AcquisitionSpec, SearchPattern> _patterns = [];

    public IReadOnlyList<Leg> Legs => legs;

    /// <summary>Before any plan has taken over, the first that will.</summary>
    public Leg? InForce(Instant now)
    {
        Leg? first = null;
        for (int at = legs.Count - 1; at >= 0; at--)
        {
            if (legs[at].Activation.From <= now)
                return legs[at];
            if (first is null || legs[at].Activation.From < first.Activation.From)
                first = legs[at];
        }

        return first;
    }

    /// <summary>The whole network's.</summary>
    public IEnumerable<Contact> Contacts() =>
        from flown in Flown()
        let link = flown.Timed.Link
        let start = Instant.Later(flown.Start, flown.Leg.At(flown.Timed.DataStartS))
        where start < flown.End
        select new Contact(link.Tx.Node, link.Rx.Node, start, flown.End, flown.Timed.RateMbps * 1e6, flown.Timed.RangeS)
        {
            FromTerminal = link.Tx.Index,
            ToTerminal = link.Rx.Index,
            ShiftS = flown.Timed.ShiftS,
        };

    public PointingTask[] Tasks(TerminalId terminal) =>
        [
            .. Flown()
                .Where(flown => flown.Timed.Link.Tx == terminal || flown.Timed.Link.Rx == terminal)
                .Select(flown => TaskOf(flown, terminal))
                .OrderBy(task => task.End),
        ];

    private IEnumerable<FlownLink> Flown()
    {
        for (int at = 0; at < legs.Count; at++)
        {
            var leg = legs[at];
            var until = legs.Skip(at + 1).Select(later => later.Activation.From).Append(leg.End).Min();
            foreach (var timed in leg.Schedule.Links)
            {
                var flown = new FlownLink(
                    leg,
                    timed,
                    Instant.Later(leg.At(timed.Link.StartS), leg.Activation.From),
                    Instant.Earlier(leg.At(timed.Link.EndS), until)
                );
                if (flown.Start < flown.End)
                    yield return flown;
            }
        }
    }

    private PointingTask TaskOf(FlownLink flown, TerminalId terminal)
    {
        var (leg, timed, start, end) = flown;
        var other = timed.Link.PartnerOf(terminal.Node);
        Node own = leg.Schedule.Index.FindNode(terminal.Node)!,
            partner = leg.Schedule.Index.FindNode(other.Node)!;
        var spec = leg.Schedule.Index.AcquisitionBetween(own, partner);
        if (!_patterns.TryGetValue(spec, out var pattern))
            _patterns[spec] = pattern = new(spec);
        Sight sight = own.Trajectory is { } trajectory
            ? new EphemerisSight(trajectory, partner.Trajectory!)
            : new FixedSight(timed.SightFrom(terminal));

        // A link that starts locked is searched for before the plan starts.
        int shiftS = timed.ShiftAt(terminal.Node);
        var searchStart = leg.At(timed.SearchStartS + shiftS);
        return new(
            (other.Node, other.Index),
            sight,
            Instant.Earlier(start.PlusSeconds(shiftS), searchStart),
            searchStart,
            end.PlusSeconds(shiftS),
            pattern,
            leg.Schedule.CentreAzimuthDeg(timed, terminal) * PortableMath.RadPerDeg
        );
    }

    /// <param name="Start">On the sender's clock, as is the end.</param>
    private sealed record FlownLink(Leg Leg, TimedLink Timed, Instant Start, Instant End);
}
