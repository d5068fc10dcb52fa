using Fsw.Scheduler.Flow;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>No relay should hold more than its buffer. The <see cref="FlowModel"/> measures what overflows.</summary>
internal sealed class BufferLimit : Constraint
{
    // One bit, for rounding in the running sum.
    private const double ToleranceTbit = 1e-12;

    private static readonly Setting<Node> SizeTbit = new(
        "buffer_tbit",
        get: node => node.BufferTbit,
        with: (node, value) => node with { BufferTbit = value }
    )
    {
        Min = 0,
        Max = double.PositiveInfinity,
        Default = double.PositiveInfinity,
        Role = NodeRole.Relay,
        TrafficRole = NodeRole.Source,
    };

    /// <summary>For data that does not fit in a relay. At a price of 1 it would count as merely lost.</summary>
    private static readonly Curve OverflowPrices = new(First: Tuned.Always(0.1), Middle: Tuned.Always(0.5), Last: 60);

    public override IReadOnlyList<Setting<Node>> NodeSettings => [SizeTbit];

    public override Shortfall? ShortfallOf(RelayLoad relay)
    {
        double peakTbit = relay.PeakMbit / Plan.MbitPerTbit;
        double sizeTbit = relay.Relay.BufferTbit;
        return peakTbit > sizeTbit + ToleranceTbit ? new(SizeTbit.Key, relay.Relay.Id, peakTbit, sizeTbit) : null;
    }

    public override Penalty? PenaltyIn(Workspace space)
    {
        bool isLimited = Array.Exists(space.Index.Nodes, node =>
            node.Role == NodeRole.Relay && double.IsFinite(node.BufferTbit)
        );
        return isLimited ? new OverflowPenalty(space) : null;
    }

    private sealed class OverflowPenalty(Workspace space) : Penalty(NodeRole.Relay, OverflowPrices)
    {
        // More than the sources' constraints together, since an overflow loses data.
        private const int Severity = 3;

        private const double MinCutPart = 0.125;

        private readonly FlowModel _flow = space.Flow;

        public override double SweptChargeMbit(int node) => Price * _flow.OverflowMbit(node);

        public override Verdict Judge()
        {
            double totalMbit = 0;
            for (int node = 0; node < space.Index.Nodes.Length; node++)
                totalMbit += _flow.OverflowMbit(node);
            return new(totalMbit > 0 ? Severity : 0, ChargeS: 0, ChargeMbit: Prices.Last * totalMbit);
        }

        /// <summary>
        /// Half the time, a link into a relay that overflows is to lose a second more than the excess.
        /// </summary>
        public override double? WantedGrowthS(in LinkSlot link)
        {
            if (link.Hop != Hop.SourceToRelay)
                return null;
            double overflowMbit = _flow.OverflowMbit(link.RxNode);
            if (overflowMbit <= 0)
                return null;

            bool cuts = space.Random.Coin();
            return cuts ? -1 - (overflowMbit / link.RateMbps) : null;
        }

        /// <summary>
        /// Stops links where a relay fills up, until none overflows or only kept links are left to stop.
        /// </summary>
        public override void Enforce()
        {
            // Under the traffic model, what one relay is no longer sent may overflow the relay before it.
            bool hasChains = space.Index.Plan.Model == PlanModel.Traffic;
            bool hasCut;
            do
            {
                hasCut = false;
                for (int relay = 0; relay < space.Index.Nodes.Length; relay++)
                    hasCut |= Relieve(relay, looksBack: hasChains);
            } while (hasCut && hasChains);
        }

        /// <summary>Gives whether it has cut any link.</summary>
        private bool Relieve(int relay, bool looksBack)
        {
            bool hasCut = false;
            while (_flow.OverflowMbit(relay) > 0)
            {
                bool hasStopped = StopOneInflow(relay);
                if (!hasStopped && looksBack)
                    hasStopped = ShortenEarlierInflow(relay);
                if (!hasStopped)
                    break;
                hasCut = true;
            }

            return hasCut;
        }

        /// <summary>
        /// A relay's own data may be what fills it, and then an earlier link must leave room for that.
        /// </summary>
        private bool ShortenEarlierInflow(int relay)
        {
            var timelines = space.Timelines;
            double fullAtS = _flow.FindFullAtS(relay);
            int last = -1;
            for (int link = timelines.FirstLink; link < timelines.EndLink; link++)
            {
                ref readonly var slot = ref timelines[link];
                bool canBeCut = slot.CarriesDataDown && (!slot.IsKept || slot.EndS > slot.KeptUntilS);
                bool hasFed = slot.RxNode == relay && slot.DataStartS + slot.ShiftS < fullAtS;
                if (canBeCut && hasFed && (last < 0 || slot.EndS > timelines[last].EndS))
                    last = link;
            }

            if (last < 0)
                return false;

            // The link may be idle at its end, so each cut is a good part of it.
            ref readonly var fed = ref timelines[last];
            double cutS = Math.Max(_flow.OverflowMbit(relay) / fed.RateMbps, MinCutPart * fed.EffectiveS);
            int endS = fed.EndS - 1 - (int)Math.Min(fed.LengthS, cutS);
            return space.CutShort(last, fed.IsKept ? Math.Max(endS, fed.KeptUntilS) : endS);
        }

        private bool StopOneInflow(int relay)
        {
            var timelines = space.Timelines;
            int[] firstTerminal = space.Index.FirstTerminal;
            int fullAtS = (int)_flow.FindFullAtS(relay);
            for (int terminal = firstTerminal[relay]; terminal < firstTerminal[relay + 1]; terminal++)
            {
                int end = timelines.Seek(terminal, fullAtS);
                ref readonly var slot = ref timelines.LinkAt(end);
                bool receives = slot.CarriesDataDown && slot.RxNode == relay;
                bool isFilling = receives && timelines.EndAt(end).FromS <= fullAtS;
                if (!isFilling)
                    continue;

                bool hasStopped = space.CutShort(EndNumber.LinkOf(end), fullAtS - slot.ShiftS);
                if (hasStopped)
                    return true;
            }

            return false;
        }
    }
}
