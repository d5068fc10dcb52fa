namespace Fsw.Ground.ContactPlans;

/// <summary>
/// Exports of overlapping days give one pass twice, whole or cut at the day's edge, and so do two sensors of one node.
/// Such contacts become one. Those that one file lists with a direction stay as it has them.
/// </summary>
internal static class RepeatedContacts
{
    // The two parts of a cut pass give slightly different ranges.
    private const double RangeToleranceS = 1;

    public static ContactPlan Joined(ContactPlan plan)
    {
        if (!plan.Contacts.Any(contact => contact.HasNoDirection || contact.Path is not null))
            return plan;

        Contact?[] contacts = [.. plan.Contacts];
        List<Contact> repeats = [];
        foreach (var alike in plan.Contacts.Index().GroupBy(item => KindOf(item.Item)))
        {
            int? keptAt = null;
            foreach (var (at, contact) in alike.OrderBy(item => item.Item.StartS))
            {
                var kept = keptAt is null ? null : contacts[keptAt.Value];
                if (kept is null || !Repeats(contact, kept))
                {
                    keptAt = kept?.EndS > contact.EndS ? keptAt : at;
                    continue;
                }

                contacts[keptAt!.Value] = Union(kept, contact);
                contacts[at] = null;
                repeats.Add(contact);
            }
        }

        if (repeats is not [var first, ..])
            return plan;
        const string Message = "the contact overlaps one like it, and the two are joined";
        return plan with
        {
            Contacts = [.. contacts.OfType<Contact>()],
            Notes = [.. plan.Notes, LineNote.Of(first.Path ?? plan.Path, first.Line, Message, repeats.Count)],
        };
    }

    /// <summary>All that two contacts must share to be one.</summary>
    private static Contact KindOf(Contact contact) =>
        contact with
        {
            StartS = 0,
            EndS = 0,
            Line = 0,
            Path = null,
            RangeS = null,
            HasNoDirection = false,
        };

    private static bool Repeats(Contact later, Contact earlier)
    {
        bool mayRepeat = later.Path != earlier.Path || (later.HasNoDirection && earlier.HasNoDirection);
        bool rangesDiffer = later.RangeS - earlier.RangeS is > RangeToleranceS or < -RangeToleranceS;
        return mayRepeat && !rangesDiffer && later.StartS < earlier.EndS;
    }

    private static Contact Union(Contact earlier, Contact later) =>
        earlier with
        {
            EndS = Math.Max(earlier.EndS, later.EndS),
            RangeS = later.RangeS > earlier.RangeS ? later.RangeS : earlier.RangeS ?? later.RangeS,
            HasNoDirection = earlier.HasNoDirection || later.HasNoDirection,
        };
}
