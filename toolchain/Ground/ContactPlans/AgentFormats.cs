using Fsw.BundleAgent.Formats;

namespace Fsw.Ground.ContactPlans;

public enum AgentFormat
{
    Ion,
    Hdtn,
}

/// <summary>Writes a contact plan for another bundle agent.</summary>
public static class AgentFormats
{
    /// <summary>A plan with an epoch keeps its dates, and any other has relative times.</summary>
    /// <returns>The file, and what it could not hold.</returns>
    public static (string Text, IReadOnlyList<string> Notes) Write(ContactPlan plan, AgentFormat format)
    {
        var (timeBase, originS) = plan.Epoch is { } epoch ? (TimeBase.Unix, epoch.UnixSeconds) : (TimeBase.Relative, 0);
        AgentContact Convert(Contact contact) =>
            new(
                contact.Tx,
                contact.Rx,
                originS + contact.StartS,
                originS + contact.EndS,
                contact.RateBitsPerS
                    ?? throw new InvalidDataException(
                        $"{plan.Path}:{contact.Line}: the contact has no rate; give one with --rate-mbps"
                    ),
                contact.RangeS
            )
            {
                Confidence = contact.Confidence,
            };

        AgentContact[] all = [.. plan.Contacts.Select(Convert)];
        try
        {
            var (text, notes) = Write(all, timeBase, format);
            return (text, [.. notes, .. Losses(plan, format)]);
        }
        catch (InvalidDataException error)
        {
            // The writers know no lines, but every refusal starts with its contact.
            int at = Array.FindIndex(all, contact =>
                error.Message.StartsWith(contact.ToString(), StringComparison.Ordinal)
            );
            throw new InvalidDataException(
                $"{plan.Path}{(at < 0 || plan.Contacts[at].Line == 0 ? "" : $":{plan.Contacts[at].Line}")}: {error.Message}",
                error
            );
        }
    }

    /// <inheritdoc cref="Write(ContactPlan, AgentFormat)" path="/returns"/>
    public static (string Text, IReadOnlyList<string> Notes) Write(
        IEnumerable<AgentContact> contacts,
        TimeBase timeBase,
        AgentFormat format
    )
    {
        if (format == AgentFormat.Hdtn)
        {
            var (json, notes) = HdtnPlan.Of(contacts, timeBase);
            return (json, notes);
        }

        var table = IonTable.Of(contacts, timeBase);
        return (table.Write(), table.Notes);
    }

    private static IEnumerable<string> Losses(ContactPlan plan, AgentFormat format)
    {
        if (plan.Contacts.Any(contact => !contact.LineOfSight.IsZero))
            yield return "lines of sight are left out, since the format has none";
        if (plan.Contacts.Count(contact => contact.RangeS is null && contact.Tx != contact.Rx) is > 0 and var count)
            yield return $"the light time is unknown for {count} of {plan.Contacts.Count} contacts, so {(format == AgentFormat.Ion ? "ION will not route over them until it has a range" : "HDTN gets 0")}";
        if (format == AgentFormat.Hdtn && plan.Epoch is not null)
            yield return "the times are Unix times: start HDTN with --use-unix-timestamp, or make them offsets with \"fsw convert --relative\"";
    }
}
