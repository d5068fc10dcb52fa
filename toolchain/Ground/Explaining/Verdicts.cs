using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>Says, from its score, why a schedule lacks a link that could be added to it as it is.</summary>
internal static class Verdicts
{
    public static Cause Of(Situation situation, Run run, WhatIf whatIf, Link added)
    {
        var (kind, node, text) = Judge(situation, run, whatIf, added);
        return new(kind, added.StartS, added.EndS, text) { Node = node, Link = added };
    }

    private static (CauseKind, long? Node, string Text) Judge(Situation situation, Run run, WhatIf whatIf, Link added)
    {
        var words = situation.Words;
        if (whatIf.Worsened.FirstOrDefault(shortfall => shortfall.Constraint == WhatIf.BufferKey) is { } overflow)
        {
            string level = $"{Wording.Tbit(overflow.Achieved)}, and its buffer holds {Wording.Tbit(overflow.Wanted)}";
            return (
                CauseKind.RelayFull,
                overflow.Node,
                $"a link here would fill {words.Node(overflow.Node)} to {level}"
            );
        }

        if (whatIf.GainTbit <= 0)
            return WhyNoGain(situation, run, whatIf);

        if (LeastFair(situation, whatIf) is { } unfair)
        {
            string share = $"{unfair.Achieved:0.###} of its fair share, and fairness is {unfair.Wanted}";
            return (CauseKind.Fairness, unfair.Node, $"a link here would leave {words.Node(unfair.Node)} with {share}");
        }

        string link = $"a link from {words.Span(added.StartS, added.EndS)}";
        return (CauseKind.Missed, null, $"nothing is in the way: {link} would gain {Wording.Tbit(whatIf.GainTbit)}");
    }

    /// <summary>
    /// Null unless the source that is served worst would be short, and worse off than the worst is now.
    /// </summary>
    private static Shortfall? LeastFair(Situation situation, WhatIf whatIf)
    {
        if (whatIf.Score.LeastShare >= situation.Score.LeastShare)
            return null;
        return whatIf.Worsened.Where(each => each.Constraint == WhatIf.FairnessKey).MinBy(each => each.Achieved);
    }

    private static (CauseKind, long? Node, string Text) WhyNoGain(Situation situation, Run run, WhatIf whatIf)
    {
        var words = situation.Words;
        if (whatIf.MadeLate.Any())
        {
            string bursts = situation.Bursts.List(whatIf.MadeLate);
            return (CauseKind.NoGain, null, $"a link here would make {bursts} late");
        }

        if (!Stores.LeadsDown(run))
            return (CauseKind.NoGain, null, "a link here would bring no more upward data, and none more on time");
        if (!whatIf.SendsMore(run.Tx.Id))
            return (CauseKind.NoGain, run.Tx.Id, $"all that {words.Node(run.Tx.Id)} could send here leaves it anyway");
        if (run.Rx.Role != NodeRole.Relay)
            return (CauseKind.NoGain, null, "a link here would add nothing to the schedule's value");

        string text =
            $"more data would not get from {words.Node(run.Rx.Id)} to the ground: the links onward are full or over";
        return (CauseKind.NoWayOnward, run.Rx.Id, text);
    }
}
