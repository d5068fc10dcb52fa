using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring;

/// <summary>Finds the links that are shorter than a plan's <c>min_link_s</c>.</summary>
internal static class ShortLinks
{
    private const string Key = "min_link_s";

    /// <summary>One for each sender of such links, with the length of its shortest.</summary>
    public static IEnumerable<Shortfall> ShortfallsOf(Schedule schedule)
    {
        int wantedS = schedule.Plan.MinLinkS;
        var shortLinks = schedule.Links.Where(timed => LengthS(timed) < wantedS);
        var bySender = shortLinks.GroupBy(timed => timed.Link.Tx.Node).OrderBy(own => own.Key);
        return bySender.Select(own => new Shortfall(Key, own.Key, own.Min(LengthS), wantedS));

        // A link that goes on from the plan before began there.
        int LengthS(TimedLink timed)
        {
            var link = timed.Link;
            var before = link.StartS == 0 ? schedule.CarriedLinks.FirstOrDefault(old => old.Link.RunsInto(link)) : null;
            return link.EndS - (before ?? timed).Link.StartS;
        }
    }
}
