using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Windows;
using Fsw.Ground.Views;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>
/// Why the plan has no window for a pair at some time. The orbits are asked again, so it is all one whether the window
/// was never listed or was cut when the plan was built.
/// </summary>
internal sealed class MissingWindows(Situation situation)
{
    // A window's edges are rounded inward, and a pass list may be a little off.
    private const int MaxRoundingS = 2;

    private (int UntilS, PlanClock Clock, Tracks Tracks)? _followed;

    /// <summary>Null unless the plan was held to the network file's orbits. Ephemerides take their place.</summary>
    public NetworkSky? Sky => UsesEphemerides || situation.Plan.Epoch is null ? null : situation.Network?.Sky;

    private bool UsesEphemerides => situation.Plan is { HasTrajectories: true, Sky: null };

    private Wording Words => situation.Words;

    public List<Cause> CausesIn(Node tx, Node rx, TimeRange gap)
    {
        bool arePlaced = Sky?.OrbitOf(tx.Id) is not null && Sky.OrbitOf(rx.Id) is not null;
        List<Cause> causes =
        [
            .. (arePlaced ? BySky(tx, rx, gap) : ByEphemerides(tx, rx, gap)).SelectMany(cause => cause.Within([gap])),
        ];
        foreach (var rest in gap.Without([.. causes.Select(cause => cause.Time)]))
        {
            int beside = causes.FindIndex(cause => cause.EndS == rest.StartS || cause.StartS == rest.EndS);
            if (rest.LengthS <= MaxRoundingS && beside >= 0)
                causes[beside] = causes[beside].During(TimeRange.Union([causes[beside].Time, rest])[0]);
            else
                causes.Add(Unlisted(tx, rx, rest, arePlaced));
        }

        return causes;
    }

    private Cause Unlisted(Node tx, Node rx, TimeRange time, bool arePlaced)
    {
        var plan = situation.Plan;
        if (time.StartS >= plan.HorizonS)
            return Cause.Over(time, CauseKind.NoWindow, $"the plan covers only {Words.Span(0, plan.HorizonS)}");

        bool hasNoRule = arePlaced && LinkRule.RatesOf(situation.Network!.Links, tx, rx) is null;
        if (hasNoRule && situation.Network!.Links.Count > 0 && situation.RunsOf(tx.Id, rx.Id).Length == 0)
        {
            string text = "they see each other, but no [[links]] table has this pair, so fsw windows gives it none";
            return Cause.Over(time, CauseKind.NoLinkRule, text);
        }

        string aside = arePlaced ? ", though by the orbits they see each other" : "";
        if (hasNoRule)
            aside += "; fsw windows gives one this way only for a pair in [[links]]";
        else if (Sky is not null && !arePlaced)
            aside = $", and {Words.Node(Sky.OrbitOf(tx.Id) is null ? tx.Id : rx.Id)} has no site and no orbit";
        else if (plan.Sky is not null && situation.Network is null)
            aside = " (with --network, the orbits say why)";
        return Cause.Over(time, CauseKind.NoWindow, $"the contact plan has no window{aside}");
    }

    private List<Cause> BySky(Node tx, Node rx, TimeRange gap)
    {
        var (clock, tracks) = Follow(gap);
        var geometry = new PairGeometry(Sky!, tracks, tx.Id, rx.Id);
        List<Cause> causes = [];
        foreach (var (site, partner) in new[] { (rx.Id, tx.Id), (tx.Id, rx.Id) })
        {
            if (Sky!.MaskOf(site) is not { } mask)
                continue;

            var masked = Failing(geometry.MasksAt(site));
            var underground = TimeRange.Intersection(masked, Failing([geometry.AboveHorizon(site)]));
            causes.AddRange(underground.Select(time => BelowHorizon(time, site, partner)));
            causes.AddRange(masked.SelectMany(time => BelowMask(time, site, partner, mask).Outside(underground)));
        }

        foreach (var body in geometry.BodiesBetween())
            causes.AddRange(Failing([geometry.ClearOf(body)]).Select(time => InTheWay(time, body)));

        // The limit binds only fsw windows, so a pair that could not see each other anyway is not told of it.
        double maxKm = LinkRule.RatesOf(situation.Network!.Links, tx, rx)?[^1].WithinKm ?? double.PositiveInfinity;
        if (double.IsFinite(maxKm))
        {
            string text = $"the range is over {maxKm:0.###} km, beyond the last of the pair's rates in [[links]]";
            TimeRange[] hidden = [.. causes.Select(cause => cause.Time)];
            causes.AddRange(
                Failing([geometry.Within(maxKm)])
                    .SelectMany(time => Cause.Over(time, CauseKind.Range, text).Outside(hidden))
            );
        }

        return causes;

        List<TimeRange> Failing(IEnumerable<Margin> conditions)
        {
            List<Stretch> held = [new(clock.ToSearchS(gap.StartS), clock.ToSearchS(gap.EndS))];
            foreach (var condition in conditions)
                held = condition.Narrow(held);
            return [.. gap.Without(held.Select(each => new TimeRange(ToPlanS(each.StartS), ToPlanS(each.EndS))))];
        }

        int ToPlanS(double searchS) => (int)Math.Round(clock.ToPlanS(searchS));
    }

    /// <summary>
    /// The orbits are sampled once for the whole plan, and again for a question that goes past its end.
    /// </summary>
    private (PlanClock, Tracks) Follow(TimeRange gap)
    {
        if (_followed is not { } known || gap.EndS > known.UntilS)
        {
            int untilS = Math.Max(gap.EndS, situation.Plan.HorizonS);
            var epoch = situation.Plan.Epoch!.Value;
            var clock = new PlanClock(epoch, epoch.PlusSeconds(untilS));
            known = (untilS, clock, new(Sky!, clock.Start, clock.End - clock.Start));
            _followed = known;
        }

        return (known.Clock, known.Tracks);
    }

    private IEnumerable<Cause> ByEphemerides(Node tx, Node rx, TimeRange gap)
    {
        var plan = situation.Plan;
        if (!UsesEphemerides || tx.Trajectory is null || rx.Trajectory is null)
            yield break;

        int endS = Math.Min(gap.EndS, plan.HorizonS);
        if (gap.StartS >= endS)
            yield break;

        var nearest = situation
            .RunsOf(tx.Id, rx.Id)
            .SelectMany(run => run.Windows)
            .OrderBy(each => Math.Abs(each.StartS - gap.StartS));
        var asked = new Window(tx.Id, rx.Id, gap.StartS, endS, nearest.FirstOrDefault().RangeS, default);
        foreach (var view in new PlanetViews(plan).Of(asked))
        {
            var (node, partner) = view.Key.Node == tx.Id ? (tx, rx) : (rx, tx);
            var body = node.Trajectory!.Planet == Planet.Earth ? Body.Earth : Body.Mars;
            var clear = ClearWindows.Of(plan with { Windows = [asked] }, _ => [view], _ => { }).Windows;
            var clearTimes = clear.Select(part => new TimeRange(part.StartS, part.EndS));
            bool isStation = node.Attitude == AttitudeLaw.Ground;
            foreach (var time in new TimeRange(gap.StartS, endS).Without(clearTimes))
                yield return isStation ? BelowHorizon(time, node.Id, partner.Id, body) : InTheWay(time, body);
        }
    }

    private static Cause InTheWay(TimeRange time, Body body) =>
        Cause.Over(time, body == Body.Sun ? CauseKind.Sun : CauseKind.Body, $"{Bodies.NameOf(body)} is in the way");

    private Cause BelowHorizon(TimeRange time, long site, long partner, Body body = Body.Earth)
    {
        string text =
            $"{Bodies.NameOf(body)} is in the way: {Words.Node(partner)} is below the horizon at {Words.Node(site)}";
        return Cause.Over(time, CauseKind.Body, text) with { Node = site };
    }

    private Cause BelowMask(TimeRange time, long site, long partner, ElevationMask mask)
    {
        string limit =
            mask.HighestDeg > mask.LowestDeg ? $"{mask.LowestDeg}° to {mask.HighestDeg}°" : $"{mask.LowestDeg}°";
        string text = $"{Words.Node(partner)} is below the elevation mask at {Words.Node(site)}, which is {limit}";
        return Cause.Over(time, CauseKind.Mask, text) with { Node = site };
    }
}
