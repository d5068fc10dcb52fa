using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Routes the bursts that go up, each part whole, on the path that is complete first. docs/traffic.md has the rules.
/// </summary>
internal sealed class UpwardBursts(TrafficNetwork network, Timelines timelines, WorkMeter work)
    : BurstBook(
        network.Index,
        network.Index.Plan.Bursts.Where(burst => burst.To is not null),
        LegsPerTrace(network.Index.Nodes.Length),
        work
    )
{
    private const int SendingLegs = 64;
    private const int MaxStayLegs = 128;

    private const double RoundingMbit = 1e-6;
    private const double RoundingS = 1e-7;
    private const double Never = double.PositiveInfinity;

    private const int VisitsPerLink = 4;
    private const int VisitsPerStretch = 8;

    private readonly PlanIndex _index = network.Index;
    private readonly NodeCursors _cursors = new(network.Index, timelines);
    private readonly Label[] _labels = new Label[network.Index.Nodes.Length];

    // Whether the trace had no room for all of the burst's legs.
    private bool _isCutOff;

    public static int LegsPerTrace(int nodes) => SendingLegs + Math.Min(nodes, MaxStayLegs);

    /// <summary>Notes a change to a link, for whichever of its ends could send upward on it.</summary>
    public void Disturb(in LinkSlot slot)
    {
        if (slot.Hop == Hop.None || slot.IsCarried)
            return;

        foreach (ref readonly var end in slot.Ends)
            Disturb(_index.NodeOfTerminal[end.Terminal], end.FromS, end.ToS);
    }

    protected override (double ValueMbit, bool IsOnTime) Follow(int burst)
    {
        var (parts, dueS, to, bonusMbit) = Bursts[burst];
        double valueMbit = 0;
        bool isOnTime = true;
        _isCutOff = false;
        foreach (var (node, atS, mbit) in parts)
        {
            double arrivesS = Route(node, atS, to, mbit);
            if (arrivesS < Never)
                valueMbit += mbit;
            isOnTime &= arrivesS <= dueS + RoundingS;
        }

        if (_isCutOff)
            return (0, false);
        return (valueMbit + (isOnTime ? bonusMbit : 0), isOnTime);
    }

    /// <summary>Books a part's path, if it has one, and gives when it is all at its destination.</summary>
    private double Route(int origin, int atS, int to, double mbit)
    {
        Array.Fill(_labels, new() { ArrivesS = Never, From = -1 });
        _labels[origin].ArrivesS = atS;
        for (int node = origin; node >= 0 && node != to; node = NextToSettle())
        {
            _labels[node].IsSettled = true;
            TryHopsFrom(node, to, mbit, booksTo: -1);
        }

        // Any new link from a node that was reached sooner could give a better path.
        double arrivesS = _labels[to].ArrivesS;
        for (int node = 0; node < _labels.Length; node++)
        {
            if (_labels[node].IsSettled)
                _isCutOff |= !Write(Leg.Stay(node, _labels[node].ArrivesS, arrivesS));
        }

        for (int node = to; _labels[node].From >= 0; node = _labels[node].From)
            TryHopsFrom(_labels[node].From, to, mbit, booksTo: node);
        return arrivesS;
    }

    private int NextToSettle()
    {
        Work.Visit(_labels.Length);
        int next = -1;
        double earliestS = Never;
        for (int node = 0; node < _labels.Length; node++)
        {
            if (_labels[node].IsSettled || _labels[node].ArrivesS >= earliestS)
                continue;

            next = node;
            earliestS = _labels[node].ArrivesS;
        }

        return next;
    }

    /// <summary>
    /// Walks a node's links in time order, and sends the part to each neighbour as if to that one alone.
    /// </summary>
    /// <param name="booksTo">The one neighbour to send to, with its time booked, or -1 to try them all.</param>
    private void TryHopsFrom(int node, int to, double mbit, int booksTo)
    {
        double readyS = _labels[node].ArrivesS;
        Work.Visit(_labels.Length);
        foreach (ref var label in _labels.AsSpan())
        {
            label.LeftMbit = mbit;
            label.BusyUntilS = readyS;
            label.CompleteS = readyS;
        }

        var cursors = _cursors.AtLinksAfter(node, (int)readyS);
        while (true)
        {
            ref var next = ref NodeCursors.Earliest(cursors);
            if (next.EventS >= Timelines.NeverS || next.EventS >= _labels[to].ArrivesS)
                break;

            Work.Visit(VisitsPerLink);
            ref readonly var slot = ref timelines.LinkAt(next.End);
            int neighbour = slot.TxNode == node ? slot.RxNode : slot.TxNode;
            bool leadsOn = neighbour == to || _index.Nodes[neighbour].Role == NodeRole.Relay;
            bool isWanted = booksTo < 0 ? !_labels[neighbour].IsSettled : neighbour == booksTo;
            if (leadsOn && isWanted && _labels[neighbour].LeftMbit > RoundingMbit && !slot.IsCarried)
                SendOver(next.End, node, neighbour, books: booksTo >= 0);

            next.End = timelines.EndAt(next.End).Next;
            next.EventS = timelines.EndAt(next.End).FromS;
        }
    }

    private void SendOver(int end, int node, int neighbour, bool books)
    {
        ref readonly var slot = ref timelines.LinkAt(end);
        bool isWayBack = EndNumber.SideOf(end) == LinkSlot.Rx;
        int pair = _index.FindPair(node, neighbour);
        if (pair < 0 || (isWayBack && slot.Hop == Hop.Uplink))
            return;

        // On the way back, the light must arrive while the link's sender still holds its terminal.
        int shiftS = isWayBack ? slot.ShiftS : 0;
        ref var label = ref _labels[neighbour];
        double timeS = Math.Max(label.BusyUntilS, slot.DataStartS + shiftS);
        double lastS = slot.EndS - shiftS;
        while (timeS < lastS && label.LeftMbit > RoundingMbit)
        {
            double untilS = lastS;
            int terminal = timelines.EndAt(end).Terminal;
            double rateMbps = FreeRateMbps(pair, terminal, timeS, ref untilS);
            if (rateMbps > 0)
            {
                bool finishes = label.LeftMbit <= rateMbps * (untilS - timeS);
                if (finishes)
                    untilS = timeS + (label.LeftMbit / rateMbps);
                label.LeftMbit = finishes ? 0 : label.LeftMbit - (rateMbps * (untilS - timeS));
                label.BusyUntilS = untilS;
                label.CompleteS = Math.Max(label.CompleteS, untilS + TrafficNetwork.DelayS(slot.ShiftS));
                if (books)
                    _isCutOff |= !Write(new(node, terminal, timeS, untilS, rateMbps));
            }

            timeS = untilS;
        }

        if (label.LeftMbit <= RoundingMbit && label.CompleteS < label.ArrivesS && !books)
        {
            label.ArrivesS = label.CompleteS;
            label.From = node;
        }
    }

    /// <summary>
    /// The rate of a pair's window at a time, or 0 if it has none or an earlier burst has the terminal.
    /// </summary>
    /// <param name="untilS">It is brought forward to when that may next change.</param>
    private double FreeRateMbps(int pair, int terminal, double timeS, ref double untilS)
    {
        Work.Visit(VisitsPerStretch);
        int window = _index.NextWindow(pair, (int)timeS);
        if (window < 0)
            return 0;

        ref readonly var span = ref _index.Windows[window];
        bool isOpen = span.StartS <= timeS;
        untilS = Math.Min(untilS, isOpen ? span.EndS : span.StartS);
        if (!isOpen)
            return 0;

        bool isBooked = BookedMbps(_index.Pairs[pair].TxNode, terminal, timeS, ref untilS) > 0;
        return isBooked ? 0 : network.WindowMbps[window];
    }

    private struct Label
    {
        /// <summary>When all of the part can be at the node.</summary>
        public double ArrivesS;

        public int From;
        public bool IsSettled;

        /// <summary>Of the hop to the node that is being tried.</summary>
        public double LeftMbit;

        public double BusyUntilS;
        public double CompleteS;
    }
}
