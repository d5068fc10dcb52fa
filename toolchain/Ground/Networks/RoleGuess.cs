using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>
/// Guesses each node's role from who sends to whom. Each step decides only the nodes that those before it left open.
/// </summary>
internal sealed class RoleGuess
{
    private readonly long[] _ids;
    private readonly Contact[] _contacts;
    private readonly Dictionary<long, NodeRole> _roles = [];

    private RoleGuess(long[] ids, Contact[] contacts)
    {
        _ids = ids;
        _contacts = contacts;
    }

    /// <param name="ids">In rising order.</param>
    /// <param name="given">The roles that the operator knows. A later one counts over an earlier.</param>
    public static Dictionary<long, NodeRole> For(
        long[] ids,
        Contact[] contacts,
        IReadOnlyList<(IdRange Ids, NodeRole Role)> given,
        PlanModel model
    )
    {
        var guess = new RoleGuess(ids, contacts);
        guess.TakeGiven(given);
        guess.DecideOneWayNodes();
        guess.EnsureGround();
        bool relaysAreGiven = given.Any(group => group.Role == NodeRole.Relay);
        if (model == PlanModel.Traffic && !relaysAreGiven)
            guess.DecideRelaysOfChains();
        guess.DecideNodesOutOfSightOfGround();
        guess.DecideTheRest(relaysAreGiven);
        return guess._roles;
    }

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
        var senders = _contacts.Select(contact => contact.Tx).ToHashSet();
        var receivers = _contacts.Select(contact => contact.Rx).ToHashSet();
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
        if (_roles.ContainsValue(NodeRole.Ground))
            return;
        if (OpenIds() is [.., var highest])
            _roles[highest] = NodeRole.Ground;
    }

    /// <summary>A node passes data on if it hears from a source, or from a node more hops from the ground.</summary>
    private void DecideRelaysOfChains()
    {
        var sendersTo = _contacts.ToLookup(contact => contact.Rx, contact => contact.Tx);
        var hops = HopsToGround(sendersTo);
        foreach (long id in OpenIds().Where(hops.ContainsKey))
        {
            if (sendersTo[id].Any(sender => IsSource(sender) || hops[sender] > hops[id]))
                _roles[id] = NodeRole.Relay;
        }

        bool IsSource(long id) => _roles.TryGetValue(id, out var role) && role == NodeRole.Source;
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
        var toGround = _contacts.Where(contact => _roles.GetValueOrDefault(contact.Rx) == NodeRole.Ground);
        var inSightOfGround = toGround.Select(contact => contact.Tx).ToHashSet();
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
