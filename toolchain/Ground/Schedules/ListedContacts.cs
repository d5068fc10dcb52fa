using Fsw.Ground.ContactPlans;

namespace Fsw.Ground.Schedules;

/// <summary>What the operator's plan lists for a pair at a time, which is finer than what a schedule keeps.</summary>
internal sealed class ListedContacts(IEnumerable<Contact> contacts)
{
    private readonly ILookup<(long Tx, long Rx), Contact> _byPair = contacts.ToLookup(each => (each.Tx, each.Rx));

    /// <summary>A schedule's light times are to the nearest second, but an agent needs them rounded up.</summary>
    public Contact WithListedRange(Contact contact)
    {
        double? rangeS = During(contact).Max(listed => listed.RangeS);
        return rangeS > contact.RangeS ? contact with { RangeS = rangeS } : contact;
    }

    /// <summary>The slowest rate that is listed during a contact, or null if none is or it is unlimited.</summary>
    public double? RateBitsPerS(Contact contact)
    {
        double? slowest = During(contact).Min(listed => listed.RateBitsPerS);
        return slowest < double.PositiveInfinity ? slowest : null;
    }

    private IEnumerable<Contact> During(Contact contact) =>
        _byPair[(contact.Tx, contact.Rx)].Where(listed => listed.StartS < contact.EndS && contact.StartS < listed.EndS);
}
