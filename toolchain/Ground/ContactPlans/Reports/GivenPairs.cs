namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>
/// Deals out the operator's pairs to the tables that name no nodes, through all of a plan's files. One pair serves them
/// all, and several go one to each.
/// </summary>
internal sealed class GivenPairs(IReadOnlyList<(string From, string To)> pairs)
{
    private int _tables;

    /// <summary>The pair of the next such table, or null if none is given.</summary>
    public (string From, string To)? Next(PlanDraft draft)
    {
        if (pairs.Count == 0)
            return null;
        _tables++;
        if (pairs.Count == 1 && _tables > 1)
            draft.Note("this table is taken for the same pair as the one before; --pair can be given once for each");
        return pairs[Math.Min(_tables, pairs.Count) - 1];
    }

    public void CheckAllAreDealt(string planPath)
    {
        if (pairs.Count <= 1 || _tables == pairs.Count)
            return;
        throw new InvalidDataException(
            $"{planPath}: --pair is given {pairs.Count} times, expected once, "
                + $"or once for each of the {_tables} tables that have rows and name no nodes"
        );
    }
}
