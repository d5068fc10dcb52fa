using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>
/// Answers questions about one schedule. Times are seconds of its plan. It keeps what it has worked out, so keep it for
/// as long as the schedule stands, and use it from one thread at a time.
/// </summary>
public sealed class Explainer
{
    // Finding a burst's path takes a search.
    private const int MaxBurstsInSurvey = 40;

    private readonly Situation _situation;
    private readonly PairCauses _pairs;
    private readonly PairAnswers _answers;

    /// <param name="network">With it, its orbits explain missing windows, and nodes with no window are known.</param>
    /// <param name="contacts">With them, windows that the plan has left out are known.</param>
    /// <param name="outages">Any that the plan lacks. What the schedule has booked in them counts as lost.</param>
    public Explainer(
        Schedule schedule,
        NodeNames names,
        Network? network = null,
        ContactPlan? contacts = null,
        IEnumerable<Outage>? outages = null
    )
    {
        _situation = new(WithOutages(schedule, outages ?? []), names, network);
        _pairs = new(_situation);
        _answers = new(_situation, _pairs, contacts?.Contacts ?? []);
    }

    public Schedule Schedule => _situation.Schedule;

    /// <summary>In the order of their numbers, which count from 1.</summary>
    public IReadOnlyList<Burst> Bursts => _situation.Bursts.All;

    internal Situation Situation => _situation;

    /// <summary>Schedules a plan as a spacecraft would. It takes up to some seconds.</summary>
    public static Schedule Solve(Plan plan) => PackedFile.Solve(PlanFormat.ForFormat(plan, PlanFormat.OldestFor(plan)));

    public bool Knows(long node) => _situation.FindNode(node) is not null;

    /// <summary>The link that holds a terminal at a time on its own clock, or else why it is idle then.</summary>
    /// <exception cref="InvalidDataException">There is no such terminal.</exception>
    public Explanation AtTerminal(TerminalId terminal, int atS)
    {
        if (terminal.Index < 0 || terminal.Index >= Find(terminal.Node).Terminals)
            throw new InvalidDataException($"{_situation.Words.Node(terminal.Node)} has no terminal {terminal.Index}");
        return _answers.OfTerminal(terminal, Math.Max(0, atS));
    }

    /// <summary>Each of a node's terminals at a time on its own clock.</summary>
    public IReadOnlyList<Explanation> AtNode(long node, int atS) =>
        [.. Enumerable.Range(0, Find(node).Terminals).Select(index => AtTerminal(new(node, index), atS))];

    /// <summary>A node's links, and why it has no more, over the whole plan or a part of it.</summary>
    public Explanation OfNode(long node, int? startS = null, int? endS = null) =>
        _answers.OfNode(Find(node).Id, startS, endS);

    /// <summary>A pair's link at a time on the sender's clock, or else why its window then has none.</summary>
    public Explanation AtPair(long tx, long rx, int atS) => _answers.AtPair(Find(tx).Id, Find(rx).Id, atS);

    /// <summary>A pair's links, and why it has no more, over the whole plan or a part of it.</summary>
    public Explanation OfPair(long tx, long rx, int? startS = null, int? endS = null) =>
        _answers.OfPair(Find(tx).Id, Find(rx).Id, startS, endS);

    /// <param name="number">Counted from 1.</param>
    public Explanation OfBurst(int number) => new BurstCauses(_situation, _pairs, Bursts[number - 1]).Explain();

    /// <summary>Every node that has no link with lock, and every burst that is not on time.</summary>
    public IEnumerable<Explanation> Survey()
    {
        var served = Schedule
            .Links.Where(timed => timed.EffectiveS > 0)
            .SelectMany(timed => new[] { timed.Link.Tx.Node, timed.Link.Rx.Node });
        foreach (long node in _answers.KnownNodes().Except(served))
            yield return OfNode(node);

        var missed = Bursts.Where(burst => _situation.Bursts.FateOf(burst) is not { IsOnTime: true });
        foreach (var (place, burst) in missed.Index())
        {
            var causes = new BurstCauses(_situation, _pairs, burst);
            yield return place < MaxBurstsInSurvey
                ? causes.Explain()
                : causes.Outline() with
                {
                    Notes = [$"--burst {_situation.Bursts.NumberOf(burst)} says why."],
                };
        }
    }

    /// <summary>What it costs to pin some links, such as an explanation's.</summary>
    /// <param name="solve">With one, such as <see cref="Solve"/>, the pinned plan is also scheduled afresh.</param>
    /// <exception cref="InvalidDataException">The pins cannot be flown.</exception>
    public Forcing Force(IReadOnlyList<Link> pins, Func<Plan, Schedule>? solve = null) =>
        new Forcer(_situation).Force(pins, solve);

    private static Schedule WithOutages(Schedule schedule, IEnumerable<Outage> outages)
    {
        Outage[] added = [.. outages.Where(outage => outage.StartS < outage.EndS && IsOfPlan(outage))];
        if (added.Length == 0)
            return schedule;

        var plan = schedule.Plan with { Outages = [.. schedule.Plan.Outages, .. added] };
        return new(new(plan), schedule.Cut(schedule.Within(added)).PlainLinks());

        bool IsOfPlan(Outage outage) => (outage.Terminal ?? 0) < schedule.Index.FindNode(outage.Node)?.Terminals;
    }

    private Node Find(long id) =>
        _situation.FindNode(id) ?? throw new InvalidDataException($"{_situation.Words.Node(id)} is not in the plan");
}
