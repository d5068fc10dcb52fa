using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>Joins what is left of the previous plan's bursts to those of the next, so that none counts twice.</summary>
internal static class CarriedBursts
{
    /// <summary>The old bursts come first, and so go before new ones that are due at the same second.</summary>
    public static Burst[] Join(Plan previous, Handover handover, Plan next, int cutS)
    {
        var nodes = next.Nodes.ToDictionary(node => node.Id);
        List<Burst> listed = [.. next.Bursts];
        var again = new Burst?[previous.Bursts.Count];
        TakeListedAgain((old, burst) => AppearAlike(old.Parts[0], burst.Parts[0], cutS));

        // A burst that the previous plan had carried no longer says where it came from.
        if (previous.CarriedLinks.Count > 0)
            TakeListedAgain((old, burst) => old.Parts[0].AtS < cutS && burst.Parts[0].AtS == 0 && HasMoved(old, nodes));

        List<Burst> carried = [];
        foreach (var (at, left) in handover.Bursts.Index())
        {
            if (left is not null && Within(left, nodes) is { } kept)
                carried.Add(kept with { Weight = again[at]?.Weight ?? kept.Weight });
        }

        return [.. carried, .. listed];

        void TakeListedAgain(Func<Burst, Burst, bool> areOne)
        {
            foreach (var (at, old) in previous.Bursts.Index().Where(each => again[each.Index] is null))
            {
                int found = listed.FindIndex(burst => HaveSameTerms(old, burst, cutS) && areOne(old, burst));
                if (found < 0)
                    continue;

                again[at] = listed[found];
                listed.RemoveAt(found);
            }
        }
    }

    private static bool HaveSameTerms(Burst old, Burst listed, int cutS) =>
        old.DueS - cutS == listed.DueS && old.Gbit == listed.Gbit && old.To == listed.To;

    private static bool AppearAlike(BurstPart old, BurstPart listed, int cutS) =>
        old.Node == listed.Node && Math.Max(0, old.AtS - cutS) == listed.AtS;

    private static bool HasMoved(Burst old, Dictionary<long, Node> nodes) =>
        old.Parts.Any(part => part.Node == old.To || nodes.GetValueOrDefault(part.Node)?.Role == NodeRole.Relay);

    /// <summary>Without its parts at nodes that are gone. It can then no longer be on time.</summary>
    private static Burst? Within(Burst burst, Dictionary<long, Node> nodes)
    {
        BurstPart[] parts = [.. burst.Parts.Where(part => nodes.ContainsKey(part.Node))];
        if (parts.Length == 0 || (burst.To is { } to && !nodes.ContainsKey(to)))
            return null;
        return parts.Length == burst.Parts.Count
            ? burst
            : burst with
            {
                Parts = parts,
                DueS = Math.Min(burst.DueS, -1),
            };
    }
}
