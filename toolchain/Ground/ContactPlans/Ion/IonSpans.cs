using System.Runtime.InteropServices;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>What a "c" or "d" command applies to.</summary>
/// <param name="StartS">Null for any start, and NaN for none.</param>
internal readonly record struct IonSelection(long Tx, long Rx, double? StartS)
{
    public bool Includes(DraftContact span) => StartS is null || span.StartS == StartS;
}

/// <summary>
/// Contacts or ranges by their pair of nodes, so that a search looks only at that pair's. A file can still be made in
/// which every search is long, so the spans that are looked at are counted, and have a limit.
/// </summary>
internal sealed class IonSpans(PlanDraft draft)
{
    private const int MaxLooks = 30_000_000;

    private readonly Dictionary<(long Tx, long Rx), List<DraftContact>> _byPair = [];

    // For a pair whose spans have been put in order of start: the latest end up to each of them.
    private readonly Dictionary<(long Tx, long Rx), double[]> _latestEndsS = [];

    private long _looks;

    public void Add(DraftContact span)
    {
        ref var spans = ref CollectionsMarshal.GetValueRefOrAddDefault(_byPair, (span.Tx, span.Rx), out _);
        spans ??= [];
        spans.Add(span);
    }

    public List<DraftContact> Find(IonSelection selection)
    {
        if (!_byPair.TryGetValue((selection.Tx, selection.Rx), out var spans))
            return [];
        Count(spans.Count);
        return spans.FindAll(selection.Includes);
    }

    /// <returns>Those that it removed.</returns>
    public List<DraftContact> Remove(IonSelection selection)
    {
        var removed = Find(selection);
        if (removed.Count > 0)
            _byPair[(selection.Tx, selection.Rx)].RemoveAll(selection.Includes);
        return removed;
    }

    /// <summary>A pair's spans that share time with a contact. None may be added or removed after this.</summary>
    public List<DraftContact> Overlapping(long tx, long rx, DraftContact contact)
    {
        if (!_byPair.TryGetValue((tx, rx), out var spans))
            return [];
        if (!_latestEndsS.TryGetValue((tx, rx), out double[]? latestEndsS))
        {
            latestEndsS = SortAndFindLatestEndsS(spans);
            _latestEndsS.Add((tx, rx), latestEndsS);
        }

        List<DraftContact> overlapping = [];
        int firstAt = FirstAbove(latestEndsS, contact.StartS);
        for (int at = firstAt; at < spans.Count && spans[at].StartS < contact.EndS; at++)
        {
            Count(1);
            if (contact.StartS < spans[at].EndS)
                overlapping.Add(spans[at]);
        }

        return overlapping;
    }

    private static double[] SortAndFindLatestEndsS(List<DraftContact> spans)
    {
        spans.Sort((one, other) => one.StartS.CompareTo(other.StartS));
        double[] latestEndsS = new double[spans.Count];
        double latestS = double.NegativeInfinity;
        foreach (var (at, span) in spans.Index())
        {
            latestS = Math.Max(latestS, span.EndS);
            latestEndsS[at] = latestS;
        }

        return latestEndsS;
    }

    /// <summary>The place of the first of some rising values that is above a bound, or else their count.</summary>
    private static int FirstAbove(double[] values, double bound)
    {
        int low = 0;
        int high = values.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (values[middle] > bound)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    private void Count(int looks)
    {
        _looks += looks;
        if (_looks > MaxLooks)
        {
            const string What = "comparisons to apply its changes and ranges; give each contact once, with one range";
            throw InputLimits.Refusal($"{draft.Path}:{draft.Line}", MaxLooks, What);
        }
    }
}
