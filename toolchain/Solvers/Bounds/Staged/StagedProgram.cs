using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// A linear program over the data that goes down, in either model. It cuts the windows into pieces and each node's time
/// into stages. Any schedule gives a solution, by summing its times and volumes over each piece, and that solution is
/// worth no less than the schedule. So the optimum is a bound, however coarse the cuts are.
/// </summary>
internal sealed class StagedProgram
{
    // The bursts' flows may have this many variables for each piece.
    private const int BurstFlowsPerPiece = 4;

    private readonly PlanIndex _index;
    private readonly Lattice _lattice;
    private readonly ScaledProgram _program;

    private StagedProgram(PlanIndex index, IEnumerable<Window> windows, Relaxation relaxation)
    {
        _index = index;
        var channels = Channel.AllOf(index, windows, relaxation.PieceBudget);
        _lattice = new(index.Plan, channels, relaxation.PieceBudget);
        var ratesMbps = channels.SelectMany(channel => channel.Stretches).Select(stretch => stretch.RateMbps);
        _program = new(new(), _lattice.StepS, UnitMbps: ratesMbps.Where(rate => rate > 0).DefaultIfEmpty(1).Average());

        var transfers = AddChannels(channels, relaxation.ChargesAcquisition);
        var nodes = StagesOfNodes(transfers);
        foreach (var node in nodes)
        {
            TerminalRows.ShareTerminals(_program, node);
            if (node.Node.Laser is { } laser)
                TerminalRows.LimitLaser(_program, node, laser);
        }

        AddStores(nodes);
        int flowBudget = BurstFlowsPerPiece * Math.Max(relaxation.PieceBudget, transfers.Count);
        new BurstRows(_program, nodes, flowBudget).Add(index.Plan.Bursts.Where(burst => burst.To is null));
    }

    public static double OptimumTbit(PlanIndex index, IEnumerable<Window> windows, Relaxation relaxation)
    {
        var program = new StagedProgram(index, windows, relaxation)._program;
        return ExactSolver.RelaxedObjective(program.Linear) * program.UnitMbit / Plan.MbitPerTbit;
    }

    private List<Transfer> AddChannels(Channel[] channels, bool chargesAcquisition)
    {
        List<Transfer> transfers = [];
        List<(Node Node, Term Links)> lockedAtStart = [];
        foreach (var channel in channels)
        {
            var rows = new ChannelRows(_program, channel, chargesAcquisition);
            transfers.AddRange(Piece.AllOf(channel, _lattice, chargesAcquisition).Select(rows.Add));
            if (rows.LockedAtStart is not { } links)
                continue;

            lockedAtStart.Add((channel.Receiver, links));
            if (!channel.IsPool)
                lockedAtStart.Add((channel.Sender, links));
        }

        foreach (var ofNode in lockedAtStart.GroupBy(use => use.Node.Id))
            _program.Linear.RequireAtMost(ofNode.First().Node.Terminals, ofNode.Select(use => use.Links));
        return transfers;
    }

    private NodeStages[] StagesOfNodes(List<Transfer> transfers)
    {
        var ownTransfers = transfers.Where(transfer => !transfer.Piece.Channel.IsPool);
        var sent = ownTransfers.ToLookup(transfer => transfer.Piece.Channel.Sender.Id);
        var received = transfers.ToLookup(transfer => transfer.Piece.Channel.Receiver.Id);
        var plan = _index.Plan;
        return
        [
            .. plan.Nodes.Select(node => new NodeStages(
                node,
                sent[node.Id],
                received[node.Id],
                _lattice,
                plan.HorizonS
            )),
        ];
    }

    private void AddStores(NodeStages[] nodes)
    {
        var plan = _index.Plan;
        var heldMbit = plan.Nodes.ToDictionary(node => node.Id, node => node.HeldTbit * Plan.MbitPerTbit);
        if (plan.Model == PlanModel.Paper)
        {
            // Here the light that is on its way from the plan before is not part of a relay's production.
            foreach (var load in new Score(new Schedule(_index, [])).Relays)
                heldMbit[load.Relay.Id] = load.ReceivedMbit;
        }

        foreach (var node in nodes.Where(node => node.Node.Role != NodeRole.Ground && !plan.HasEndlessData(node.Node)))
            new StoreRows(_program, plan, new(plan, node.Node), heldMbit[node.Node.Id]).Add(node.Stages);
    }
}
