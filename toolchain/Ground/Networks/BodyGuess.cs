using Fsw.Ground.ContactPlans;

namespace Fsw.Ground.Networks;

/// <summary>
/// Guesses each node's body from the light times. Nodes that short ranges join, or that one far node sees at nearly
/// one range, share a body.
/// </summary>
internal sealed class BodyGuess
{
    public const string Earth = "earth";

    // The Moon is nearer than this, and no planet is.
    private const double SameBodyRangeS = 10;

    private readonly ILookup<long, Sighting> _sightingsByNode;
    private readonly Dictionary<long, string> _bodies = [];

    // What each far node sees. A node leaves once it is found, so that thousands are not gone through for each.
    private readonly Dictionary<long, SortedSet<(double RangeS, long Node)>> _unplacedByFarNode = [];

    private BodyGuess(Contact[] contacts)
    {
        var firstOfEachPair = contacts.SelectMany(BothWays).DistinctBy(sighting => (sighting.Node, sighting.Partner));
        _sightingsByNode = firstOfEachPair.ToLookup(sighting => sighting.Node);
    }

    /// <param name="ids">The body of the first is taken for the Earth.</param>
    public static Dictionary<long, string> For(IEnumerable<long> ids, Contact[] contacts)
    {
        var guess = new BodyGuess(contacts);
        int bodyCount = 0;
        foreach (long id in ids)
        {
            if (guess._bodies.ContainsKey(id))
                continue;
            bodyCount++;
            guess.Spread(id, bodyCount == 1 ? Earth : $"body-{bodyCount}");
        }

        return guess._bodies;
    }

    private static Sighting[] BothWays(Contact contact)
    {
        double rangeS = contact.RangeS ?? 0;
        return [new(contact.Tx, contact.Rx, rangeS), new(contact.Rx, contact.Tx, rangeS)];
    }

    /// <summary>Gives a body to a node, to its neighbours, and to theirs in turn.</summary>
    private void Spread(long first, string body)
    {
        _bodies[first] = body;
        Queue<long> waiting = new([first]);
        while (waiting.Count > 0)
        {
            long id = waiting.Dequeue();
            foreach (long neighbour in _sightingsByNode[id].SelectMany(NeighboursShownBy))
            {
                bool isNew = _bodies.TryAdd(neighbour, body);
                if (isNew)
                    waiting.Enqueue(neighbour);
            }
        }
    }

    /// <summary>A near partner itself, or all the nodes that a far one sees at nearly this range.</summary>
    private IEnumerable<long> NeighboursShownBy(Sighting sighting)
    {
        if (sighting.RangeS < SameBodyRangeS)
            return [sighting.Partner];
        if (!_unplacedByFarNode.TryGetValue(sighting.Partner, out var unplaced))
        {
            unplaced = [.. _sightingsByNode[sighting.Partner].Select(back => (back.RangeS, back.Partner))];
            _unplacedByFarNode.Add(sighting.Partner, unplaced);
        }

        var justAboveNearest = (sighting.RangeS - SameBodyRangeS, long.MaxValue);
        var justBelowFarthest = (sighting.RangeS + SameBodyRangeS, long.MinValue);
        var atThisRange = unplaced.GetViewBetween(justAboveNearest, justBelowFarthest).ToList();
        unplaced.ExceptWith(atThisRange);
        return atThisRange.Select(back => back.Node);
    }

    private readonly record struct Sighting(long Node, long Partner, double RangeS);
}
