using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// Makes the exact solver's spacecraft send all they can, the most urgent data first, and to the ground first.
/// </summary>
internal static class SendingOrder
{
    public static void Require(LinearProgram program, DataChoices data)
    {
        foreach (var beams in data.Beams.GroupBy(beam => (beam.Sender, beam.TimeS)))
        {
            var (node, timeS) = beams.Key;
            int[] kinds = [.. data.KindsAt(node)];
            for (int count = 1; count <= kinds.Length; count++)
            {
                int[] urgent = kinds[..count];
                FillOrEmpty(
                    program,
                    node,
                    [.. beams],
                    urgent,
                    [.. urgent.Select(kind => data.Held(node, timeS, kind))]
                );
                foreach (var toGround in beams.Where(beam => beam.Delivers))
                {
                    foreach (var toRelay in beams.Where(beam => !beam.Delivers))
                        ServeFirst(program, toGround, toRelay, urgent);
                }
            }
        }
    }

    /// <summary>
    /// Within a second, the rate at which the most urgent kinds reach a node can only fall. So they fill its links for
    /// the whole second, or else none of them is left.
    /// </summary>
    private static void FillOrEmpty(LinearProgram program, Node node, Beam[] beams, int[] urgent, Term?[] held)
    {
        var unused = beams.SelectMany(beam => beam.Locked.Times(beam.RateMbps).Concat(beam.MbitOf(urgent).Times(-1)));
        bool isEndless = held.Contains(null);
        if (isEndless)
        {
            program.RequireAtMost(0, unused);
            return;
        }

        Term[] left = [.. held.OfType<Term>()];
        double maxUnusedMbit = node.Terminals * beams.Max(beam => beam.RateMbps);
        double maxLeftMbit = left.Sum(term => program.Variables[term.Variable].Max);
        Term fills = new(program.AddVariable(0, 1, isInteger: true), 1);
        program.RequireAtMost(maxUnusedMbit, [.. unused, fills.Times(maxUnusedMbit)]);
        program.RequireAtMost(0, [.. left, fills.Times(-maxLeftMbit)]);
    }

    /// <summary>While the first has lock, the second carries those kinds for no longer than it does.</summary>
    private static void ServeFirst(LinearProgram program, Beam first, Beam second, int[] urgent)
    {
        int maxLinks = second.Sender.Terminals;
        var firstS = first.MbitOf(urgent).Times(1 / first.RateMbps);
        var secondS = second.MbitOf(urgent).Times(1 / second.RateMbps);
        foreach (var locked in first.Locked)
            program.RequireAtMost(maxLinks, [.. secondS, .. firstS.Times(-1), locked.Times(maxLinks)]);
    }
}
