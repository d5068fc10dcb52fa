using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>
/// No source should go longer than a limit without sending. The plan's start and end count as sending.
/// </summary>
internal sealed class MaxWait : Constraint
{
    private static readonly Setting<Plan> LimitS = new(
        "max_wait_s",
        get: plan => plan.MaxWaitS,
        with: (plan, value) => plan with { MaxWaitS = value }
    )
    {
        Min = 1,
        Max = double.PositiveInfinity,
        Default = double.PositiveInfinity,
    };

    /// <summary>For each second that a source waits beyond the limit.</summary>
    private static readonly Curve WaitPrices = new(First: Tuned.Always(0.05), Middle: Tuned.Always(0.5), Last: 30);

    public override IReadOnlyList<Setting<Plan>> PlanSettings => [LimitS];

    /// <summary>A repair changes only one node's links, and leaves the sources' waits out.</summary>
    public override Plan ForRepair(Plan plan) => plan with { MaxWaitS = double.PositiveInfinity };

    public override Shortfall? ShortfallOf(SourceService source, Score score, Plan plan)
    {
        double longestS = source.WaitsS.Max();
        return longestS > plan.MaxWaitS ? new(LimitS.Key, source.Source.Id, longestS, plan.MaxWaitS) : null;
    }

    public override Penalty? PenaltyIn(Workspace space)
    {
        var plan = space.Index.Plan;
        return plan.MaxWaitS < plan.HorizonS ? new WaitPenalty(space) : null;
    }

    private sealed class WaitPenalty(Workspace space) : Penalty(NodeRole.Source, WaitPrices)
    {
        private const int Severity = 1;
        private const int VisitsPerLink = 2;

        // A wait that is only just too long has a fixed charge too, or it would never pay for the link that ends it.
        private const double FixedChargeAcquisitions = 0.25;

        private readonly NodeCursors _cursors = new(space.Index, space.Timelines);

        // By source, the sum over its waits of the time by which each is too long.
        private readonly double[] _excessS = new double[space.Index.Nodes.Length];
        private readonly double[] _committedExcessS = new double[space.Index.Nodes.Length];

        public override double TurnPeriodS => space.Index.Plan.MaxWaitS;

        public override void Reprice(double price)
        {
            double tightS = space.Profile.Penalties.TightWaitAcquisitions * space.Partners.TypicalAcquisitionS;
            double tightness = tightS / space.Index.Plan.MaxWaitS;
            base.Reprice(tightness > 1 ? Math.Min(Prices.Last, tightness * price) : price);
        }

        public override void Sweep(int node) => _excessS[node] = MeasureExcessS(node);

        public override double SweptChargeMbit(int node)
        {
            if (_excessS[node] <= 0)
                return 0;

            double fixedS = FixedChargeAcquisitions * space.Partners.TypicalAcquisitionS;
            return Price * space.Partners.TypicalRateMbps * (_excessS[node] + fixedS);
        }

        public override void EndTrial(ReadOnlySpan<int> nodes, bool keep)
        {
            foreach (int node in nodes)
            {
                if (keep)
                    _committedExcessS[node] = _excessS[node];
                else
                    _excessS[node] = _committedExcessS[node];
            }
        }

        public override Verdict Judge()
        {
            double totalS = 0;
            foreach (double excessS in _excessS)
                totalS += excessS;
            return new(totalS > 0 ? Severity : 0, ChargeS: Prices.Last * totalS, ChargeMbit: 0);
        }

        public override double? WantedGrowthS(in LinkSlot link) => IsInNeed(link.TxNode) ? _excessS[link.TxNode] : null;

        public override bool IsInNeed(int source) => _excessS[source] > 0;

        /// <summary>A short link in the middle of another ends a wait without starting one.</summary>
        public override bool WantsShortLink(int source) => IsInNeed(source);

        private double MeasureExcessS(int source)
        {
            var plan = space.Index.Plan;
            var timelines = space.Timelines;
            var cursors = _cursors.AtFirstLinks(source);
            foreach (ref var cursor in cursors)
                cursor.EventS = timelines.EndAt(cursor.End).FromS;

            double excessS = 0;
            double lastEndS = 0;
            while (true)
            {
                ref var next = ref NodeCursors.Earliest(cursors);
                if (next.EventS >= Timelines.NeverS)
                    break;

                ref readonly var slot = ref timelines.LinkAt(next.End);
                if (!slot.IsCarried && slot.EffectiveS > 0)
                {
                    double waitS = slot.DataStartS - lastEndS;
                    if (waitS > plan.MaxWaitS)
                        excessS += waitS - plan.MaxWaitS;
                    lastEndS = slot.EndS;
                }

                next.End = slot.Ends[LinkSlot.Tx].Next;
                next.EventS = timelines.EndAt(next.End).FromS;
                space.Work.Visit(VisitsPerLink);
            }

            double lastWaitS = plan.HorizonS - lastEndS;
            return excessS + Math.Max(0, lastWaitS - plan.MaxWaitS);
        }
    }
}
