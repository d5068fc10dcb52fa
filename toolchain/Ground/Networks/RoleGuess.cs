using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>
/// Guesses each node's role from who sends to whom. Each step decides only the nodes that those before it left open.
/// </summary>
internal sealed class RoleGuess
{
    // A direction with no more than this share of the other's rate is taken for commands and reports.
    private const double MaxShareOfWayBack = 0.5;

    // From a source to a relay, and on to the ground.
    private const int MaxHopsOfPaper = 2;

    private readonly long[] _ids;
    private readonly Dictionary<long, NodeRole> _roles = [];

    // Who sends data to whom.
    private readonly HashSet<(long Tx, long Rx)> _flows;

    /// <param name="ids">In rising order.</param>
    /// <param name="given">The roles that are known. A later one counts over an earlier.</param>
    public RoleGuess(long[] ids, Contact[] contacts, IReadOnlyList<(IdRange Ids, NodeRole Role)> given)
    {
        _ids = ids;
        TakeGiven(given);
        _flows = FlowsOf(contacts);
        DecideOneWayNodes();
        bool groundIsKnown = _roles.ContainsValue(NodeRole.Ground);
        Doubted = [.. OpenIds().Except(groundIsKnown ? OnOneWayPaths() : [])];
        if (!groundIsKnown)
            EnsureGround();

        bool relaysAreGiven = given.Any(group => group.Role == NodeRole.Relay);
        if (!relaysAreGiven)
            DecideRelaysOfChains();
        DecideNodesOutOfSightOfGround();
        DecideTheRest(relaysAreGiven);
    }

    public IReadOnlyDictionary<long, NodeRole> Roles => _roles;

    /// <summary>The nodes whose contacts would suit another role as well, in rising order.</summary>
    public long[] Doubted { get; }

    /// <summary>Whether some source has a way to the ground, but only through two relays or more.</summary>
    public bool NeedsChains()
    {
        var passedOn = _flows.Where(flow => _roles[flow.Rx] != NodeRole.Source);
        var hops = HopsToGround(passedOn.ToLookup(flow => flow.Rx, flow => flow.Tx));
        return hops.Any(node => _roles[node.Key] == NodeRole.Source && node.Value > MaxHopsOfPaper);
    }

    /// <summary>
    /// The pairs that have a contact, without the ways back: those that are much slower than the other direction, and
    /// those that lead from a known station or to a known source.
    /// </summary>
    private HashSet<(long Tx, long Rx)> FlowsOf(Contact[] contacts)
    {
        var fastestBitsPerS = contacts
            .GroupBy(contact => (contact.Tx, contact.Rx))
            .ToDictionary(pair => pair.Key, pair => pair.Max(contact => contact.RateBitsPerS));
        bool groundIsGiven = _roles.ContainsValue(NodeRole.Ground);
        return [.. fastestBitsPerS.Keys.Where(pair => !IsWayBack(pair.Tx, pair.Rx))];

        bool IsWayBack(long tx, long rx)
        {
            if (!fastestBitsPerS.TryGetValue((rx, tx), out double? otherBitsPerS))
                return false;
            if (Has(tx, NodeRole.Ground) || Has(rx, NodeRole.Ground))
                return !Has(rx, NodeRole.Ground);
            if (Has(tx, NodeRole.Source) || Has(rx, NodeRole.Source))
                return !Has(tx, NodeRole.Source);

            // A rover may hear faster than it sends, so rates are only a last resort for finding the ground.
            if (groundIsGiven)
                return false;
            double? bitsPerS = fastestBitsPerS[(tx, rx)];
            return bitsPerS < otherBitsPerS && bitsPerS <= MaxShareOfWayBack * otherBitsPerS;
        }
    }

    /// <summary>The nodes that hear from one that they do not answer, and send to one that does not answer.</summary>
    private IEnumerable<long> OnOneWayPaths()
    {
        var oneWay = _flows.Where(flow => !_flows.Contains((flow.Rx, flow.Tx))).ToList();
        return oneWay.Select(flow => flow.Rx).Intersect(oneWay.Select(flow => flow.Tx));
    }

    private bool Has(long id, NodeRole role) => _roles.TryGetValue(id, out var known) && known == role;

    private long[] OpenIds() => [.. _ids.Where(id => !_roles.ContainsKey(id))];

    private void TakeGiven(IReadOnlyList<(IdRange Ids, NodeRole Role)> given)
    {
        foreach (var (range, role) in given)
        {
            foreach (long id in _ids.Where(range.Contains))
                _roles[id] = role;
        }
    }

    private void DecideOneWayNodes()
    {
        var senders = _flows.Select(flow => flow.Tx).ToHashSet();
        var receivers = _flows.Select(flow => flow.Rx).ToHashSet();
        foreach (long id in OpenIds())
        {
            if (!receivers.Contains(id))
                _roles[id] = NodeRole.Source;
            else if (!senders.Contains(id))
                _roles[id] = NodeRole.Ground;
        }
    }

    // In a plan whose contacts all go both ways, nothing marks the ground, so the highest number stands in.
    private void EnsureGround()
    {
        if (OpenIds() is [.., var highest])
            _roles[highest] = NodeRole.Ground;
    }

    /// <summary>A node passes data on if it hears from a source, or from a node more hops from the ground.</summary>
    private void DecideRelaysOfChains()
    {
        var sendersTo = _flows.ToLookup(flow => flow.Rx, flow => flow.Tx);
        var hops = HopsToGround(sendersTo);
        foreach (long id in OpenIds().Where(hops.ContainsKey))
        {
            if (sendersTo[id].Any(sender => Has(sender, NodeRole.Source) || hops[sender] > hops[id]))
                _roles[id] = NodeRole.Relay;
        }
    }

    /// <summary>For each node that has a way to the ground, the fewest contacts that it takes.</summary>
    private Dictionary<long, int> HopsToGround(ILookup<long, long> sendersTo)
    {
        var hops = _roles.Where(node => node.Value == NodeRole.Ground).ToDictionary(node => node.Key, _ => 0);
        Queue<long> reached = new(hops.Keys);
        while (reached.TryDequeue(out long id))
        {
            foreach (long sender in sendersTo[id])
            {
                if (hops.TryAdd(sender, hops[id] + 1))
                    reached.Enqueue(sender);
            }
        }

        return hops;
    }

    private void DecideNodesOutOfSightOfGround()
    {
        var toGround = _flows.Where(flow => Has(flow.Rx, NodeRole.Ground));
        var inSightOfGround = toGround.Select(flow => flow.Tx).ToHashSet();
        foreach (long id in OpenIds().Except(inSightOfGround))
            _roles[id] = NodeRole.Source;
    }

    private void DecideTheRest(bool relaysAreGiven)
    {
        bool areRelays = _roles.ContainsValue(NodeRole.Source) && !relaysAreGiven;
        foreach (long id in OpenIds())
            _roles[id] = areRelays ? NodeRole.Relay : NodeRole.Source;
    }
}
