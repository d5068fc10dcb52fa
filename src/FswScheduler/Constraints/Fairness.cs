using Fsw.Scheduler.Flow;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>
/// Every source should get some part of its fair share: all sources' sending time, split in proportion to their
/// weights. That part of its share is the source's floor, and what it lacks of its floor is its deficit.
/// </summary>
internal sealed class Fairness : Constraint
{
    /// <summary>A share counts as met to the four decimals that it is reported in.</summary>
    private const double ShareTolerance = 2e-5;

    private static readonly Setting<Plan> MinShare = new(
        "fairness",
        get: plan => plan.Fairness,
        with: (plan, value) => plan with { Fairness = value }
    )
    {
        Min = 0,
        Max = 1,
        Default = 0.95,
        TrafficDefault = 0,
    };

    private static readonly Setting<Plan> MaxLoss = new(
        "fairness_max_loss",
        get: plan => plan.FairnessMaxLoss,
        with: (plan, value) => plan with { FairnessMaxLoss = value }
    )
    {
        Min = 0,
        Max = 1,
        Default = Plan.DefaultFairnessMaxLoss,
    };

    private static readonly Setting<Node> Weight = new(
        "weight",
        get: node => node.Weight,
        with: (node, value) => node with { Weight = value }
    )
    {
        Min = 1e-3,
        Max = 1e3,
        Default = 1,
        Role = NodeRole.Source,
    };

    public override IReadOnlyList<Setting<Plan>> PlanSettings => [MinShare, MaxLoss];

    public override IReadOnlyList<Setting<Node>> NodeSettings => [Weight];

    /// <summary>Shares cannot be evened out by a node that sees only its own links.</summary>
    public override Plan ForRepair(Plan plan) => plan with { Fairness = 0 };

    public override Shortfall? ShortfallOf(SourceService source, Score score, Plan plan)
    {
        double share = score.ShareOf(source);
        return share < plan.Fairness - ShareTolerance
            ? new(MinShare.Key, source.Source.Id, share, plan.Fairness)
            : null;
    }

    /// <summary>Even with a fairness of 0, the paper's moves ask it how much time a source has to give away.</summary>
    public override Penalty? PenaltyIn(Workspace space) =>
        space.Index.Plan is { Model: PlanModel.Traffic, Fairness: 0 } ? null : new DeficitPenalty(space);

    private sealed class DeficitPenalty : Penalty
    {
        private const int Severity = 1;

        // Less than this is rounding in the running sums.
        private const double NegligibleS = 1e-6;

        // Covers the little that the mean still rises after the floors were last fixed.
        private const double FloorMargin = 2e-4;

        // Each link that a source has had counts against it like this much idle time at the receiver.
        private const double SentLinkCost = 0.1;

        // How closely levelling finds its cap.
        private const double CapResolutionS = 0.01;

        private readonly Workspace _space;
        private readonly FlowModel _flow;
        private readonly Plan _plan;
        private readonly Node[] _nodes;
        private readonly int[] _sources;
        private readonly double[] _floorS;
        private readonly double _totalWeight;
        private readonly double _rateMbps;

        public DeficitPenalty(Workspace space)
            : base(NodeRole.Source, space.Profile.Penalties.Deficit)
        {
            _space = space;
            _flow = space.Flow;
            _plan = space.Index.Plan;
            _nodes = space.Index.Nodes;
            _sources = [.. Enumerable.Range(0, _nodes.Length).Where(node => _nodes[node].Role == NodeRole.Source)];
            _floorS = new double[_nodes.Length];
            _rateMbps = space.Partners.TypicalRateMbps;
            foreach (int source in _sources)
                _totalWeight += _nodes[source].Weight;
        }

        /// <summary>
        /// Also fixes each floor from the time that all now send. Floors stay fixed through a stage, so that no change
        /// can gain by holding the other sources back.
        /// </summary>
        public override void Reprice(double price)
        {
            base.Reprice(price);
            if (_sources.Length == 1 && _space.Profile.Penalties.FreesLoneSource)
                return;

            double floorSPerWeight = FairSPerWeight() * Math.Min(1, _plan.Fairness * (1 + FloorMargin));
            foreach (int source in _sources)
                _floorS[source] = floorSPerWeight * _nodes[source].Weight;
        }

        public override double SendingChargeMbit(int node, double sendingS)
        {
            double deficitS = _floorS[node] - sendingS;
            if (deficitS <= NegligibleS)
                return 0;

            // The charge bends upward, so that time flows from sources with a small deficit to those with a large one.
            double bend = 1 + (deficitS / _floorS[node]);
            return Price * _rateMbps * deficitS * bend;
        }

        public override Verdict Judge()
        {
            double fairSPerWeight = FairSPerWeight();
            double floorSPerWeight = (_plan.Fairness - (ShareTolerance / 2)) * fairSPerWeight;
            double deficitS = 0;
            foreach (int source in _sources)
                deficitS += Math.Max(0, (floorSPerWeight * _nodes[source].Weight) - _flow.SendingS(source));

            bool nobodySends = fairSPerWeight < NegligibleS && _plan.Fairness > 0;
            bool isMissed = deficitS > 0 || nobodySends;
            return new(isMissed ? Severity : 0, ChargeS: deficitS, ChargeMbit: 0);
        }

        public override double? WantedGrowthS(in LinkSlot link) => OwedS(link.TxNode);

        public override bool IsInNeed(int source) => OwedS(source) > _space.Partners.TypicalAcquisitionS;

        public override double OwedS(int source) => _floorS[source] - _flow.SendingS(source);

        public override double GreedyHandicap(int source, int typicalLinkS)
        {
            double sentLinks = SendingSPerWeight(source) / typicalLinkS;
            return SentLinkCost * _plan.Fairness * sentLinks;
        }

        /// <summary>
        /// Lowers the mean to what the weakest source can match, if that costs no more than the plan allows.
        /// </summary>
        public override void Balance()
        {
            double weakestS = double.PositiveInfinity;
            double strongestS = 0;
            foreach (int source in _sources)
            {
                weakestS = Math.Min(weakestS, SendingSPerWeight(source));
                strongestS = Math.Max(strongestS, SendingSPerWeight(source));
            }

            double totalS = TotalUnderCapS(strongestS);
            double allowedS = weakestS * _totalWeight / _plan.Fairness;
            bool isUneven = allowedS < totalS;
            bool isAffordable = allowedS > 0 && allowedS >= totalS * (1 - _plan.FairnessMaxLoss);
            if (isUneven && isAffordable)
                CutToCap(HighestCapS(weakestS, strongestS, allowedS));
        }

        private double SendingSPerWeight(int source) => _flow.SendingS(source) / _nodes[source].Weight;

        private double FairSPerWeight()
        {
            double totalS = 0;
            foreach (int source in _sources)
                totalS += _flow.SendingS(source);
            return _totalWeight > 0 ? totalS / _totalWeight : 0;
        }

        private double TotalUnderCapS(double capSPerWeight)
        {
            double totalS = 0;
            foreach (int source in _sources)
                totalS += Math.Min(_flow.SendingS(source), capSPerWeight * _nodes[source].Weight);
            return totalS;
        }

        /// <summary>
        /// By bisection, the sending time for each unit of weight that keeps the total to what is allowed.
        /// </summary>
        private double HighestCapS(double weakestS, double strongestS, double allowedS)
        {
            double capS = weakestS;
            for (double stepS = (strongestS - weakestS) / 2; stepS > CapResolutionS; stepS /= 2)
            {
                if (TotalUnderCapS(capS + stepS) <= allowedS)
                    capS += stepS;
            }

            return capS;
        }

        private void CutToCap(double capSPerWeight)
        {
            var timelines = _space.Timelines;
            for (int link = timelines.FirstLink; link < timelines.EndLink; link++)
            {
                ref readonly var slot = ref timelines[link];
                if (!slot.IsFromSource)
                    continue;

                double surplusS = _flow.SendingS(slot.TxNode) - (capSPerWeight * _nodes[slot.TxNode].Weight);
                if (surplusS > 0)
                    _space.CutShort(link, slot.EndS - (int)Math.Ceiling(surplusS));
            }
        }
    }
}
