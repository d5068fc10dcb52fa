using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Views;

/// <summary>
/// Holds a pass list to the orbits that came with it, and takes out the time in which there is no view.
/// </summary>
internal static class ClearWindows
{
    // A pass list has whole seconds, and may come from other software. So little at an edge is no disagreement.
    private const int MaxRoundingS = 2;

    /// <param name="note">It is told of the first window that loses time, and of how many do.</param>
    public static Plan Of(Plan plan, Func<Window, IEnumerable<View>> viewsOf, Action<string> note)
    {
        var needs = plan.Windows.SelectMany(window => viewsOf(window).Select(view => (window, view)));
        var needsByKey = needs.ToLookup(need => need.view.Key);
        var findHidden = ProgressBar.Counting(
            needsByKey.Count,
            (IEnumerable<(Window Window, View View)> same) =>
                FindHidden(same.First().View, same.Select(need => TimeOf(need.Window, need.View))),
            "Checking views"
        );
        var hiddenByKey = needsByKey.AsParallel().ToDictionary(same => same.Key, same => findHidden(same));

        List<Window> clear = [];
        List<string> losses = [];
        foreach (var window in plan.Windows)
        {
            Hidden[] hidden = [.. viewsOf(window).SelectMany(view => Within(window, view, hiddenByKey[view.Key]))];
            Window[] parts = [.. PartsOutside(window, hidden)];
            clear.AddRange(parts);
            if (hidden.Length > 0)
                losses.Add(Describe(window, parts, hidden));
        }

        if (losses.Count == 0)
            return plan;

        note(losses.Count > 1 ? $"{losses[0]} (and {losses.Count - 1} more windows lose time)" : losses[0]);
        return plan with { Windows = clear };
    }

    private static TimeRange TimeOf(Window window, View view) =>
        new(window.StartS + view.ShiftS, window.EndS + view.ShiftS);

    private static List<TimeRange> FindHidden(View view, IEnumerable<TimeRange> needed) =>
        [.. TimeRange.Union(needed).SelectMany(range => FindHidden(view, range)).Where(IsMoreThanRounding)];

    private static bool IsMoreThanRounding(TimeRange range) => range.EndS - range.StartS > MaxRoundingS;

    private static IEnumerable<TimeRange> FindHidden(View view, TimeRange range)
    {
        bool isHidden = view.ObstructionAt(range.StartS) is not null;
        int sinceS = range.StartS;
        for (int timeS = range.StartS; timeS < range.EndS; timeS += view.StepS)
        {
            int nextS = Math.Min(range.EndS, timeS + view.StepS);
            if (view.ObstructionAt(nextS) is not null == isHidden)
                continue;

            int changedS = FirstChangedS(view, timeS, nextS, isHidden);
            if (isHidden)
                yield return new(sinceS, changedS);

            // What is hidden starts in the second before the first at which it is.
            sinceS = changedS - 1;
            isHidden = !isHidden;
        }

        if (isHidden)
            yield return new(sinceS, range.EndS);
    }

    private static int FirstChangedS(View view, int sameS, int changedS, bool wasHidden)
    {
        while (changedS - sameS > 1)
        {
            int middleS = sameS + ((changedS - sameS) / 2);
            bool isHidden = view.ObstructionAt(middleS) is not null;
            if (isHidden == wasHidden)
                sameS = middleS;
            else
                changedS = middleS;
        }

        return changedS;
    }

    /// <summary>The hidden times that fall in a window, on its sender's clock.</summary>
    private static IEnumerable<Hidden> Within(Window window, View view, List<TimeRange> hidden) =>
        TimeRange
            .Intersection([TimeOf(window, view)], hidden)
            .Select(range => new Hidden(new(range.StartS - view.ShiftS, range.EndS - view.ShiftS), view));

    private static IEnumerable<Window> PartsOutside(Window window, Hidden[] hidden) =>
        new TimeRange(window.StartS, window.EndS)
            .Without(hidden.Select(each => each.Time))
            .Select(part => window with { StartS = part.StartS, EndS = part.EndS });

    private static string Describe(Window window, Window[] parts, Hidden[] hidden)
    {
        var (time, view) = hidden.MaxBy(each => each.Time.LengthS)!;
        int middleS = time.StartS + ((time.LengthS + 1) / 2);
        string cause = view.ObstructionAt(middleS + view.ShiftS) ?? "the view is blocked";
        int lostS = window.EndS - window.StartS - parts.Sum(part => part.EndS - part.StartS);
        string fate = parts.Length == 0 ? "is left out" : $"loses {lostS} s";
        return $"the {window} {fate}: by the orbits, {cause} at second {middleS}";
    }

    private sealed record Hidden(TimeRange Time, View View);
}
