namespace Fsw.Ground.Fleets.Watching;

/// <summary>One node in a snapshot.</summary>
/// <param name="Status">Its last answer, however old, or null if it has given none.</param>
/// <param name="AgeS">How long ago that answer came. The light time comes on top.</param>
/// <param name="IsStale">Whether an answer is overdue.</param>
/// <param name="Trouble">Why the last poll failed, or null if it did not.</param>
/// <param name="Marks">How it differs from the rest of the fleet, such as "another plan".</param>
/// <param name="ForecastTbit">What the repaired schedule has it hold, or null where the plan does not say.</param>
public sealed record NodeView(
    FleetNode Node,
    NodeStatus? Status,
    double? AgeS,
    bool IsStale,
    string? Trouble,
    IReadOnlyList<string> Marks,
    double? ForecastTbit
)
{
    internal const string Silent = "silent";

    /// <summary>The mark of a node whose answer is overdue, or has not yet come.</summary>
    internal static string MarkOf(Exception? failure, bool hasAnswered)
    {
        if (failure is WrongNodeException)
            return "wrong node";
        return failure is null && !hasAnswered ? "not yet heard" : Silent;
    }

    /// <summary>Marks the nodes that differ from the fleet, in which stale ones count only if all are stale.</summary>
    internal static (FleetConsensus Consensus, NodeView[] Views) Compare(NodeView[] views)
    {
        NodeView[] known = [.. views.Where(view => view.Status is not null)];
        var counted = known.All(view => view.IsStale) ? known : known.Where(view => !view.IsStale);
        var consensus = new FleetConsensus([.. counted.Select(view => view.Heard())]);
        return (consensus, [.. views.Select(Marked)]);

        NodeView Marked(NodeView view) =>
            view.Status is null ? view : view with { Marks = [.. view.Marks, .. consensus.MarksOf(view.Heard())] };
    }

    private Heard Heard() => new(Node, Status!, AgeS ?? 0);
}
