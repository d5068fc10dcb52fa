using Fsw.Astro;
using Fsw.Ground.Explaining;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.OperatorConsole.Views;

/// <param name="Time">On the terminal's own clock.</param>
/// <param name="Force">Whether to work out what the missing link would cost.</param>
internal sealed record WhyQuestion(string Node, int Terminal, double Time, bool Force = false);

/// <param name="Causes">Why there is no link. It is empty for a link.</param>
/// <param name="Forcing">Empty unless it was asked for.</param>
internal sealed record WhyAnswer(string[] Causes, string[] Notes, bool CanForce, string[] Forcing)
{
    public static WhyAnswer Only(string note) => new([], [note], CanForce: false, []);
}

/// <summary>Explains a terminal's link or gap in the repaired schedule, as "fsw explain" does.</summary>
internal sealed class Why(IWatchedFleet watched)
{
    private const int MaxCauses = 30;

    // An explainer serves one thread at a time.
    private readonly Lock _lock = new();
    private (FleetPlan Plan, IReadOnlyList<FleetOutage> Outages, Explainer Explainer)? _kept;

    /// <summary>It may take seconds, so it has a thread of its own, and the page's polls do not wait for it.</summary>
    public Task<WhyAnswer> Answer(WhyQuestion question, CancellationToken abandoned)
    {
        return Task.Factory.StartNew(AnswerInTurn, abandoned, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        WhyAnswer AnswerInTurn()
        {
            lock (_lock)
            {
                abandoned.ThrowIfCancellationRequested();
                return Answer(question, watched.Snapshot());
            }
        }
    }

    private static int SecondsInto(FleetPlan plan, Instant time) =>
        (int)Math.Clamp(time.SecondsSince(plan.Start), 0, PlanLimits.HorizonS);

    private WhyAnswer Answer(WhyQuestion question, FleetSnapshot snapshot)
    {
        long node = NodeNumber.Parse(question.Node);
        if (snapshot.Plan is not { Repaired: { } repaired } plan)
            return WhyAnswer.Only("The console lacks the plan itself. Name its packed file as plan in the fleet file.");

        double atS = question.Time - plan.Start.ForPage();
        if (atS is < 0 or > PlanLimits.LatestS)
            return WhyAnswer.Only("That time is outside the plan in force, and no other plan is kept to explain.");

        var explainer = ExplainerOf(plan, repaired, snapshot.Outages);
        var explanation = explainer.AtTerminal(new(node, question.Terminal), (int)atS);

        // Only what is still to come can be forced.
        int nowS = SecondsInto(plan, snapshot.Now);
        var toCome = explanation.Pins.Where(pin => pin.EndS > nowS);
        Link[] pins = [.. toCome.Select(pin => pin with { StartS = Math.Max(pin.StartS, nowS) })];
        bool canForce = pins.Length > 0;

        // The page has already said what was asked about.
        bool saysMore = explanation.Causes.Count + explanation.Notes.Count > 0;
        return new(
            CausesOf(explanation),
            saysMore ? [.. explanation.Notes] : [explanation.Summary],
            canForce && !question.Force,
            canForce && question.Force ? [.. explainer.Force(pins).Sentences] : []
        );
    }

    private string[] CausesOf(Explanation explanation)
    {
        var names = watched.Fleet.Names;
        string[] all = [.. explanation.Causes.Select(Describe).Distinct()];
        return all.Length <= MaxCauses ? all : [.. all[..MaxCauses], $"and {all.Length - MaxCauses} more"];

        string Describe(Cause cause) =>
            cause.Pair is var (tx, rx)
                ? $"{names.NameOrNumber(tx)} → {names.NameOrNumber(rx)}: {cause.Text}"
                : cause.Text;
    }

    private Explainer ExplainerOf(FleetPlan plan, Schedule repaired, IReadOnlyList<FleetOutage> outages)
    {
        if (_kept is { } kept && ReferenceEquals(kept.Plan, plan) && ReferenceEquals(kept.Outages, outages))
            return kept.Explainer;

        // A plan that started when it was activated has no date of its own.
        if (repaired.Plan.Epoch is null)
            repaired = new(new(repaired.Plan with { Epoch = plan.Start }), repaired.Links.Select(timed => timed.Link));

        // The links in any other outage stay booked, and are on the timeline.
        var announced = outages.Where(outage => outage.Certainty == "announced").Select(InPlan);
        var explainer = new Explainer(repaired, watched.Fleet.Names, watched.Fleet.Network, outages: announced);
        _kept = (plan, outages, explainer);
        return explainer;

        Outage InPlan(FleetOutage outage) =>
            new(outage.Node, outage.Terminal, SecondsInto(plan, outage.Start), SecondsInto(plan, outage.End));
    }
}
