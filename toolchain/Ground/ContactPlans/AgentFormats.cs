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
        var timeBase = plan.Epoch is null ? TimeBase.Relative : TimeBase.Unix;
        AgentContact[] contacts = [.. plan.Contacts.Select(contact => ForAgent(contact, plan))];
        try
        {
            var (text, notes) = Write(contacts, timeBase, format);
            return (text, [.. notes, .. Losses(plan, format)]);
        }
        catch (InvalidDataException refusal)
        {
            throw new InvalidDataException($"{PlaceOf(refusal, contacts, plan)}: {refusal.Message}", refusal);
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

    private static AgentContact ForAgent(Contact contact, ContactPlan plan)
    {
        if (contact.RateBitsPerS is not { } bitsPerS)
        {
            throw new InvalidDataException(
                $"{contact.PlaceIn(plan.Path)}: the contact has no rate; give one with --rate-mbps"
            );
        }

        long originS = plan.Epoch?.UnixSeconds ?? 0;
        return new(contact.Tx, contact.Rx, originS + contact.StartS, originS + contact.EndS, bitsPerS, contact.RangeS)
        {
            Confidence = contact.Confidence,
        };
    }

    /// <summary>The file, and the line of the refused contact where that is known.</summary>
    private static string PlaceOf(InvalidDataException refusal, AgentContact[] contacts, ContactPlan plan)
    {
        // The writers know no lines, but every refusal starts with its contact.
        bool IsRefused(AgentContact contact) =>
            refusal.Message.StartsWith(contact.ToString(), StringComparison.Ordinal);

        int at = Array.FindIndex(contacts, IsRefused);
        return at < 0 || plan.Contacts[at].Line == 0 ? plan.Path : plan.Contacts[at].PlaceIn(plan.Path);
    }

    private static IEnumerable<string> Losses(ContactPlan plan, AgentFormat format)
    {
        if (plan.Contacts.Any(contact => !contact.LineOfSight.IsZero))
            yield return "lines of sight are left out, since the format has none";

        int withoutRange = plan.Contacts.Count(contact => contact.RangeS is null && contact.Tx != contact.Rx);
        if (withoutRange > 0)
        {
            string effect =
                format == AgentFormat.Ion ? "ION will not route over them until it has a range" : "HDTN gets 0";
            yield return $"the light time is unknown for {withoutRange} of {plan.Contacts.Count} contacts, so {effect}";
        }

        if (format == AgentFormat.Hdtn && plan.Epoch is not null)
        {
            yield return "the times are Unix times: start HDTN with --use-unix-timestamp, "
                + "or make them offsets with \"fsw convert --relative\"";
        }
    }
}
