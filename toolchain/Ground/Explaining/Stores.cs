using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>When a link would be of no use, because its sender has no data or its receiver no way onward.</summary>
internal sealed class Stores(Situation situation)
{
    // What rounding may leave in a store that has run empty.
    private const double CrumbMbit = 1e-6;

    private Dictionary<long, int> LastWayOutS => field ??= FindLastWaysOut();

    public static bool LeadsDown(Run run) => run.Tx.Role <= run.Rx.Role;

    public IEnumerable<Cause> CausesIn(Run run) =>
        Empty(run).Concat(DeadEnd(run)).SelectMany(cause => cause.Within([run.Time]));

    private IEnumerable<Cause> Empty(Run run)
    {
        string sender = situation.Words.Node(run.Tx.Id);
        var times = LeadsDown(run) ? EmptyTimes(run.Tx.Id) : BeforeUpwardData(run);
        string text = LeadsDown(run) ? $"{sender} holds no data to send" : $"{sender} has no upward data for it";
        return times.Select(time => Cause.Over(time, CauseKind.EmptyStore, text) with { Node = run.Tx.Id });
    }

    private List<TimeRange> EmptyTimes(long node)
    {
        var curve = situation.Trace.CurveOf(node);
        if (curve.Count == 0)
            return [];

        var levelToTheEnd = (TimeS: (double)PlanLimits.LatestS, curve[^1].HeldMbit);
        var empty =
            from line in curve.Zip(curve.Skip(1).Append(levelToTheEnd))
            where Math.Max(line.First.HeldMbit, line.Second.HeldMbit) <= CrumbMbit
            select new TimeRange((int)Math.Ceiling(line.First.TimeS), (int)Math.Ceiling(line.Second.TimeS));
        return TimeRange.Union(empty.Where(time => time.LengthS > 0));
    }

    /// <summary>A station has only its own bursts, and a source takes only those that are for it.</summary>
    private List<TimeRange> BeforeUpwardData(Run run)
    {
        var appearS =
            from burst in situation.Plan.Bursts
            where burst.To is not null && (run.Rx.Role == NodeRole.Relay || burst.To == run.Rx.Id)
            from part in burst.Parts
            where run.Tx.Role == NodeRole.Relay || part.Node == run.Tx.Id
            select part.AtS;
        return [new(0, appearS.Append(PlanLimits.LatestS).Min())];
    }

    private IEnumerable<Cause> DeadEnd(Run run)
    {
        if (run.Rx.Role != NodeRole.Relay || !LeadsDown(run))
            yield break;

        var words = situation.Words;
        int lastS = LastWayOutS.GetValueOrDefault(run.Rx.Id);
        string when = lastS > 0 ? $" after {words.Time(lastS)}" : "";
        if (lastS > 0 && run.MinShiftS > 0)
            when += $", and data takes {Wording.Duration(run.MinShiftS)} to get there";
        string text = $"no window leads on from {words.Node(run.Rx.Id)} to the ground{when}";
        yield return new(CauseKind.NoWayOnward, lastS - run.MinShiftS, PlanLimits.LatestS, text) { Node = run.Rx.Id };
    }

    /// <summary>
    /// For each relay, the last moment at which data could leave it by windows that lead to a station.
    /// </summary>
    private Dictionary<long, int> FindLastWaysOut()
    {
        var plan = situation.Plan;
        var lastS = plan
            .Nodes.Where(node => node.Role == NodeRole.Ground)
            .ToDictionary(node => node.Id, _ => int.MaxValue);
        var relays = plan.Nodes.Where(node => node.Role == NodeRole.Relay).Select(node => node.Id).ToHashSet();
        Window[] onward = [.. plan.Windows.Where(window => relays.Contains(window.Tx))];
        bool hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            foreach (var window in onward)
            {
                int shiftS = plan.LightTime ? window.RangeS : 0;
                int untilS = Math.Min(window.EndS, lastS.GetValueOrDefault(window.Rx) - shiftS);
                if (untilS <= Math.Max(window.StartS, lastS.GetValueOrDefault(window.Tx)))
                    continue;

                lastS[window.Tx] = untilS;
                hasChanged = true;
            }
        }

        return lastS;
    }
}
