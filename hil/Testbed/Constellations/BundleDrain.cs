using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Constellations;

/// <summary>Empties every store after a flight, so that a bundle which is only late is not taken for lost.</summary>
internal static class BundleDrain
{
    // Its contacts are as good as endless. Its first steps are short, and then long.
    private const double ContactS = 1e6;
    private const double BitsPerS = 1e9;
    private const int MaxRounds = 3000;
    private const int FirstLongRound = 100;
    private const int ShortStepS = 1;
    private const int LongStepS = 10;

    /// <summary>Joins every node to one station by perfect links, until no bundle is missing or none is held.</summary>
    /// <param name="collect">Takes what has arrived at a node.</param>
    public static void Run(
        Dictionary<long, ScaledAgent> nodes,
        Instant now,
        BundleLedger ledger,
        Action<ScaledAgent> collect
    )
    {
        JoinAllToOneStation(nodes.Values, now);
        var wire = new PerfectWire(id => nodes[id].Agent);
        for (int round = 1; round <= MaxRounds && HoldsBundles(nodes.Values) && ledger.Missing > 0; round++)
        {
            foreach (var node in nodes.Values)
            {
                wire.Tick(node.Id, now);
                collect(node);
            }

            now = now.PlusSeconds(round < FirstLongRound ? ShortStepS : LongStepS);
        }
    }

    private static bool HoldsBundles(IEnumerable<ScaledAgent> nodes) => nodes.Any(node => node.Agent.Store.Bundles > 0);

    /// <summary>The first station is given a terminal, with lock, for each other node.</summary>
    private static void JoinAllToOneStation(IReadOnlyCollection<ScaledAgent> nodes, Instant now)
    {
        var station = nodes.First(node => node.IsGround);
        var end = now.PlusSeconds(ContactS);
        List<Contact> contacts = [];
        foreach (var (terminal, other) in nodes.Where(node => node != station).Index())
        {
            contacts.Add(new(other.Id, station.Id, now, end, BitsPerS, RangeS: 0) { ToTerminal = terminal });
            contacts.Add(new(station.Id, other.Id, now, end, BitsPerS, RangeS: 0) { FromTerminal = terminal });
            other.Table.SetLock(0, station.Id);
            station.Table.SetLock(terminal, other.Id);
        }

        foreach (var node in nodes)
            node.Table.Replace(contacts);
    }
}
