using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Scheduler.Search;

/// <summary>How good a schedule is. Fewer kinds of missed constraint come first, and then more data less the final prices.</summary>
internal readonly record struct Merit(int MissedKinds, double ValueMbit)
{
    public static Merit Worst => new(int.MaxValue, 0);

    public bool Beats(Merit other) =>
        MissedKinds != other.MissedKinds ? MissedKinds < other.MissedKinds : ValueMbit > other.ValueMbit;
}

/// <summary>Keeps the schedule's score up to date, by rescoring only the links, sources and relays that a change touches.</summary>
internal sealed class Ledger
{
    // Covers the little that the mean still rises after the shares were last fixed.
    private const double FloorMargin = 2e-4;

    private readonly PlanIndex _index;
    private readonly Timelines _timelines;
    private readonly SlotTiming _timing;
    private readonly NodeSweep _sweep;
    private readonly Account[] _accounts;
    private readonly (int Node, Account Before)[] _journal;
    private readonly double _totalWeight;
    private readonly bool _limitsWaits;
    private readonly bool _slewsAreDear;
    private readonly double _changeMbit;
    private double _changesMbit;
    private int _journalCount;
    private double _sentMbit;
    private double _delayMbit;
    private Prices _prices = Prices.Final;

    public Ledger(
        PlanIndex index,
        Timelines timelines,
        SlotTiming timing,
        NodeSweep sweep,
        Partners partners,
        Freedom freedom
    )
    {
        (_index, _timelines, _timing, _sweep) = (index, timelines, timing, sweep);
        (SecondMbit, AcquisitionS) = (partners.TypicalRateMbps, partners.TypicalAcquisitionS);
        _changeMbit = freedom.IsRepair ? Prices.Change * AcquisitionS * SecondMbit : 0;
        _slewsAreDear = index.Slews.DependsOnTime;
        _accounts = new Account[index.Nodes.Length];
        _journal = new (int, Account)[index.Nodes.Length];
        _limitsWaits = index.Plan.MaxWaitS < index.Plan.HorizonS;
        for (int node = 0; node < _accounts.Length; node++)
        {
            _accounts[node].IsRelay = index.Nodes[node].Role == NodeRole.Relay;
            if (index.Nodes[node].Role == NodeRole.Ground)
                continue;
            if (_accounts[node].IsRelay)
                _sentMbit += index.Nodes[node].HeldTbit * Plan.MbitPerTbit;
            else
                _totalWeight += index.Nodes[node].Weight;
            Sweep(node);
        }
    }

    /// <summary>What a second of a source's time is worth.</summary>
    public double SecondMbit { get; }

    /// <summary>What it costs to open a link from a source.</summary>
    public double AcquisitionS { get; }

    /// <summary>Data that overflows a relay does not count.</summary>
    public double DeliveredMbit
    {
        get
        {
            double deliveredMbit = _sentMbit;
            foreach (ref readonly var account in _accounts.AsSpan())
                deliveredMbit -= account.StrandedMbit + account.OverflowMbit;
            return deliveredMbit;
        }
    }

    public double SendingS(int source) => _accounts[source].SendingS;

    /// <summary>What a source lacks of its fair share. It is negative for one that has more.</summary>
    public double DeficitS(int source) => _accounts[source].FloorS - _accounts[source].SendingS;

    public double StrandedMbit(int relay) => _accounts[relay].StrandedMbit;

    public double OverflowMbit(int relay) => _accounts[relay].OverflowMbit;

    public double ExcessWaitS(int source) => _accounts[source].ExcessWaitS;

    /// <summary>
    /// Sets the prices, and fixes each source's fair share from the time that all now send. Shares stay fixed until
    /// the next call, so that no change can gain by holding the other sources back.
    /// </summary>
    public void Reprice(Prices prices)
    {
        _prices = prices;
        double floorSPerWeight = FairSPerWeight() * Math.Min(1, _index.Plan.Fairness * (1 + FloorMargin));
        for (int node = 0; node < _accounts.Length; node++)
        {
            if (_index.Nodes[node].Role == NodeRole.Source)
                _accounts[node].FloorS = floorSPerWeight * _index.Nodes[node].Weight;
        }
    }

    /// <summary>Commits the change on trial if it gains at least so much, and rolls it back otherwise.</summary>
    public bool Settle(double leastGainMbit)
    {
        bool accepted =
            (!_slewsAreDear || double.IsNegativeInfinity(leastGainMbit) || Passes(leastGainMbit, isScreening: true))
            && Passes(leastGainMbit, isScreening: false);
        if (accepted)
            _timelines.Commit();
        else
            _timelines.Rollback();
        return accepted;
    }

    public Merit Merit()
    {
        double fairSPerWeight = FairSPerWeight(),
            deficitS = 0,
            waitS = 0,
            overflowMbit = 0;
        for (int node = 0; node < _accounts.Length; node++)
        {
            ref readonly var account = ref _accounts[node];
            (waitS, overflowMbit) = (waitS + account.ExcessWaitS, overflowMbit + account.OverflowMbit);
            if (_index.Nodes[node].Role != NodeRole.Source)
                continue;
            deficitS += Math.Max(
                0,
                ((_index.Plan.Fairness - (Score.ShareTolerance / 2)) * fairSPerWeight * _index.Nodes[node].Weight)
                    - account.SendingS
            );
        }

        bool unfair = deficitS > 0 || (fairSPerWeight < 1e-6 && _index.Plan.Fairness > 0);
        var prices = Prices.Final;
        double chargesMbit =
            ((deficitS + (prices.Wait * waitS)) * SecondMbit)
            + (prices.Overflow * overflowMbit)
            + (Prices.Delay * _delayMbit)
            + _changesMbit;
        return new((unfair ? 1 : 0) + (waitS > 0 ? 1 : 0) + (overflowMbit > 0 ? 3 : 0), DeliveredMbit - chargesMbit);
    }

    private double FairSPerWeight()
    {
        double totalS = 0;
        foreach (ref readonly var account in _accounts.AsSpan())
            totalS += account.SendingS;
        return _totalWeight > 0 ? totalS / _totalWeight : 0;
    }

    /// <param name="isScreening">Whether to leave out new slews, and keep nothing.</param>
    private bool Passes(double leastGainMbit, bool isScreening)
    {
        _timing.SkipsNewSlews = isScreening;
        var totals = (_sentMbit, _delayMbit, _changesMbit);
        bool passes = _timing.RetimeTouched() && Accepts(leastGainMbit);
        foreach (ref readonly var entry in _journal.AsSpan(0, _journalCount))
        {
            if (passes && !isScreening)
                _accounts[entry.Node].IsOpen = false;
            else
                _accounts[entry.Node] = entry.Before;
        }

        if (isScreening)
            (_sentMbit, _delayMbit, _changesMbit) = totals;
        (_journalCount, _timing.SkipsNewSlews) = (0, false);
        return passes;
    }

    private bool Accepts(double leastGainMbit)
    {
        double sentMbit = 0,
            delayMbit = 0,
            downlinkS = 0,
            changesMbit = 0;
        foreach (int link in _timelines.Touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            ref readonly var now = ref _timelines[link];
            if (_changeMbit > 0)
            {
                changesMbit +=
                    (_changeMbit * (now.Changes - before.Changes))
                    + (Prices.Deferral * (before.GivenDownlinkMbit - now.GivenDownlinkMbit));
            }

            if (
                before.Hop == now.Hop
                && (
                    now.Hop == Hop.None
                    || (before.Window == now.Window && before.DataStartS == now.DataStartS && before.EndS == now.EndS)
                )
            )
            {
                continue;
            }

            Book(before, -1, ref sentMbit, ref delayMbit);
            Book(now, 1, ref sentMbit, ref delayMbit);
            downlinkS +=
                (now.Hop == Hop.Downlink ? now.EffectiveS : 0) - (before.Hop == Hop.Downlink ? before.EffectiveS : 0);
        }

        // Sweeps are the costly part, so first see if the change would pass even if they found no fault at all.
        double gainMbit =
            sentMbit - (Prices.Delay * delayMbit) - changesMbit + (_prices.Spare * SecondMbit * downlinkS);
        var journal = _journal.AsSpan(0, _journalCount);
        foreach (ref readonly var entry in journal)
        {
            gainMbit +=
                SweptChargeMbit(entry.Before)
                + DeficitChargeMbit(entry.Before)
                - DeficitChargeMbit(_accounts[entry.Node]);
        }

        foreach (ref readonly var entry in journal)
        {
            if (gainMbit < leastGainMbit)
                return false;
            Sweep(entry.Node);
            gainMbit -= SweptChargeMbit(_accounts[entry.Node]);
        }

        if (gainMbit < leastGainMbit)
            return false;
        (_sentMbit, _delayMbit, _changesMbit) = (
            _sentMbit + sentMbit,
            _delayMbit + delayMbit,
            _changesMbit + changesMbit
        );
        return true;
    }

    private void Book(in LinkSlot slot, int sign, ref double sentMbit, ref double delayMbit)
    {
        if (slot.Hop == Hop.None)
            return;
        if (slot.IsKept)
            delayMbit += sign * Math.Max(0, slot.DataStartS - Math.Max(slot.DueS, slot.StartS)) * slot.RateMbps;
        if (slot.Hop == Hop.SourceToRelay)
            Open(slot.RxNode);
        if (slot.IsCarried)
        {
            // Light that is on its way to a relay when the plan starts still arrives.
            if (slot.Hop == Hop.SourceToRelay)
                sentMbit += sign * Math.Max(0, slot.EndS - Math.Max(slot.DataStartS, -slot.ShiftS)) * slot.RateMbps;
            return;
        }

        ref var sender = ref Open(slot.TxNode);
        if (slot.Hop == Hop.Downlink)
            return;
        sender.SendingS += sign * slot.EffectiveS;
        sentMbit += sign * slot.EffectiveS * slot.RateMbps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Account Open(int node)
    {
        ref var account = ref _accounts[node];
        if (!account.IsOpen)
            _journal[_journalCount++] = (node, account);
        account.IsOpen = true;
        return ref account;
    }

    private void Sweep(int node)
    {
        ref var account = ref _accounts[node];
        if (account.IsRelay)
            (account.StrandedMbit, account.OverflowMbit, _) = _sweep.Buffer(node);
        else if (_limitsWaits)
            account.ExcessWaitS = _sweep.ExcessWaitS(node);
    }

    // A wait that is only just too long has a fixed charge too, or it would never pay for the link that ends it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SweptChargeMbit(in Account account) =>
        account.StrandedMbit
        + (_prices.Overflow * account.OverflowMbit)
        + (account.ExcessWaitS > 0 ? _prices.Wait * SecondMbit * (account.ExcessWaitS + (AcquisitionS / 4)) : 0);

    // The charge bends upward, so that time flows from sources with a small deficit to those with a large one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DeficitChargeMbit(in Account account)
    {
        double deficitS = account.FloorS - account.SendingS;
        return deficitS > 1e-6 ? _prices.Deficit * SecondMbit * deficitS * (1 + (deficitS / account.FloorS)) : 0;
    }

    private struct Account
    {
        public double SendingS;
        public double FloorS;
        public double ExcessWaitS;
        public double StrandedMbit;
        public double OverflowMbit;
        public bool IsRelay;

        /// <summary>Whether the journal holds this account as it was before the change on trial.</summary>
        public bool IsOpen;
    }
}
