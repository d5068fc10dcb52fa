namespace Fsw.BundleAgent.Formats;

/// <summary>
/// Works out the ranges that ION needs for some contacts. A range implies its reverse and ranges may not overlap, so
/// both directions of a pair share one timeline. Forward is from the lower node to the higher.
/// </summary>
internal static class IonRanges
{
    /// <param name="contacts">In whole seconds.</param>
    public static List<IonRange> Of(List<AgentContact> contacts)
    {
        var known = contacts.Where(contact => contact.RangeS is not null);
        var pairs = known.GroupBy(PairOf).OrderBy(pair => pair.Key);
        List<IonRange> ranges = [];
        foreach (var pair in pairs)
        {
            var (low, high) = pair.Key;

            // Each direction takes its own contacts' light time where it has any, and the other's elsewhere.
            var forward = Timeline.Flatten(pair, contact => contact.From == low ? 1 : 0);
            var backward = Timeline.Flatten(pair, contact => contact.From == low ? 0 : 1);
            foreach (var period in Merge(forward, backward))
            {
                ranges.Add(new(low, high, period.StartS, period.EndS, period.ForwardS));
                if (period.BackwardS != period.ForwardS)
                    ranges.Add(new(high, low, period.StartS, period.EndS, period.BackwardS));
            }
        }

        return ranges;
    }

    private static (long Low, long High) PairOf(AgentContact contact) =>
        (Math.Min(contact.From, contact.To), Math.Max(contact.From, contact.To));

    /// <summary>Walks two timelines that cover the same time, and starts a period where a light time changes.</summary>
    private static List<Period> Merge(List<AgentContact> forward, List<AgentContact> backward)
    {
        List<Period> periods = [];
        int forwardAt = 0;
        int backwardAt = 0;
        while (forwardAt < forward.Count && backwardAt < backward.Count)
        {
            var one = forward[forwardAt];
            var other = backward[backwardAt];
            long startS = (long)Math.Max(one.StartS, other.StartS);
            long endS = (long)Math.Min(one.EndS, other.EndS);
            var period = new Period(startS, endS, one.WholeRangeS, other.WholeRangeS);
            if (periods.Count > 0 && period.Continues(periods[^1]))
                periods[^1] = periods[^1] with { EndS = endS };
            else
                periods.Add(period);

            if (one.EndS == endS)
                forwardAt++;
            if (other.EndS == endS)
                backwardAt++;
        }

        return periods;
    }

    /// <summary>A time in which a pair's two light times stay the same.</summary>
    private readonly record struct Period(long StartS, long EndS, long ForwardS, long BackwardS)
    {
        public bool Continues(Period earlier) =>
            earlier.EndS == StartS && earlier.ForwardS == ForwardS && earlier.BackwardS == BackwardS;
    }
}
