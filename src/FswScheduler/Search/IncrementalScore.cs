using System.Runtime.CompilerServices;
using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Flow;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Judges each change by rescoring only the links and nodes that it touches: what the flow model gains, less what the
/// constraints and the plan's given links charge.
/// </summary>
internal sealed class IncrementalScore
{
    private readonly Timelines _timelines;
    private readonly SlotTiming _timing;
    private readonly FlowModel _flow;
    private readonly PenaltySet _penalties;
    private readonly PenaltyWeights _weights;

    // What a second of a source's time is worth.
    private readonly double _secondMbit;

    // What one change to a given link costs. It is 0 except in a repair.
    private readonly double _changeMbit;
    private readonly bool _slewsAreCostly;

    // Whether no charge can fall, so that the flow model may give up on a change that gains too little itself.
    private readonly bool _flowsGainAlone;

    // Under the traffic model a node serves its links in order, so their terminals and starts count too.
    private readonly bool _placesMatter;
    private double _spareDownlinkPrice;
    private LinkCharges _charges;

    public IncrementalScore(Workspace space)
    {
        _timelines = space.Timelines;
        _timing = space.Timing;
        _flow = space.Flow;
        _penalties = space.Penalties;
        _weights = space.Profile.Penalties;
        _secondMbit = space.Partners.TypicalRateMbps;
        _changeMbit = space.Limits.IsRepair ? _weights.Change * space.Partners.TypicalAcquisitionS * _secondMbit : 0;
        _slewsAreCostly = space.Index.Slews.DependsOnTime;
        var plan = space.Index.Plan;
        _placesMatter = plan.Model == PlanModel.Traffic;
        bool keepsLinks = plan.Pins.Count + plan.CarriedLinks.Count + plan.StartingSchedule.Count > 0;
        _flowsGainAlone = _penalties.All.IsEmpty && !keepsLinks && !space.Limits.IsRepair;

        // Even a schedule with no link can miss a constraint.
        int[] nodes = [.. Enumerable.Range(0, space.Index.Nodes.Length)];
        foreach (int node in nodes)
            SweepPenalties(node);
        foreach (var penalty in _penalties.All)
            penalty.EndTrial(nodes, keep: true);
    }

    /// <summary>What the last change that was committed has gained.</summary>
    public double LastGainMbit { get; private set; }

    /// <summary>Sets the prices for a stage of a round.</summary>
    public void Reprice(Cooling cooling, double progress)
    {
        _spareDownlinkPrice = _flow is PaperFlow ? cooling.SpareDownlinkPrice(progress) : 0;
        foreach (var penalty in _penalties.All)
            penalty.Reprice(cooling.ValueAt(penalty.Prices, progress));
    }

    public void SetFinalPrices()
    {
        _spareDownlinkPrice = 0;
        foreach (var penalty in _penalties.All)
            penalty.Reprice(penalty.Prices.Last);
    }

    /// <summary>Commits the change on trial if it gains at least so much, and rolls it back otherwise.</summary>
    public bool Settle(double minGainMbit)
    {
        // A gimbal's slew costs much to work out, so first see if the change would pass with instant ones.
        bool needsScreening = _slewsAreCostly && !double.IsNegativeInfinity(minGainMbit);
        bool isAccepted = true;
        if (needsScreening)
            isAccepted = Try(minGainMbit, isScreening: true);
        if (isAccepted)
            isAccepted = Try(minGainMbit, isScreening: false);

        if (isAccepted)
            _timelines.Commit();
        else
            _timelines.Rollback();
        return isAccepted;
    }

    public Objective Evaluate()
    {
        var verdict = _penalties.Judge();
        double constraintsMbit = (verdict.ChargeS * _secondMbit) + verdict.ChargeMbit;
        double chargesMbit = constraintsMbit + (_weights.Delay * _charges.DelayMbit) + _charges.ChangesMbit;
        return new(verdict.Severity, _flow.ValueMbit - chargesMbit);
    }

    /// <param name="isScreening">Whether to leave out new slews, and keep nothing.</param>
    private bool Try(double minGainMbit, bool isScreening)
    {
        _timing.SkipsNewSlews = isScreening;
        bool isFlyable = _timing.RetimeTouched();
        _timing.SkipsNewSlews = false;
        if (!isFlyable)
            return false;

        var added = BookLinks(out double downlinkS);
        bool passes = _flow.Follow(_flowsGainAlone ? minGainMbit : double.NegativeInfinity);
        if (passes)
            passes = PassesAtNodes(LinksGainMbit(added, downlinkS), minGainMbit);
        bool keep = passes && !isScreening;
        if (keep)
        {
            _charges.DelayMbit += added.DelayMbit;
            _charges.ChangesMbit += added.ChangesMbit;
        }

        foreach (var penalty in _penalties.All)
            penalty.EndTrial(_flow.ChangedNodes, keep);
        _flow.EndTrial(keep);
        return passes;
    }

    /// <summary>Books the touched links with the flow model, and gives how their own charges change.</summary>
    private LinkCharges BookLinks(out double downlinkS)
    {
        LinkCharges added = default;
        downlinkS = 0;
        foreach (int link in _timelines.Touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            ref readonly var now = ref _timelines[link];
            if (_changeMbit > 0)
                added.ChangesMbit += RepairChargeMbit(before, now);
            if (now.CarriesTheSameAs(before) && (!_placesMatter || now.HasThePlaceOf(before)))
                continue;

            _flow.Rebook(before, now);
            if (before.Hop != Hop.None && before.IsKept)
                added.DelayMbit -= before.DelayMbit;
            if (now.Hop != Hop.None && now.IsKept)
                added.DelayMbit += now.DelayMbit;
            downlinkS += now.DownlinkS - before.DownlinkS;
        }

        return added;
    }

    /// <summary>What the change gains before any node's charges.</summary>
    private double LinksGainMbit(LinkCharges added, double downlinkS)
    {
        double spareMbit = _spareDownlinkPrice * _secondMbit * downlinkS;
        return _flow.GainMbit - (_weights.Delay * added.DelayMbit) - added.ChangesMbit + spareMbit;
    }

    private double RepairChargeMbit(in LinkSlot before, in LinkSlot now)
    {
        int changes = now.Changes - before.Changes;
        double deferredMbit = before.GivenDownlinkMbit - now.GivenDownlinkMbit;
        return (_changeMbit * changes) + (_weights.Deferral * deferredMbit);
    }

    /// <summary>
    /// Sweeps are the costly part. So the gain starts as if they would find no fault at all, and they stop as soon as
    /// the change cannot pass.
    /// </summary>
    private bool PassesAtNodes(double gainMbit, double minGainMbit)
    {
        foreach (int node in _flow.ChangedNodes)
        {
            double oldChargeMbit = SweptChargeMbit(node) + SendingChargeMbit(node, _flow.CommittedSendingS(node));
            gainMbit += oldChargeMbit - SendingChargeMbit(node, _flow.SendingS(node));
        }

        foreach (int node in _flow.ChangedNodes)
        {
            if (gainMbit < minGainMbit)
                return false;

            _flow.Sweep(node);
            SweepPenalties(node);
            gainMbit -= SweptChargeMbit(node);
        }

        LastGainMbit = gainMbit;
        bool fallsShort = gainMbit < minGainMbit;
        return !fallsShort;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SweepPenalties(int node)
    {
        foreach (var penalty in _penalties.At(node))
            penalty.Sweep(node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SweptChargeMbit(int node)
    {
        double chargeMbit = _flow.StrandedMbit(node);
        foreach (var penalty in _penalties.At(node))
            chargeMbit += penalty.SweptChargeMbit(node);
        return chargeMbit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SendingChargeMbit(int node, double sendingS)
    {
        double chargeMbit = 0;
        foreach (var penalty in _penalties.At(node))
            chargeMbit += penalty.SendingChargeMbit(node, sendingS);
        return chargeMbit;
    }

    /// <summary>What is charged to the links that the plan gave, and not to any node.</summary>
    private struct LinkCharges
    {
        /// <summary>The data that kept links lose to slews from new links before them.</summary>
        public double DelayMbit;

        /// <summary>The price of a repair's changes.</summary>
        public double ChangesMbit;
    }
}
