using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Where a plan for the scheduler says something other than the contacts that it was built from.</summary>
public static class PlanCaveats
{
    private const string NoRangeNote = "a contact between two bodies has no range, and is scheduled with no light time";

    public static IEnumerable<string> Of(Plan plan, ContactPlan contacts, Network network)
    {
        var checks = new ContactChecks(plan, network);
        Contact[] useful = [.. contacts.Contacts.Where(checks.LeadsTowardGround)];
        List<string> notes = [];
        if (useful.Length == 0)
        {
            notes.Add(
                $"{contacts.Path}: no contact leads from a source or a relay toward the ground; "
                    + $"check the roles in {network.Path}"
            );
        }

        if (plan.Model == PlanModel.Paper)
        {
            NoteFirst(checks.IsSlowedByItsPair, checks.SlowedNote);
            NoteFirst(contact => contact.Confidence < 1, UncertainNote);
        }

        NoteFirst(checks.IsUnlimited, checks.UnlimitedNote);
        NoteFirst(checks.LacksRange, _ => NoRangeNote);
        return notes;

        void NoteFirst(Predicate<Contact> applies, Func<Contact, string> describe)
        {
            Contact[] found = Array.FindAll(useful, applies);
            if (found.Length > 0)
                notes.Add(LineNote.Of(contacts.Path, found[0].Line, describe(found[0]), found.Length));
        }
    }

    private static string UncertainNote(Contact contact) =>
        $"a contact with a confidence of {contact.Confidence} is scheduled as certain";

    /// <summary>Sets a contact beside what the plan has made of it.</summary>
    private sealed class ContactChecks
    {
        private readonly bool _usesLightTime;
        private readonly Dictionary<long, Node> _nodes;
        private readonly HashSet<long> _nodesWithoutRate;
        private readonly Dictionary<(long Tx, long Rx), double> _limitsMbps;

        public ContactChecks(Plan plan, Network network)
        {
            _usesLightTime = plan.LightTime;
            _nodes = plan.Nodes.ToDictionary(node => node.Id);
            _nodesWithoutRate = [.. _nodes.Keys.Where(id => network.FindNode(id) is { RateMbps: double.NaN })];
            _limitsMbps = plan.RateLimits.ToDictionary(limit => (limit.Tx, limit.Rx), limit => limit.RateMbps);
        }

        public bool LeadsTowardGround(Contact contact) =>
            _nodes.TryGetValue(contact.Tx, out var sender)
            && _nodes.TryGetValue(contact.Rx, out var receiver)
            && sender.CanSendTo(receiver);

        public bool IsSlowedByItsPair(Contact contact)
        {
            if (contact.RateBitsPerS is not { } bitsPerS || !double.IsFinite(bitsPerS))
                return false;
            double possibleMbps = Math.Min(NodesMbps(contact), bitsPerS / DataUnits.BitsPerMbit);
            return ScheduledMbps(contact) < possibleMbps;
        }

        public string SlowedNote(Contact contact) =>
            $"scheduled at {ScheduledMbps(contact)} Mbit/s, not {contact.RateBitsPerS / DataUnits.BitsPerMbit}, "
            + "since all links of one pair run at the rate of its slowest contact";

        /// <summary>Whether neither the contact nor either of its nodes limits the rate.</summary>
        public bool IsUnlimited(Contact contact) =>
            contact.RateBitsPerS is double.PositiveInfinity
            && _nodesWithoutRate.Contains(contact.Tx)
            && _nodesWithoutRate.Contains(contact.Rx);

        public string UnlimitedNote(Contact contact) =>
            $"an unlimited rate is scheduled at {ScheduledMbps(contact)} Mbit/s; give its nodes a rate_mbps";

        public bool LacksRange(Contact contact)
        {
            bool isBetweenBodies = _nodes[contact.Tx].Body != _nodes[contact.Rx].Body;
            return _usesLightTime && isBetweenBodies && contact.RangeS is null;
        }

        private double NodesMbps(Contact contact) => Math.Min(_nodes[contact.Tx].RateMbps, _nodes[contact.Rx].RateMbps);

        private double ScheduledMbps(Contact contact) =>
            _limitsMbps.GetValueOrDefault((contact.Tx, contact.Rx), NodesMbps(contact));
    }
}
