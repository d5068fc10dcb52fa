using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Planning;

/// <summary>
/// Makes a plan take over from one that is being flown, over the same period, without disturbing what has begun.
/// </summary>
public static class Revision
{
    /// <param name="fromS">
    /// Before this, the flown schedule stands. After it, the search starts from what still holds of it.
    /// </param>
    public static Plan Of(Schedule flown, Plan revised, int fromS)
    {
        if (revised.Epoch != flown.Plan.Epoch)
        {
            throw new InvalidDataException(
                $"the plan starts at {revised.Epoch}, and the one that it revises at {flown.Plan.Epoch}"
            );
        }

        if (fromS > revised.HorizonS)
            throw new InvalidDataException($"the revision starts {fromS} s into a plan of {revised.HorizonS} s");

        var index = PackedFile.Pack(revised).Index;
        Link[] links = [.. flown.Links.Select(timed => timed.Link)];
        var ofSender = Enumerable.Range(0, links.Length).ToLookup(at => links[at].Tx.Node);
        var kept = new Link?[links.Length];

        // What has been flown has the first claim on a laser's time.
        for (int at = 0; at < links.Length && links[at].StartS < fromS; at++)
            KeepIfLegal(at, links[at] with { EndS = Math.Min(links[at].EndS, fromS) });
        for (int at = 0; at < links.Length; at++)
        {
            if (kept[at] != links[at])
                KeepIfLegal(at, links[at]);
        }

        return revised with
        {
            FrozenUntilS = fromS,
            StartingSchedule = [.. kept.OfType<Link>()],
        };

        void KeepIfLegal(int at, Link link)
        {
            var others = ofSender[link.Tx.Node].Where(other => other != at).Select(other => kept[other]).OfType<Link>();
            if (AreLegal([link, .. SharingLaser(link, others, index)], index))
                kept[at] = link;
        }
    }

    /// <summary>Those of a sender's other links that can count against its laser limit together with one.</summary>
    private static IEnumerable<Link> SharingLaser(Link link, IEnumerable<Link> others, PlanIndex index)
    {
        if (index.FindNode(link.Tx.Node)?.Laser is not { } laser)
            return [];
        return others.Where(other => other.EndS > link.StartS - laser.InS && other.StartS < link.EndS + laser.InS);
    }

    /// <summary>Whether a plan allows some links, beside those of its pins that they do not stand in for.</summary>
    private static bool AreLegal(Link[] candidates, PlanIndex index)
    {
        var pins = index.Plan.Pins.Where(pin => !candidates.Any(link => link.Covers(pin)));
        var links = pins.Concat(candidates);
        try
        {
            var schedule = new Schedule(index, links);
            return schedule.Links.Count > 0;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
