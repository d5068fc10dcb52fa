using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>What a network file says of its traffic that a plan leaves out, or that is unlikely to be meant.</summary>
internal static class TrafficCaveats
{
    public static IEnumerable<string> Of(Plan plan, Network network)
    {
        // What lies outside the plan was noted when that was built.
        var placed = network.During(plan.Epoch is { } epoch ? new(epoch, plan.HorizonS) : null, note: _ => { });
        return [.. OfBursts(plan, placed), .. OfNodes(plan, placed), .. placed.Takes?.NotesFor(plan) ?? []];
    }

    private static IEnumerable<string> OfBursts(Plan plan, Network network)
    {
        var ids = plan.Nodes.Select(node => node.Id).ToHashSet();
        var bursts = network.Rules.Bursts.Zip(network.BurstLines, (burst, line) => (Burst: burst, Line: line));
        var byPresence = bursts.ToLookup(given => BurstNodes.Of(given.Burst).All(ids.Contains));

        if (byPresence[false].ToArray() is [var absent, ..] allAbsent)
        {
            long node = BurstNodes.Of(absent.Burst).First(id => !ids.Contains(id));
            string message = $"a burst is left out, since node {node} has no contact";
            yield return LineNote.Of(network.Path, absent.Line, message, allAbsent.Length);
        }

        var tooLate = byPresence[true].Where(given => given.Burst.Parts.Any(part => part.AtS >= plan.HorizonS));
        if (tooLate.ToArray() is [var late, ..] allLate)
        {
            string message =
                $"a burst cannot be sent, since the plan ends at second {plan.HorizonS}, before it appears";
            yield return LineNote.Of(network.Path, late.Line, message, allLate.Length);
        }
    }

    private static IEnumerable<string> OfNodes(Plan plan, Network network)
    {
        return
        [
            .. NoteFirst(
                node => node is { Role: NodeRole.Source, Production: null } && double.IsFinite(node.BufferTbit),
                "has endless data, so its buffer_tbit is ignored; give it a produces_mbps"
            ),
            .. NoteFirst(
                node => network.Takes is not null && node is { Role: NodeRole.Source, Production: [] },
                "makes no data in this plan: it has no take, and with a table of takes no source is endless"
            ),
            .. NoteFirst(
                node => node.Laser is { } laser && laser.OnS >= (long)laser.InS * node.Terminals,
                "has a laser whose on_s fills its in_s, which limits nothing"
            ),
            .. NoteFirst(
                node => node.Laser is { } laser && laser.OnS < Math.Min(laser.InS, plan.MinLinkS),
                "has a laser whose on_s is below min_link_s, so the search gives it no link to send on"
            ),
        ];

        IEnumerable<string> NoteFirst(Func<Node, bool> applies, string message)
        {
            if (plan.Nodes.Where(applies).ToArray() is not [var first, ..] found)
                return [];
            int line = network.GroupOf(first.Id)?.Line ?? 0;
            return [LineNote.Of(network.Path, line, $"node {first.Id} {message}", found.Length)];
        }
    }
}
