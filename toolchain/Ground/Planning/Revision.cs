using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Planning;

/// <summary>Makes a plan take over from one that is being flown, over the same period, without disturbing what has begun.</summary>
public static class Revision
{
    /// <param name="fromS">Before this, the flown schedule stands. After it, the search starts from what still holds of it.</param>
    public static Plan Of(Schedule flown, Plan revised, int fromS)
    {
        var old = flown.Plan;
        if (revised.Epoch != old.Epoch)
        {
            throw new InvalidDataException(
                $"the plan starts at {revised.Epoch}, and the one that it revises at {old.Epoch}"
            );
        }

        if (fromS > revised.HorizonS)
            throw new InvalidDataException($"the revision starts {fromS} s into a plan of {revised.HorizonS} s");
        var index = PackedFile.Pack(revised).Index;
        bool IsLegal(Link link)
        {
            try
            {
                return new Schedule(index, revised.Pins.Where(pin => !link.Covers(pin)).Append(link)).Links.Count > 0;
            }
            catch (InvalidDataException)
            {
                return false;
            }
        }

        var kept = flown
            .Links.Select(timed => timed.Link)
            .Select(link => IsLegal(link) ? link : link with { EndS = Math.Min(link.EndS, fromS) })
            .Where(IsLegal);
        return revised with { FrozenUntilS = fromS, StartingSchedule = [.. kept] };
    }
}
