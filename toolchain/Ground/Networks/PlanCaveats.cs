using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Where a plan for the scheduler says something other than the files that it was built from.</summary>
public static class PlanCaveats
{
    private const string NoRangeNote = "a contact between two bodies has no range, and is scheduled with no light time";
    private const string WouldBeHeeded = $"; {TrafficKeys.ModelLine} would heed it";

    /// <summary>Each kind of note is given once, at the first line that it is about.</summary>
    public static IEnumerable<string> Of(Plan plan, ContactPlan contacts, Network network)
    {
        var checks = new ContactChecks(plan, network);
        var directed = ContactDirections.ByRoles(contacts, network).Contacts;
        Contact[] between = [.. directed.Where(contact => contact.Tx != contact.Rx)];
        Contact[] useful = [.. between.Where(checks.CanHoldLinks)];
        List<string> notes = [];
        if (!useful.Any(checks.LeadsDown) && plan.Bursts.All(burst => burst.To is null))
        {
            notes.Add(
                $"{contacts.Path}: no contact leads from a source or a relay toward the ground; "
                    + $"check the roles in {network.Path}"
            );
        }

        if (plan.Model == PlanModel.Paper)
        {
            NoteFirst(useful, checks.IsSlowedByItsPair, checks.SlowedNote);
            NoteFirst(useful, checks.IsSpedUpByItsNodes, checks.SpedUpNote);
            NoteFirst(useful, contact => contact.Confidence < 1, UncertainNote);
            NoteFirst(between, checks.IsBetweenRelays, BetweenRelaysNote);
            NoteFirst(between, checks.LeadsUp, UpwardNote);
        }
        else
        {
            NoteFirst(
                useful,
                contact => contact.Confidence == 0,
                _ => "a contact with a confidence of 0 carries no data"
            );
            NoteFirst(useful, OverlappingIn(useful).Contains, OverlapNote);
        }

        NoteFirst(between, checks.IsUselessInAnyModel, checks.UselessNote);
        NoteFirst(useful, checks.IsUnlimited, checks.UnlimitedNote);
        NoteFirst(useful, checks.LacksRange, _ => NoRangeNote);
        if (plan.Model == PlanModel.Traffic)
            notes.AddRange(TrafficCaveats.Of(plan, network));
        return notes;

        void NoteFirst(Contact[] among, Predicate<Contact> applies, Func<Contact, string> describe)
        {
            Contact[] found = Array.FindAll(among, applies);
            if (found.Length > 0)
                notes.Add(LineNote.Of(found[0].Path ?? contacts.Path, found[0].Line, describe(found[0]), found.Length));
        }
    }

    private static string UncertainNote(Contact contact) =>
        $"a contact with a confidence of {contact.Confidence} is scheduled as certain{WouldBeHeeded}";

    private static string BetweenRelaysNote(Contact contact) =>
        $"the window from relay {contact.Tx} to relay {contact.Rx} is ignored{WouldBeHeeded}";

    private static string UpwardNote(Contact contact) =>
        $"the upward window from {contact.Tx} to {contact.Rx} is ignored{WouldBeHeeded}";

    private static string OverlapNote(Contact contact) =>
        $"two contacts from {contact.Tx} to {contact.Rx} overlap, and the one that carries more keeps the shared time";

    /// <summary>The contacts that start before an earlier one of their pair has ended.</summary>
    private static HashSet<Contact> OverlappingIn(Contact[] contacts)
    {
        HashSet<Contact> overlapping = new(ReferenceEqualityComparer.Instance);
        foreach (var pair in contacts.GroupBy(contact => (contact.Tx, contact.Rx)))
        {
            int coveredUntilS = int.MinValue;
            foreach (var contact in pair.OrderBy(contact => contact.StartS))
            {
                if (contact.StartS < coveredUntilS)
                    overlapping.Add(contact);
                coveredUntilS = Math.Max(coveredUntilS, contact.EndS);
            }
        }

        return overlapping;
    }

    /// <summary>Sets a contact beside what the plan has made of it.</summary>
    private sealed class ContactChecks
    {
        private readonly Plan _plan;
        private readonly Network _network;
        private readonly Dictionary<long, Node> _nodes;
        private readonly HashSet<long> _nodesWithoutRate;
        private readonly Dictionary<(long Tx, long Rx), double> _limitsMbps;

        public ContactChecks(Plan plan, Network network)
        {
            _plan = plan;
            _network = network;
            _nodes = plan.Nodes.ToDictionary(node => node.Id);
            _nodesWithoutRate = [.. _nodes.Keys.Where(id => network.FindNode(id) is { RateMbps: double.NaN })];
            _limitsMbps = plan.RateLimits.ToDictionary(limit => (limit.Tx, limit.Rx), limit => limit.RateMbps);
        }

        public bool CanHoldLinks(Contact contact) =>
            _nodes.TryGetValue(contact.Tx, out var sender)
            && _nodes.TryGetValue(contact.Rx, out var receiver)
            && _plan.AllowsLinks(sender, receiver);

        public bool LeadsDown(Contact contact) => RoleOf(contact.Tx) < RoleOf(contact.Rx);

        public bool LeadsUp(Contact contact) => RoleOf(contact.Tx) > RoleOf(contact.Rx);

        public bool IsBetweenRelays(Contact contact) => SharedRole(contact) == NodeRole.Relay;

        public bool IsUselessInAnyModel(Contact contact) => SharedRole(contact) is NodeRole.Source or NodeRole.Ground;

        public string UselessNote(Contact contact) =>
            SharedRole(contact) == NodeRole.Source
                ? $"the window from source {contact.Tx} to source {contact.Rx} is ignored; only a relay passes data on"
                : $"the window from station {contact.Tx} to station {contact.Rx} is ignored";

        public bool IsSlowedByItsPair(Contact contact) =>
            OwnMbps(contact) is { } ownMbps && ScheduledMbps(contact) < Math.Min(NodesMbps(contact), ownMbps);

        public string SlowedNote(Contact contact) =>
            $"scheduled at {ScheduledMbps(contact)} Mbit/s, not {OwnMbps(contact)}, "
            + $"since all links of one pair run at the rate of its slowest contact{WouldBeHeeded}";

        public bool IsSpedUpByItsNodes(Contact contact) => ScheduledMbps(contact) > OwnMbps(contact);

        public string SpedUpNote(Contact contact) =>
            $"the contact's rate of {OwnMbps(contact)} Mbit/s is ignored, "
            + $"and it is scheduled at its nodes' {ScheduledMbps(contact)}{WouldBeHeeded}";

        /// <summary>Whether neither the contact nor either of its nodes limits the rate.</summary>
        public bool IsUnlimited(Contact contact) =>
            contact.RateBitsPerS is double.PositiveInfinity
            && _nodesWithoutRate.Contains(contact.Tx)
            && _nodesWithoutRate.Contains(contact.Rx);

        public string UnlimitedNote(Contact contact)
        {
            double mbps = _plan.Model == PlanModel.Traffic ? PlanRates.UnlimitedMbps : ScheduledMbps(contact);
            return $"an unlimited rate is scheduled at {mbps} Mbit/s; give its nodes a rate_mbps";
        }

        public bool LacksRange(Contact contact)
        {
            bool isBetweenBodies = _nodes[contact.Tx].Body != _nodes[contact.Rx].Body;
            return _plan.LightTime && isBetweenBodies && contact.RangeS is null;
        }

        /// <summary>Null where the contact gives no rate, or an unlimited one.</summary>
        private static double? OwnMbps(Contact contact) =>
            contact.RateBitsPerS < double.PositiveInfinity ? contact.RateBitsPerS / DataUnits.BitsPerMbit : null;

        /// <summary>A paper plan lacks the sources that never send, so the network is asked of those.</summary>
        private NodeRole? RoleOf(long id) => (_nodes.GetValueOrDefault(id) ?? _network.FindNode(id))?.Role;

        private NodeRole? SharedRole(Contact contact)
        {
            var role = RoleOf(contact.Tx);
            return role == RoleOf(contact.Rx) ? role : null;
        }

        private double NodesMbps(Contact contact) => Math.Min(_nodes[contact.Tx].RateMbps, _nodes[contact.Rx].RateMbps);

        private double ScheduledMbps(Contact contact) =>
            _limitsMbps.GetValueOrDefault((contact.Tx, contact.Rx), NodesMbps(contact));
    }
}
