using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>Why does one node not send to another over some time, on the sender's clock?</summary>
internal sealed record PairQuestion(long Tx, long Rx, TimeRange Time)
{
    /// <summary>Only causes that hold at some moment of this are wanted. They keep their whole spans.</summary>
    public TimeRange Focus { get; init; } = Time;

    /// <summary>If set, its node is to use no other terminal.</summary>
    public TerminalId? Terminal { get; init; }

    public bool Allows(TerminalTimes terminal) =>
        Terminal is not { } only || only.Node != terminal.Id.Node || only == terminal.Id;
}

/// <summary>Gives every second in which a pair has no link the causes that hold in it.</summary>
internal sealed class PairCauses(Situation situation)
{
    public MissingWindows Missing { get; } = new(situation);

    /// <summary>In time order.</summary>
    public List<Cause> Of(PairQuestion question)
    {
        var tx = situation.FindNode(question.Tx)!;
        var rx = situation.FindNode(question.Rx)!;
        var causes = Forbidden(tx, rx, question.Time) is { } forbidden
            ? [forbidden]
            : InAndOutOfWindows(tx, rx, question);

        var joined =
            from alike in causes.GroupBy(cause => cause.During(default))
            from time in TimeRange.Union(alike.Select(cause => cause.Time))
            where time.Overlaps(question.Focus)
            select alike.Key.During(time) with
            {
                Pair = (tx.Id, rx.Id),
            };
        return [.. joined.OrderBy(cause => cause.StartS).ThenBy(cause => cause.Kind)];
    }

    /// <summary>Those in the time of a link that the schedule does not have.</summary>
    public List<Cause> Along(Link link) => Of(new(link.Tx.Node, link.Rx.Node, new(link.StartS, link.EndS)));

    private static string RoleOf(Node node) =>
        node.Role == NodeRole.Ground ? "station" : $"{node.Role}".ToLowerInvariant();

    private Cause? Forbidden(Node tx, Node rx, TimeRange time)
    {
        var plan = situation.Plan;
        if (plan.AllowsLinks(tx, rx))
            return null;

        if (!(plan with { Model = PlanModel.Traffic }).AllowsLinks(tx, rx))
            return Cause.Over(time, CauseKind.Roles, $"both are {RoleOf(tx)}s, and no model links two of those");

        string text = $"the paper's model has no link from a {RoleOf(tx)} to a {RoleOf(rx)}; model = \"traffic\" has";
        return Cause.Over(time, CauseKind.Model, text);
    }

    private IEnumerable<Cause> InAndOutOfWindows(Node tx, Node rx, PairQuestion question)
    {
        var runs = situation.RunsOf(tx.Id, rx.Id);
        var gaps = question.Time.Without(runs.Select(run => run.Time)).Where(question.Focus.Overlaps);
        var asked = runs.Where(run => run.Time.Overlaps(question.Focus));
        return gaps.SelectMany(gap => Missing.CausesIn(tx, rx, gap))
            .Concat(asked.SelectMany(run => RunCauses.Of(situation, run, question)));
    }
}
