using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Formats;

namespace Fsw.BundleAgent.Feeds;

/// <summary>Brings another agent's contact table in line with the schedule.</summary>
public static class ContactFeeds
{
    // A contact that ends this soon is left alone. ION removes a contact when it ends, which must not happen between
    // feeding it and reading it back.
    private const int EndingS = 5;

    // ION lists a confidence with so many, and what it lists must equal what it was given.
    private const int ListedDecimals = 6;

    /// <summary>
    /// Gives ION the differences, and reads its table back, because it drops lines silently. Says how many commands
    /// that took.
    /// </summary>
    /// <param name="ionadmin">Runs ionadmin on some commands, and gives its output.</param>
    /// <param name="clock">ION's clock.</param>
    /// <exception cref="InvalidDataException">ION cannot hold the schedule, or its table still differs.</exception>
    public static int FeedIon(
        IReadOnlyList<Contact> contacts,
        IReadOnlyCollection<long> keptNodes,
        Func<string, string> ionadmin,
        Func<Instant> clock
    )
    {
        var table = IonTable.Of(contacts.Select(InUnixTime), TimeBase.Unix);
        var wanted = IonListing.Of(table);

        string outputBefore = ionadmin(IonListing.Commands);
        var changes = Changes(outputBefore, wanted, keptNodes, clock());
        if (changes.Count == 0)
            return 0;

        string commands = string.Concat(changes.Select(line => line + "\n"));
        string outputAfter = ionadmin(commands + IonListing.Commands);
        var left = Changes(outputAfter, wanted, keptNodes, clock());
        if (left.Count > 0)
        {
            throw new InvalidDataException(
                $"ION has not taken {left.Count} of {changes.Count} commands, the first being \"{left[0]}\"; "
                    + $"ionadmin said {FirstRemark(outputAfter)}"
            );
        }

        return changes.Count;
    }

    /// <summary>What is left of the schedule, as HDTN's plan.</summary>
    /// <param name="timeBase">Relative times count from now, so HDTN must load them at once.</param>
    public static string ForHdtn(IReadOnlyList<Contact> contacts, TimeBase timeBase, Instant now)
    {
        var left = contacts.Where(contact => contact.End > now);
        var timed = left.Select(contact => timeBase == TimeBase.Unix ? InUnixTime(contact) : FromNow(contact, now));
        return HdtnPlan.Of(timed, timeBase).Json;
    }

    private static List<string> Changes(
        string ionadminOutput,
        IonListing wanted,
        IReadOnlyCollection<long> keptNodes,
        Instant now
    )
    {
        long afterS = now.UnixSeconds + EndingS;
        var listed = IonListing.Parse(ionadminOutput).Managed(afterS, keptNodes);
        return listed.ChangesTo(wanted.Managed(afterS, keptNodes));
    }

    /// <summary>The first line that is neither a prompt nor a part of the table.</summary>
    private static string FirstRemark(string ionadminOutput)
    {
        foreach (string line in ionadminOutput.Split('\n'))
        {
            string words = line.Trim(':', ' ');
            if (words != "" && !words.StartsWith("From ", StringComparison.Ordinal))
                return words;
        }

        return "nothing";
    }

    private static AgentContact InUnixTime(Contact contact) => CountedFrom(contact, origin: default);

    private static AgentContact FromNow(Contact contact, Instant now)
    {
        var rest = contact with { Start = Instant.Later(contact.Start, now) };
        return CountedFrom(rest, now);
    }

    private static AgentContact CountedFrom(Contact contact, Instant origin)
    {
        double startS = contact.Start.SecondsSince(origin);
        double endS = contact.End.SecondsSince(origin);
        return new(contact.From, contact.To, startS, endS, contact.RateBitsPerS, contact.RangeS)
        {
            Confidence = Math.Round(contact.Confidence, ListedDecimals),
        };
    }
}
