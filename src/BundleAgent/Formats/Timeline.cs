namespace Fsw.BundleAgent.Formats;

/// <summary>
/// Brings contacts to what both ION and HDTN need: whole seconds, and one contact at a time for each pair.
/// </summary>
internal static class Timeline
{
    // Both agents hold times in signed 32 bits.
    private const int MaxS = int.MaxValue;

    /// <summary>
    /// Rounds times inward, and gives time that contacts share to the fastest. The result is in order of pair and time.
    /// </summary>
    public static List<AgentContact> Arrange(
        IEnumerable<AgentContact> contacts,
        TimeBase timeBase,
        string agent,
        List<string> notes
    )
    {
        List<AgentContact> lasting = [];
        List<AgentContact> empty = [];
        foreach (var given in contacts)
        {
            var contact = given with { StartS = Math.Ceiling(given.StartS), EndS = Math.Floor(given.EndS) };
            CheckTimes(contact, timeBase, agent);
            if (contact.StartS < contact.EndS)
                lasting.Add(contact);
            else
                empty.Add(contact);
        }

        Note(notes, empty, "left out, with no whole second");

        var pairs = lasting.GroupBy(contact => (contact.From, contact.To)).OrderBy(pair => pair.Key);
        List<AgentContact> arranged = [];
        List<AgentContact> overlapping = [];
        foreach (var pair in pairs)
        {
            var pieces = Flatten(pair, contact => contact.RateBitsPerS);
            overlapping.AddRange(pair.Except(pieces));
            arranged.AddRange(pieces);
        }

        Note(notes, overlapping, $"cut, since {agent} cannot have two contacts of a pair at once");
        return arranged;
    }

    /// <summary>
    /// Cuts contacts so that none overlap. Shared time goes to the highest rank, and then to the earliest.
    /// </summary>
    public static List<AgentContact> Flatten(IEnumerable<AgentContact> contacts, Func<AgentContact, double> rank)
    {
        AgentContact[] byStart = [.. contacts.OrderBy(contact => contact.StartS)];
        var timesS = byStart.SelectMany(contact => new[] { contact.StartS, contact.EndS });
        double[] edgesS = [.. timesS.Distinct().Order()];

        // The indices of the contacts that have started, with the winner first.
        PriorityQueue<int, (double, int)> started = new();
        int nextToStart = 0;
        int lastWinner = -1;
        List<AgentContact> pieces = [];
        for (int edge = 0; edge + 1 < edgesS.Length; edge++)
        {
            double startS = edgesS[edge];
            double endS = edgesS[edge + 1];
            while (nextToStart < byStart.Length && byStart[nextToStart].StartS <= startS)
            {
                started.Enqueue(nextToStart, (-rank(byStart[nextToStart]), nextToStart));
                nextToStart++;
            }

            while (started.Count > 0 && byStart[started.Peek()].EndS <= startS)
                started.Dequeue();
            if (started.Count == 0)
                continue;

            int winner = started.Peek();
            if (winner == lastWinner)
                pieces[^1] = pieces[^1] with { EndS = endS };
            else
                pieces.Add(byStart[winner] with { StartS = startS, EndS = endS });
            lastWinner = winner;
        }

        return pieces;
    }

    /// <summary>Adds one note for all the contacts that were changed in one way, if there are any.</summary>
    public static void Note(List<string> notes, IEnumerable<AgentContact> changed, string change)
    {
        AgentContact[] all = [.. changed];
        if (all.Length == 0)
            return;
        string others = all.Length > 1 ? $" and {all.Length - 1} more" : "";
        notes.Add($"{all[0]}{others}: {change}");
    }

    // Each test is put so that NaN fails it.
    private static void CheckTimes(AgentContact contact, TimeBase timeBase, string agent)
    {
        bool startFits = contact.StartS >= 0;
        if (!startFits)
            throw new InvalidDataException($"{contact} starts before second 0, which {agent} cannot hold");

        bool endFits = contact.EndS <= MaxS;
        if (!endFits)
        {
            string lastTime = timeBase == TimeBase.Unix ? "2038-01-19T03:14:07Z" : $"second {MaxS}";
            throw new InvalidDataException($"{contact} ends after {lastTime}, the last time that {agent} can hold");
        }

        bool rangeFits = contact.RangeS is null or (>= 0 and <= MaxS);
        if (!rangeFits)
            throw new InvalidDataException($"{contact} has a range of {contact.RangeS} s, expected 0 to {MaxS}");
    }
}
