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
        List<Link> kept = [];
        foreach (var link in flown.Links.Select(timed => timed.Link))
        {
            var partBeforeRevision = link with { EndS = Math.Min(link.EndS, fromS) };
            if (IsLegal(link, index, revised.Pins))
                kept.Add(link);
            else if (IsLegal(partBeforeRevision, index, revised.Pins))
                kept.Add(partBeforeRevision);
        }

        return revised with
        {
            FrozenUntilS = fromS,
            StartingSchedule = [.. kept],
        };
    }

    /// <summary>Whether a plan allows a link, beside those of its pins that the link does not stand in for.</summary>
    private static bool IsLegal(Link link, PlanIndex index, IEnumerable<Link> pins)
    {
        var links = pins.Where(pin => !link.Covers(pin)).Append(link);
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
