using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Formats;

namespace Fsw.BundleAgent.Feeds;

/// <summary>Brings another agent's contact table in line with the schedule.</summary>
public static class ContactFeeds
{
    // ION removes a contact when it ends, which must not happen between feeding it and reading it back.
    private const int EndingS = 5;

    /// <summary>Gives ION the differences, and reads its table back, because it drops lines silently. Says how many commands that took.</summary>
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
        var wanted = IonListing.Of(IonTable.Of(contacts.Select(contact => From(contact, default)), TimeBase.Unix));
        List<string> Changes(string output)
        {
            long afterS = clock().UnixSeconds + EndingS;
            return IonListing.Parse(output).Managed(afterS, keptNodes).ChangesTo(wanted.Managed(afterS, keptNodes));
        }

        var changes = Changes(ionadmin(IonListing.Commands));
        if (changes.Count == 0)
            return 0;
        string output = ionadmin(string.Concat(changes.Select(line => line + "\n")) + IonListing.Commands);
        if (Changes(output) is not [var first, ..] left)
            return changes.Count;
        string words = output
            .Split('\n')
            .Select(line => line.Trim(':', ' '))
            .FirstOrDefault(line => line != "" && !line.StartsWith("From ", StringComparison.Ordinal))
            ?? "nothing";
        throw new InvalidDataException(
            $"ION has not taken {left.Count} of {changes.Count} commands, the first being \"{first}\"; ionadmin said {words}"
        );
    }

    /// <summary>What is left of the schedule, as HDTN's plan.</summary>
    /// <param name="timeBase">Relative times count from now, so HDTN must load them at once.</param>
    public static string ForHdtn(IReadOnlyList<Contact> contacts, TimeBase timeBase, Instant now) =>
        HdtnPlan
            .Of(
                contacts
                    .Where(contact => contact.End > now)
                    .Select(contact =>
                        timeBase == TimeBase.Unix
                            ? From(contact, default)
                            : From(contact with { Start = Instant.Later(contact.Start, now) }, now)
                    ),
                timeBase
            )
            .Json;

    private static AgentContact From(Contact contact, Instant origin) =>
        new(
            contact.From,
            contact.To,
            contact.Start.SecondsSince(origin),
            contact.End.SecondsSince(origin),
            contact.RateBitsPerS,
            contact.RangeS
        );
}
