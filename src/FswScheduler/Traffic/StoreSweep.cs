using System.Runtime.CompilerServices;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Works changes into one node's ledger. It rewrites the steps from the first change until the store is again as it
/// was, and queues what that changes for the relays downstream. Where the store only holds a constant amount more or
/// less than before, its flows are the same, and the steps are passed over.
/// </summary>
internal sealed class StoreSweep(TrafficNetwork network, Ledger ledger, ChangeQueue queue, WorkMeter work)
{
    // Less than a bit. Two stores that differ by no more are the same.
    private const double RoundingMbit = 5e-7;

    private const int VisitsPerSweep = 16;
    private const int VisitsPerChange = 5;
    private const int VisitsPerStepPassed = 2;
    private const int VisitsPerMoment = 8;
    private const int VisitsPerLaneMoment = 3;

    private readonly Step[] _steps = ledger.Steps;
    private readonly LaneSweep _lanes = new(ledger, queue);
    private readonly double _waitPricePerS = network.WaitPricePerS;
    private readonly double _horizonS = network.Index.Plan.HorizonS;

    private int _node;
    private double _sizeMbit;
    private bool _isEndless;
    private bool _isSource;
    private int _nextChange;
    private double _gainMbit;
    private double _spilledMbit;

    private enum Turn
    {
        None,
        RunsEmpty,
        FillsUp,
        UrgentSent,
    }

    /// <summary>What the last sweep has added to the schedule's value.</summary>
    public double GainMbit => _gainMbit;

    /// <summary>How much more the last sweep's node now spills.</summary>
    public double SpilledMbit => _spilledMbit;

    /// <summary>Fails if the ledger has no room, and the trial must then be undone.</summary>
    public bool Run(int node, ReadOnlySpan<Change> changes)
    {
        Begin(node);
        work.Visit(VisitsPerSweep + (VisitsPerChange * changes.Length));
        int anchor = Ledger.NoStep;
        double raiseMbit = 0;
        while (raiseMbit != 0 || changes[_nextChange].TimeS < _horizonS)
        {
            if (!ledger.HasRoomForEdits)
                return false;

            if (raiseMbit == 0)
            {
                anchor = ledger.Seek(node, changes[_nextChange].TimeS, out int visits);
                work.Visit(visits);
            }
            else
            {
                anchor = PassOver(anchor, raiseMbit, changes[_nextChange].TimeS);
            }

            anchor = Rewrite(anchor, ref raiseMbit, changes);
            if (anchor == Ledger.NoStep)
                return false;
            if (anchor == Ledger.Last(node))
                break;
        }

        return true;
    }

    private void Begin(int node)
    {
        _node = node;
        _sizeMbit = network.SizeMbit[node];
        _isEndless = network.IsEndless[node];
        _isSource = network.IsSource[node];
        _nextChange = 0;
        _gainMbit = 0;
        _spilledMbit = 0;
        _lanes.Begin(network.Lanes[node]);
    }

    /// <summary>Whether a step has the same flows when it starts with so much more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool BearsRaise(in Step step, double raiseMbit)
    {
        double leastMbit = step.HeldMbit + double.MinNative(0, raiseMbit);
        double mostMbit = step.HeldMbit + double.MaxNative(0, raiseMbit);
        return leastMbit > 0 && mostMbit < _sizeMbit && step.JumpMbit == 0 && step.UrgentMbit == 0;
    }

    /// <summary>
    /// Raises the steps from one that bears it, and gives the last that does and starts before a time.
    /// </summary>
    private int PassOver(int first, double raiseMbit, double untilS)
    {
        var steps = _steps;
        int last = first;
        int visits = 0;
        untilS = double.MinNative(untilS, _horizonS);
        while (true)
        {
            ref readonly var next = ref steps[steps[last].Next];
            if (next.TimeS >= untilS || !BearsRaise(next, raiseMbit))
                break;

            last = steps[last].Next;
            visits++;
        }

        work.Visit(VisitsPerStepPassed * visits);
        ledger.NoteRaise(_node, first, last, raiseMbit);
        _gainMbit -= _waitPricePerS * raiseMbit * (steps[last].TimeS - steps[first].TimeS);
        return last;
    }

    /// <summary>
    /// Writes new steps after one that stays, until an old step can stay again, and gives that one. The new store and
    /// the old are followed side by side, from each moment at which either changes to the next.
    /// </summary>
    /// <param name="raiseMbit">
    /// How much more the step holds than it says, first of the anchor and then of the result.
    /// </param>
    private int Rewrite(int anchor, ref double raiseMbit, ReadOnlySpan<Change> changes)
    {
        var steps = _steps;
        int old = anchor;
        int oldFirst = steps[anchor].Next;
        int oldNext = oldFirst;
        int written = anchor;
        var now = steps[anchor];
        now.HeldMbit += raiseMbit;
        double turnsAtS = FindTurn(now, out var turn);
        double timeS = now.TimeS;
        double inDifferenceMbps = 0;
        double groundDifferenceMbps = 0;
        bool lanesDiffer = false;
        int moments = 0;
        int result;
        while (true)
        {
            moments++;
            double oldEndS = steps[oldNext].TimeS;
            double untilS = double.MinNative(double.MinNative(oldEndS, changes[_nextChange].TimeS), turnsAtS);
            bool flowsDiffer = lanesDiffer || groundDifferenceMbps != 0 || now.SentMbps != steps[old].SentMbps;
            if (_lanes.Count > 0 && flowsDiffer && untilS > timeS)
                _lanes.QueueDownstream(now, written, old, timeS, untilS);
            timeS = untilS;

            double jumpMbit = 0;
            int oldBefore = old;
            bool passesOldStep = oldEndS == timeS;
            if (passesOldStep)
            {
                Count(steps[old], timeS, sign: -1);
                old = oldNext;
                oldNext = steps[old].Next;
                jumpMbit = steps[old].JumpMbit;
                if (old == Ledger.Last(_node))
                {
                    Count(now, timeS, sign: 1);
                    result = Splice(anchor, written, old, oldFirst, oldBefore);
                    break;
                }

                // Steps of no length are rare, and the moment is looked at once they are all passed.
                if (steps[oldNext].TimeS == timeS && jumpMbit == 0 && turnsAtS > timeS)
                    continue;
            }

            for (; changes[_nextChange].TimeS == timeS; _nextChange++)
            {
                ref readonly var change = ref changes[_nextChange];
                if (change.Kind == Change.Inflow)
                    inDifferenceMbps += change.Amount;
                else if (change.Kind == Change.Ground)
                    groundDifferenceMbps += change.Amount;
                else if (change.Kind == Change.Jump)
                    jumpMbit += change.Amount;
                else
                    lanesDiffer = _lanes.Apply(change);
            }

            ref readonly var was = ref steps[old];
            double inMbps = was.InMbps + inDifferenceMbps;
            double groundMbps = was.GroundMbps + groundDifferenceMbps;
            bool turns = timeS == turnsAtS;
            bool isNewStep = turns || jumpMbit != 0 || inMbps != now.InMbps || groundMbps != now.GroundMbps;
            if (!isNewStep && _lanes.AreSame(written, old))
                continue;

            Count(now, timeS, sign: 1);
            Advance(ref now, timeS, turns ? turn : Turn.None, jumpMbit);
            bool ratesAreOld = inDifferenceMbps == 0 && groundDifferenceMbps == 0 && !lanesDiffer;
            if (passesOldStep && ratesAreOld && CanStay(was, now, out raiseMbit))
            {
                result = Splice(anchor, written, old, oldFirst, oldBefore);
                break;
            }

            int step = ledger.Take(_node);
            if (step == Ledger.NoStep)
            {
                steps[anchor].Next = oldFirst;
                return Ledger.NoStep;
            }

            now.InMbps = inMbps;
            now.GroundMbps = groundMbps;
            SetFlows(ref now, groundMbps + _lanes.Write(step, old));
            turnsAtS = FindTurn(now, out turn);
            now.Previous = written;
            steps[step] = now;
            steps[written].Next = step;
            written = step;
        }

        work.Visit(moments * (VisitsPerMoment + (VisitsPerLaneMoment * _lanes.Count)));
        return result;
    }

    private int Splice(int anchor, int written, int after, int oldFirst, int oldLast)
    {
        _steps[written].Next = after;
        _steps[after].Previous = written;
        ledger.NoteSplice(_node, anchor, after, oldFirst, oldLast);
        return after;
    }

    /// <summary>
    /// Adds a step's value and spill, from its start until a time, to the sweep's, or takes them off.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(in Step step, double untilS, int sign)
    {
        _gainMbit += sign * step.ValueMbitUntil(untilS, _waitPricePerS);
        _spilledMbit += sign * step.SpilledMbps * (untilS - step.TimeS);
        if (step.JumpMbit > 0)
            _spilledMbit += sign * Math.Clamp(step.HeldMbit - _sizeMbit, 0, step.JumpMbit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanStay(in Step was, in Step now, out double raiseMbit)
    {
        raiseMbit = now.HeldMbit - was.HeldMbit;
        if (now.JumpMbit != was.JumpMbit || Math.Abs(now.UrgentMbit - was.UrgentMbit) > RoundingMbit)
            return false;
        if (Math.Abs(raiseMbit) > RoundingMbit)
            return BearsRaise(was, raiseMbit);

        raiseMbit = 0;
        return true;
    }

    /// <summary>Moves a store on to a time, where its rates are still to be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(ref Step now, double timeS, Turn turn, double jumpMbit)
    {
        double heldMbit = now.HeldMbitAt(timeS);
        double urgentMbit = now.UrgentMbitAt(timeS);
        if (turn == Turn.RunsEmpty || heldMbit < RoundingMbit)
            heldMbit = 0;
        if (turn == Turn.FillsUp)
            heldMbit = _sizeMbit;
        if (turn == Turn.UrgentSent || urgentMbit < RoundingMbit)
            urgentMbit = 0;

        if (_isSource)
            urgentMbit += jumpMbit;
        else
            heldMbit = double.MaxNative(0, heldMbit + jumpMbit);

        now.TimeS = timeS;
        now.HeldMbit = heldMbit;
        now.UrgentMbit = urgentMbit;
        now.JumpMbit = jumpMbit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetFlows(ref Step now, double capacityMbps)
    {
        now.SentMbps = capacityMbps;
        now.GrowthMbps = 0;
        now.SpilledMbps = 0;
        if (_isEndless)
            return;

        double netMbps = now.UrgentMbit > 0 ? now.InMbps : now.InMbps - capacityMbps;
        if (netMbps < 0 && now.HeldMbit == 0)
            now.SentMbps = now.InMbps;
        else if (netMbps > 0 && now.HeldMbit >= _sizeMbit)
            now.SpilledMbps = netMbps;
        else
            now.GrowthMbps = netMbps;
    }

    /// <summary>When a store's flows next change of themselves, and why.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FindTurn(in Step now, out Turn turn)
    {
        double afterS = double.PositiveInfinity;
        turn = Turn.None;
        if (now.GrowthMbps != 0)
        {
            turn = now.GrowthMbps < 0 ? Turn.RunsEmpty : Turn.FillsUp;
            double boundMbit = now.GrowthMbps < 0 ? 0 : _sizeMbit;
            afterS = (boundMbit - now.HeldMbit) / now.GrowthMbps;
        }

        if (now.UrgentMbit > 0 && now.SentMbps > 0 && now.UrgentMbit / now.SentMbps < afterS)
        {
            turn = Turn.UrgentSent;
            afterS = now.UrgentMbit / now.SentMbps;
        }

        return now.TimeS + afterS;
    }
}
