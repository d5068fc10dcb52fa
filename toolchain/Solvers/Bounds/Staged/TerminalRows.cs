using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>Holds a node's links to the time that its terminals and its lasers have.</summary>
internal static class TerminalRows
{
    public static void ShareTerminals(ScaledProgram program, NodeStages node)
    {
        int terminals = node.Node.Terminals;
        Term[] spiltBefore = [];
        foreach (var stage in node.Stages.Where(stage => stage.InViewS > 0))
        {
            // Light that is slower than it is booked takes its terminal's time from a later stage.
            Term[] spilt = [];
            if (node.SpreadS > 0)
                spilt = [new(program.Linear.AddVariable(0, program.Time((double)terminals * node.SpreadS)), 1)];

            var held = stage.Sent.Concat(stage.Received).SelectMany(transfer => transfer.HeldTime);
            double available = program.Time((double)terminals * stage.InViewS);
            program.Linear.RequireAtMost(available, [.. held, .. spiltBefore, .. spilt.Times(-1)]);
            spiltBefore = spilt;
        }
    }

    public static void LimitLaser(ScaledProgram program, NodeStages node, LaserLimit laser)
    {
        NodeStage[] stages = [.. node.Stages.Where(stage => stage.Sent.Count > 0)];
        var onBefore = RunningOnTimes(program, stages);
        int beyond = 0;
        for (int first = 0; first < stages.Length; first++)
        {
            while (beyond < stages.Length && stages[beyond].EndS - stages[first].StartS <= laser.InS)
                beyond++;

            // The most stages that fit into the limit's span, and then one more.
            int lastOfAll = Math.Min(beyond, stages.Length - 1);
            for (int last = Math.Max(first, beyond - 1); last <= lastOfAll; last++)
            {
                double allowedS = AllowedS(laser, node.Node.Terminals, stages[last].EndS - stages[first].StartS);
                program.Linear.RequireAtMost(program.Time(allowedS), [onBefore[last + 1], onBefore[first].Negated()]);
            }
        }
    }

    /// <summary>The laser's time before each stage, and then in all.</summary>
    private static List<Term> RunningOnTimes(ScaledProgram program, NodeStage[] stages)
    {
        List<Term> totals = [new(program.Linear.AddVariable(0, 0), 1)];
        foreach (var stage in stages)
        {
            Term total = new(program.Linear.AddVariable(0, double.PositiveInfinity), 1);
            var held = stage.Sent.SelectMany(transfer => transfer.HeldTime);
            program.Linear.RequireExactly(0, [totals[^1], .. held, total.Negated()]);
            totals.Add(total);
        }

        return totals;
    }

    private static double AllowedS(LaserLimit laser, int terminals, int lengthS)
    {
        var (wholeSpans, restS) = Math.DivRem(lengthS, laser.InS);
        return ((double)wholeSpans * laser.OnS) + Math.Min(laser.OnS, (double)terminals * restS);
    }
}
