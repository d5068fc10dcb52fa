using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>What a sender's laser limit leaves for one more link, beside some that it has.</summary>
internal sealed class LaserBudget(Node sender, IEnumerable<Link> links)
{
    private readonly Link[] _own = [.. links.Where(link => link.Tx.Node == sender.Id)];

    /// <summary>The seconds at which a link of some length could start, to lie within a time.</summary>
    public List<TimeRange> Starts(TimeRange within, int lengthS)
    {
        var all = new TimeRange(within.StartS, within.EndS - lengthS + 1);
        if (all.LengthS <= 0)
            return [];
        return sender.Laser is { } limit ? [.. all.Without(BarredStarts(limit, within, lengthS))] : [all];
    }

    /// <summary>The most of a time that a link may have from its start on.</summary>
    public TimeRange Head(TimeRange time) =>
        Longest(time.LengthS, lengthS => time with { EndS = time.StartS + lengthS });

    /// <summary>The most of a time that a link may have up to its end.</summary>
    public TimeRange Tail(TimeRange time) =>
        Longest(time.LengthS, lengthS => time with { StartS = time.EndS - lengthS });

    private TimeRange Longest(int maxS, Func<int, TimeRange> ofLength)
    {
        bool Fits(int lengthS) => Starts(ofLength(lengthS), lengthS).Count > 0;

        if (maxS <= 0 || Fits(maxS))
            return ofLength(maxS);

        int fitsS = 0;
        int failsS = maxS;
        while (failsS - fitsS > 1)
        {
            int middleS = (fitsS + failsS) / 2;
            if (Fits(middleS))
                fitsS = middleS;
            else
                failsS = middleS;
        }

        return ofLength(fitsS);
    }

    /// <summary>
    /// A period with little slack bars the starts from which a link would overlap it by more. The slack is linear in
    /// the period's start between two bends, so the two ends of a tight stretch bound all that it bars.
    /// </summary>
    private IEnumerable<TimeRange> BarredStarts(LaserLimit limit, TimeRange within, int lengthS)
    {
        var periods = new TimeRange(within.StartS - limit.InS, within.EndS);
        Link[] near = [.. _own.Where(link => link.EndS > periods.StartS && link.StartS < periods.EndS + limit.InS)];
        int[] bendsS =
        [
            .. near.SelectMany(link => new[] { link.StartS, link.EndS, link.StartS - limit.InS, link.EndS - limit.InS })
                .Where(bendS => periods.StartS < bendS && bendS < periods.EndS)
                .Concat([periods.StartS, periods.EndS])
                .Distinct()
                .Order(),
        ];

        int neededS = Math.Min(lengthS, limit.InS);
        foreach (var (fromS, toS) in bendsS.Zip(bendsS.Skip(1)))
        {
            int firstSlackS = SlackS(fromS);
            int lastSlackS = SlackS(toS);
            if (Math.Min(firstSlackS, lastSlackS) >= neededS)
                continue;

            int slope = (lastSlackS - firstSlackS) / (toS - fromS);
            int firstS = firstSlackS < neededS ? fromS : fromS + ((firstSlackS - neededS) / -slope) + 1;
            int lastS = lastSlackS < neededS ? toS : toS - ((lastSlackS - neededS) / slope) - 1;
            var first = BarredBy(firstS);
            var last = BarredBy(lastS);
            yield return new(Math.Min(first.StartS, last.StartS), Math.Max(first.EndS, last.EndS));
        }

        int SlackS(int periodS) =>
            limit.OnS
            - near.Sum(link => Math.Max(0, Math.Min(link.EndS, periodS + limit.InS) - Math.Max(link.StartS, periodS)));

        TimeRange BarredBy(int periodS)
        {
            int slackS = Math.Max(0, SlackS(periodS));
            return new(periodS + slackS - lengthS + 1, periodS + limit.InS - slackS);
        }
    }
}
