using Fsw.Scheduler.Flow;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// The traffic model in the search. A changed link is swept into its sender's ledger, and only what that changes goes
/// on to the relays downstream. Bursts are traced again only if the change is where they are.
/// </summary>
internal sealed class TrafficFlow : FlowModel
{
    // Less than this is rounding in the running sum of what a relay spills.
    private const double RoundingMbit = 1e-4;

    private readonly PlanIndex _index;
    private readonly Timelines _timelines;
    private readonly WorkMeter _work;
    private readonly Ledger _ledger;
    private readonly ChangeQueue _queue;
    private readonly StoreSweep _sweep;

    // By relay, how much more it spills with the change on trial, until its account is brought up to date.
    private readonly double[] _spilledMbit;
    private readonly bool[] _wasSwept;
    private double _burstsMbit;
    private double _burstsGainMbit;

    public TrafficFlow(PlanIndex index, Timelines timelines, WorkMeter work)
        : base(index.Nodes.Length)
    {
        int capacity = PlanSize.Of(index.Plan).StepCapacity;
        _index = index;
        _timelines = timelines;
        _work = work;
        Network = new(index);
        _ledger = new(Network, capacity);
        _queue = new(Network, capacity / 2);
        _sweep = new(Network, _ledger, _queue, work);
        _spilledMbit = new double[index.Nodes.Length];
        _wasSwept = new bool[index.Nodes.Length];
        Downward = new(Network, timelines, work);
        Upward = new(Network, timelines, work);
        Lasers = new(Network, timelines, work);
        Loops = new(Network, timelines, work);
        LoadData();
    }

    public TrafficNetwork Network { get; }

    /// <summary>The value without what the bursts add for being on time, or for going up.</summary>
    public double BulkValueMbit => ValueMbit - _burstsMbit;

    public DownwardBursts Downward { get; }

    public UpwardBursts Upward { get; }

    public LaserUse Lasers { get; }

    public RelayLoops Loops { get; }

    /// <summary>What a node holds at a time, and what it gains then, as the schedule was before any trial.</summary>
    public (double HeldMbit, double InMbps) StoreAt(int node, int timeS)
    {
        timeS = Math.Clamp(timeS, 0, _index.Plan.HorizonS);
        ref readonly var step = ref _ledger.Steps[_ledger.Seek(node, timeS, out int visits)];
        _work.Visit(visits);
        double heldMbit = Network.IsEndless[node] ? double.PositiveInfinity : step.HeldMbitAt(timeS);
        return (heldMbit + step.UrgentMbitAt(timeS), step.InMbps);
    }

    /// <summary>Puts what a relay is measured to hold in place of what the schedule has led it to expect.</summary>
    public void Correct(int relay, int atS, double heldMbit)
    {
        _queue.Add(relay, Change.Jump, Math.Max(0, atS), heldMbit - StoreAt(relay, atS).HeldMbit, route: 0);
        TakeAsItIs();
    }

    public override double FindFullAtS(int relay)
    {
        var steps = _ledger.Steps;
        for (int step = Ledger.First(relay); step != Ledger.Last(relay); step = steps[step].Next)
        {
            if (steps[step].SpilledMbps > 0 || steps[step].HeldMbit > Network.SizeMbit[relay])
                return steps[step].TimeS;
        }

        return double.PositiveInfinity;
    }

    public override void Rebook(in LinkSlot before, in LinkSlot now)
    {
        if (Upward.Bursts.Length > 0)
        {
            Upward.Disturb(before);
            Upward.Disturb(now);
        }

        if (IsResized(before, now))
        {
            int window = Math.Min(before.Window, now.Window);
            BookBetween(now, window, now.DataStartS, before.DataStartS);
            BookBetween(now, window, before.EndS, now.EndS);
            return;
        }

        if (before.CarriesDataDown)
            Book(before, before.Window, before.DataStartS, before.EndS, sign: -1);
        if (now.CarriesDataDown)
            Book(now, now.Window, now.DataStartS, now.EndS, sign: 1);
    }

    public override bool Follow(double minGainMbit)
    {
        if (!KeepsRules())
            return false;
        if (!SweepQueue())
            return false;
        if (GainMbit + Downward.HopeMbit + Upward.HopeMbit < minGainMbit)
            return false;

        _burstsGainMbit = Downward.Retrace() + Upward.Retrace();
        GainMbit += _burstsGainMbit;
        return true;
    }

    public override void Sweep(int node)
    {
        if (_spilledMbit[node] == 0)
            return;

        ref var account = ref Touch(node);
        double overflowMbit = account.OverflowMbit + _spilledMbit[node];
        account.OverflowMbit = overflowMbit < RoundingMbit ? 0 : overflowMbit;
        _spilledMbit[node] = 0;
    }

    public override void EndTrial(bool keep)
    {
        if (keep)
            _ledger.Commit();
        else
            _ledger.Rollback();
        _burstsMbit += keep ? _burstsGainMbit : 0;
        _burstsGainMbit = 0;
        _queue.Clear();
        Downward.EndTrial(keep);
        Upward.EndTrial(keep);
        foreach (int node in ChangedNodes)
        {
            _spilledMbit[node] = 0;
            _wasSwept[node] = false;
        }

        base.EndTrial(keep);
    }

    /// <summary>Whether a link has the same way as before, and shares some of its time with data.</summary>
    private static bool IsResized(in LinkSlot before, in LinkSlot now)
    {
        if (!before.CarriesDataDown || !now.CarriesDataDown)
            return false;

        bool hasSameWay = before.TxTerminal == now.TxTerminal && before.RxNode == now.RxNode;
        return hasSameWay
            && before.ShiftS == now.ShiftS
            && before.DataStartS < now.EndS
            && now.DataStartS < before.EndS;
    }

    private void LoadData()
    {
        for (int node = 0; node < _index.Nodes.Length; node++)
        {
            if (Network.IsGround[node] || Network.IsEndless[node])
                continue;

            double heldMbit = _index.Nodes[node].HeldTbit * Plan.MbitPerTbit;
            ref var first = ref _ledger.Steps[Ledger.First(node)];
            first.HeldMbit = heldMbit;
            GainMbit += first.ValueMbitUntil(_index.Plan.HorizonS, Network.WaitPricePerS);

            double lastMbps = 0;
            foreach (var (startS, rateMbps) in _index.Nodes[node].Production ?? [])
            {
                double nextMbps = TrafficNetwork.Quantise(rateMbps);
                _queue.Add(node, Change.Inflow, Math.Max(0, startS), nextMbps - lastMbps, route: 0);
                lastMbps = nextMbps;
            }
        }

        foreach (var (node, atS, mbit) in Downward.Bursts.SelectMany(burst => burst.Parts))
            _queue.Add(node, Change.Jump, atS, mbit, route: 0);
        TakeAsItIs();
    }

    private void TakeAsItIs()
    {
        if (!Follow(double.NegativeInfinity))
            throw new InvalidDataException("the plan's data takes more steps to follow than its size allows");

        foreach (int node in ChangedNodes)
            Sweep(node);
        EndTrial(keep: true);
    }

    /// <summary>Adds the time from one edge to another, which takes time away if they are in the wrong order.</summary>
    private void BookBetween(in LinkSlot slot, int window, double oneS, double otherS)
    {
        if (oneS < otherS)
            Book(slot, window, oneS, otherS, sign: 1);
        else if (otherS < oneS)
            Book(slot, window, otherS, oneS, sign: -1);
    }

    /// <param name="window">One of the link's run, that starts no later than the time does.</param>
    private void Book(in LinkSlot slot, int window, double fromS, double toS, int sign)
    {
        int node = slot.TxNode;
        Touch(node).SendingS += sign * (toS - fromS);
        Downward.Disturb(node, fromS, toS);

        bool isToGround = Network.IsGround[slot.RxNode];
        int kind = isToGround ? Change.Ground : slot.TxTerminal - _index.FirstTerminal[node];
        int route = isToGround ? 0 : Lane.RouteTo(slot.RxNode, TrafficNetwork.DelayS(slot.ShiftS));
        for (; fromS < toS; window++)
        {
            double untilS = double.MinNative(toS, _index.Windows[window].EndS);
            if (untilS <= fromS)
                continue;

            _queue.AddSpan(node, kind, fromS, untilS, sign * Network.WindowMbps[window], sign * route);
            fromS = untilS;
        }
    }

    private bool SweepQueue()
    {
        while (!_queue.IsEmpty && !_queue.HasOverflowed)
        {
            int node = _queue.TakeNode();
            Touch(node);
            if (_wasSwept[node])
                _ledger.ApplyRaises(node);
            _wasSwept[node] = true;
            if (!_sweep.Run(node, _queue.TakeChanges(node)))
                return false;

            GainMbit += _sweep.GainMbit;
            if (!Network.IsSource[node])
                _spilledMbit[node] += _sweep.SpilledMbit;
        }

        return !_queue.HasOverflowed;
    }

    /// <summary>The hard rules that the timelines do not keep.</summary>
    private bool KeepsRules()
    {
        foreach (int link in _timelines.Touched)
        {
            ref readonly var now = ref _timelines[link];
            if (now.Hop == Hop.None || now.IsCarried)
                continue;
            if (now.LengthS < _index.Plan.MinLinkS && !now.IsKept && !now.IsAsGiven)
                return false;
            if (!_timelines.HasGrown(link))
                continue;
            if ((!now.ClosesLoop && Loops.ClosesLoop(now)) || Lasers.ExcessS(link) > 0)
                return false;
        }

        return true;
    }
}
