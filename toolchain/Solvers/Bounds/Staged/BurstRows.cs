using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// Gives each burst a flow of its own, within the data that the pieces carry between its appearing and its deadline.
/// Any part of a burst that arrives in time earns that part of its reward.
/// </summary>
/// <param name="flowBudget">When the flows have so many variables, the other bursts count as on time.</param>
internal sealed class BurstRows(ScaledProgram program, IReadOnlyList<NodeStages> nodes, int flowBudget)
{
    private readonly Dictionary<long, NodeStages> _stagesOf = nodes.ToDictionary(node => node.Node.Id);
    private readonly List<(Term Carrier, Term Volume)> _flows = [];

    public void Add(IEnumerable<Burst> bursts)
    {
        foreach (var burst in bursts)
        {
            double reward = program.Volume(burst.Weight * burst.Gbit * Burst.MbitPerGbit);
            Term onTime = new(program.Linear.AddVariable(0, 1, objective: reward), 1);
            if (burst.Parts.Count > 0 && _flows.Count < flowBudget)
                Route(burst, onTime);
        }

        foreach (var ofCarrier in _flows.GroupBy(flow => flow.Carrier, flow => flow.Volume))
            program.Linear.RequireAtMost(0, [.. ofCarrier, ofCarrier.Key.Negated()]);
    }

    private void Route(Burst burst, Term onTime)
    {
        // What each node's share of the burst falls by in each stage.
        List<(long Node, int Stage, Term Fall)> changes = [];
        List<Term> delivered = [];
        foreach (var (sender, stage, piece, volume) in AddFlows(burst))
        {
            changes.Add((sender, stage, volume));
            var receiver = _stagesOf[piece.Channel.Receiver.Id];
            if (receiver.Node.Role == NodeRole.Ground)
                delivered.Add(volume);
            else
                changes.Add((receiver.Node.Id, receiver.IndexAt(piece.StartS + piece.ShiftS), volume.Negated()));
        }

        foreach (var part in burst.Parts)
            changes.Add((part.Node, _stagesOf[part.Node].IndexAt(part.AtS), onTime.Times(-VolumeOf(part))));
        foreach (var ofNode in changes.OrderBy(change => change.Stage).GroupBy(change => change.Node))
            ForbidOverdrawing(ofNode.GroupBy(change => change.Stage, change => change.Fall));
        program.Linear.RequireAtMost(0, [onTime.Times(burst.Parts.Sum(VolumeOf)), .. delivered.Times(-1)]);
    }

    private IEnumerable<(long Sender, int Stage, Piece Piece, Term Volume)> AddFlows(Burst burst)
    {
        int firstS = burst.Parts.Min(part => part.AtS);
        var holders = nodes.Where(node =>
            node.Node.Role == NodeRole.Relay || burst.Parts.Any(part => part.Node == node.Node.Id)
        );
        foreach (var node in holders)
        {
            int lastStage = Math.Min(node.IndexAt(burst.DueS), node.Stages.Count - 1);
            for (int stage = node.IndexAt(firstS); stage <= lastStage; stage++)
            {
                foreach (var (piece, carrier, _) in node.Stages[stage].Sent)
                {
                    double maxMbit = InTimeS(piece, firstS, burst.DueS) * piece.RateMbps * piece.Channel.MaxLinks;
                    if (maxMbit <= 0)
                        continue;

                    Term volume = new(program.Linear.AddVariable(0, program.Volume(maxMbit)), 1);
                    _flows.Add((carrier, volume));
                    yield return (node.Node.Id, stage, piece, volume);
                }
            }
        }
    }

    /// <summary>With a second to spare, since the rules count a second's data as leaving at its start.</summary>
    private static double InTimeS(Piece piece, int firstS, int dueS)
    {
        double lastS = dueS + 1.0 - Math.Max(1, piece.Channel.MinShiftS);
        return Math.Min(piece.EndS, lastS) - Math.Max(piece.StartS, firstS);
    }

    private void ForbidOverdrawing(IEnumerable<IEnumerable<Term>> fallsByStage)
    {
        Term[] before = [];
        foreach (var falls in fallsByStage)
        {
            Term after = new(program.Linear.AddVariable(0, double.PositiveInfinity), 1);
            program.Linear.RequireExactly(0, [after, .. falls, .. before.Times(-1)]);
            before = [after];
        }
    }

    private double VolumeOf(BurstPart part) => program.Volume(part.Gbit * Burst.MbitPerGbit);
}
