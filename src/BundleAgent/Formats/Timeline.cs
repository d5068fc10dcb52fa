namespace Fsw.BundleAgent.Formats;

/// <summary>Brings contacts to what both ION and HDTN need: whole seconds, and one contact at a time for each pair.</summary>
internal static class Timeline
{
    /// <summary>Rounds times inward, and gives time that contacts share to the fastest. The result is in order of pair and time.</summary>
    public static List<AgentContact> Arrange(
        IEnumerable<AgentContact> contacts,
        TimeBase timeBase,
        string agent,
        List<string> notes
    )
    {
        AgentContact[] all =
        [
            .. contacts.Select(contact =>
                Checked(
                    contact with
                    {
                        StartS = Math.Ceiling(contact.StartS),
                        EndS = Math.Floor(contact.EndS),
                    },
                    timeBase,
                    agent
                )
            ),
        ];
        Note(notes, all.Where(contact => contact.StartS >= contact.EndS), "left out, with no whole second");
        List<AgentContact> arranged = [],
            overlapping = [];
        foreach (
            var pair in all.Where(contact => contact.StartS < contact.EndS)
                .GroupBy(contact => (contact.From, contact.To))
                .OrderBy(pair => pair.Key)
        )
        {
            var pieces = Flatten(pair, contact => contact.RateBitsPerS);
            overlapping.AddRange(pair.Except(pieces));
            arranged.AddRange(pieces);
        }

        Note(notes, overlapping, $"cut, since {agent} cannot have two contacts of a pair at once");
        return arranged;
    }

    /// <summary>Cuts contacts so that none overlap. Shared time goes to the highest rank, and then to the earliest.</summary>
    public static List<AgentContact> Flatten(IEnumerable<AgentContact> contacts, Func<AgentContact, double> rank)
    {
        AgentContact[] waiting = [.. contacts.OrderBy(contact => contact.StartS)];
        double[] edgesS = [.. waiting.SelectMany(contact => new[] { contact.StartS, contact.EndS }).Distinct().Order()];
        PriorityQueue<int, (double, int)> open = new();
        List<AgentContact> pieces = [];
        for (int edge = 0, next = 0, previous = -1; edge + 1 < edgesS.Length; edge++)
        {
            for (; next < waiting.Length && waiting[next].StartS <= edgesS[edge]; next++)
                open.Enqueue(next, (-rank(waiting[next]), next));
            while (open.Count > 0 && waiting[open.Peek()].EndS <= edgesS[edge])
                open.Dequeue();
            if (open.Count == 0)
                continue;
            if (open.Peek() == previous)
                pieces[^1] = pieces[^1] with { EndS = edgesS[edge + 1] };
            else
                pieces.Add(waiting[previous = open.Peek()] with { StartS = edgesS[edge], EndS = edgesS[edge + 1] });
        }

        return pieces;
    }

    /// <summary>Adds one note for all the contacts that were changed in one way, if there are any.</summary>
    public static void Note(List<string> notes, IEnumerable<AgentContact> changed, string change)
    {
        AgentContact[] all = [.. changed];
        if (all.Length > 0)
            notes.Add($"{all[0]}{(all.Length > 1 ? $" and {all.Length - 1} more" : "")}: {change}");
    }

    // Both agents hold times in signed 32 bits.
    private static AgentContact Checked(AgentContact contact, TimeBase timeBase, string agent)
    {
        if (!(contact.StartS >= 0))
            throw new InvalidDataException($"{contact} starts before second 0, which {agent} cannot hold");
        if (!(contact.EndS <= int.MaxValue))
        {
            throw new InvalidDataException(
                $"{contact} ends after {(timeBase == TimeBase.Unix ? "2038-01-19T03:14:07Z" : $"second {int.MaxValue}")}, the last time that {agent} can hold"
            );
        }

        if (contact.RangeS is { } rangeS && !(rangeS is >= 0 and <= int.MaxValue))
            throw new InvalidDataException($"{contact} has a range of {rangeS} s, expected 0 to {int.MaxValue}");
        return contact;
    }
}
