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
        IReadOnlyList<(IdRange Ids, NodeRole Role)> given
    )
    {
        var guess = new RoleGuess(ids, contacts);
        guess.TakeGiven(given);
        guess.DecideOneWayNodes();
        guess.EnsureGround();
        guess.DecideNodesOutOfSightOfGround();
        guess.DecideTheRest(relaysAreGiven: given.Any(group => group.Role == NodeRole.Relay));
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
