namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>A whole table can settle the order of dates or the decimal mark, where one cell cannot.</summary>
internal static class Convention
{
    /// <summary>The one choice that reads every cell which any choice reads. Null if several do, or none.</summary>
    public static T? Infer<T>(IEnumerable<string> cells, Func<string, T, bool> reads)
        where T : struct, Enum
    {
        T[] choices = Enum.GetValues<T>();
        T[] fitting = choices;
        foreach (string cell in cells)
        {
            T[] fittingCell = [.. choices.Where(choice => reads(cell, choice))];
            if (fittingCell.Length > 0)
                fitting = [.. fitting.Intersect(fittingCell)];
        }

        return fitting.Length == 1 ? fitting[0] : null;
    }
}
