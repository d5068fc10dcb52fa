namespace Fsw.Ground.ContactPlans;

/// <summary>At which end of a contact its times hold. The two differ by the light time.</summary>
public enum ContactClock
{
    /// <summary>When the light leaves, as ION, HDTN and every schedule have it.</summary>
    Sender,

    /// <summary>When it arrives, as in a station's list of its passes.</summary>
    Receiver,
}

/// <summary>Puts a draft's contacts on the sender's clock.</summary>
internal static class SenderClock
{
    // A schedule takes a shorter light time for none, and holds both terminals at the same time.
    private const double MinLightTimeS = 0.5;

    /// <summary>A table does not say whose clock it is on, so this notes the guess wherever it matters.</summary>
    public static void NoteIfAssumed(PlanDraft draft)
    {
        if (draft.Settings.Clock is not null)
            return;
        if (draft.Contacts.Find(contact => LightTimeS(contact) > 0) is not { } first)
            return;

        draft.Line = first.Line;
        draft.Note(
            $"the times are taken to be on the sender's clock, so this contact's data arrives {first.RangeS:0.#} s "
                + "after them; give --clock receiver if they are the receiver's, or else --clock sender"
        );
    }

    /// <summary>The contacts as their senders see them.</summary>
    public static List<DraftContact> Of(List<DraftContact> contacts, PlanDraft draft)
    {
        if (draft.Settings.Clock != ContactClock.Receiver)
            return contacts;

        Dictionary<(long Tx, long Rx, double TimeS), double> lightTimesOfStartsS = [];
        foreach (var contact in contacts)
            lightTimesOfStartsS[(contact.Tx, contact.Rx, contact.StartS)] = LightTimeS(contact);
        return contacts.ConvertAll(AsSent);

        DraftContact AsSent(DraftContact contact)
        {
            draft.Line = contact.Line;
            if (contact.RangeS is null && contact.Tx != contact.Rx)
                draft.Note("a contact with no range has no light time for --clock receiver to take off");

            // Slices that touch must still touch, though the range changes from one to the next.
            double lightTimeS = LightTimeS(contact);
            double atEndS = lightTimesOfStartsS.GetValueOrDefault((contact.Tx, contact.Rx, contact.EndS), lightTimeS);
            return contact with { StartS = contact.StartS - lightTimeS, EndS = contact.EndS - atEndS };
        }
    }

    private static double LightTimeS(DraftContact contact) =>
        contact.RangeS >= MinLightTimeS ? contact.RangeS.Value : 0;
}
