using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Finds which bursts reach the ground in time. Bursts go before bulk data, so each can be followed alone, through
/// what the bursts before it leave of each link. The ledger counts their volume, and this only their bonus.
/// </summary>
internal sealed class DownwardBursts(TrafficNetwork network, Timelines timelines, WorkMeter work)
    : BurstBook(network.Index, network.Index.Plan.Bursts.Where(burst => burst.To is null), LegsPerTrace, work)
{
    public const int LegsPerTrace = 96;

    private const double RoundingMbit = 1e-4;
    private const double RoundingS = 1e-7;

    // A waiting burst looks this far for its next link, and twice as far each time that it finds none.
    private const double FirstLookS = 1024;

    private const int VisitsPerParcel = 24;
    private const int VisitsPerTerminal = 6;

    private readonly PlanIndex _index = network.Index;
    private readonly Parcel[] _parcels = new Parcel[LegsPerTrace];
    private readonly Outlet[] _outlets = new Outlet[PlanLimits.TerminalsPerNode];
    private int _parcelCount;
    private int _dueS;
    private bool _isLate;

    // Whether the trace had no room for all of the burst's legs.
    private bool _isCutOff;

    protected override (double ValueMbit, bool IsOnTime) Follow(int burst)
    {
        _dueS = Bursts[burst].DueS;
        _isLate = false;
        _isCutOff = false;
        _parcelCount = 0;
        foreach (var (node, atS, mbit) in Bursts[burst].Parts)
            Queue(new(node, atS, ToS: atS, RateMbps: 0, mbit));
        while (_parcelCount > 0 && !_isCutOff)
            Drain(TakeEarliest());

        bool isOnTime = !_isLate && !_isCutOff;
        return (isOnTime ? Bursts[burst].BonusMbit : 0, isOnTime);
    }

    private void Queue(in Parcel parcel)
    {
        _isCutOff |= _parcelCount == _parcels.Length;
        if (_isCutOff)
            return;

        _parcels[_parcelCount] = parcel;
        _parcelCount++;
    }

    private Parcel TakeEarliest()
    {
        int earliest = 0;
        for (int at = 1; at < _parcelCount; at++)
        {
            if (_parcels[at].FromS < _parcels[earliest].FromS)
                earliest = at;
        }

        var parcel = _parcels[earliest];
        _parcelCount--;
        _parcels[earliest] = _parcels[_parcelCount];
        return parcel;
    }

    /// <summary>Sends a parcel on from its node, over every link that has room for it.</summary>
    private void Drain(in Parcel parcel)
    {
        Work.Visit(VisitsPerParcel);
        int horizonS = _index.Plan.HorizonS;
        var outlets = OutletsAt(parcel.Node, parcel.FromS);
        double timeS = parcel.FromS;
        double heldMbit = parcel.Mbit;
        double lookS = FirstLookS;
        while ((heldMbit > RoundingMbit || timeS < parcel.ToS) && timeS < horizonS && !_isCutOff)
        {
            bool isArriving = timeS < parcel.ToS;
            double inMbps = isArriving ? parcel.RateMbps : 0;
            double untilS = double.MinNative(isArriving ? parcel.ToS : timeS + lookS, horizonS);
            double roomMbps = 0;
            foreach (ref var outlet in outlets)
                roomMbps += FindRoomMbps(ref outlet, parcel.Node, timeS, ref untilS);

            bool hasBacklog = heldMbit > RoundingMbit;
            double sentMbps = hasBacklog ? roomMbps : double.MinNative(roomMbps, inMbps);
            double emptyAtS = sentMbps > inMbps ? timeS + (heldMbit / (sentMbps - inMbps)) : double.PositiveInfinity;
            untilS = double.MinNative(untilS, emptyAtS);
            if (sentMbps > 0)
                Send(outlets, parcel.Node, sentMbps, timeS, untilS);
            else
                lookS *= 2;

            heldMbit = untilS == emptyAtS ? 0 : heldMbit + ((inMbps - sentMbps) * (untilS - timeS));
            timeS = untilS;
        }

        _isLate |= heldMbit > RoundingMbit || timeS < parcel.ToS;
        _isCutOff |= !Write(Leg.Stay(parcel.Node, parcel.FromS, timeS));
    }

    private Span<Outlet> OutletsAt(int node, double timeS)
    {
        int first = _index.FirstTerminal[node];
        var outlets = _outlets.AsSpan(0, _index.FirstTerminal[node + 1] - first);
        for (int at = 0; at < outlets.Length; at++)
            outlets[at] = new() { Terminal = first + at, End = timelines.Seek(first + at, (int)timeS) };
        return outlets;
    }

    /// <summary>What a terminal could send of the burst at a time.</summary>
    /// <param name="untilS">It is brought forward to when that may next change.</param>
    private double FindRoomMbps(ref Outlet outlet, int node, double timeS, ref double untilS)
    {
        Work.Visit(VisitsPerTerminal);
        outlet.RoomMbps = 0;
        while (timelines.EndAt(outlet.End).ToS <= timeS || !SendsDown(outlet.End))
        {
            if (timelines.EndAt(outlet.End).FromS >= untilS)
                return 0;

            outlet.End = timelines.EndAt(outlet.End).Next;
            Work.Visit(1);
        }

        ref readonly var slot = ref timelines.LinkAt(outlet.End);
        if (slot.DataStartS > timeS)
        {
            untilS = double.MinNative(untilS, slot.DataStartS);
            return 0;
        }

        int window = slot.Window;
        while (_index.Windows[window].EndS <= timeS)
            window++;
        untilS = double.MinNative(untilS, Math.Min(slot.EndS, _index.Windows[window].EndS));
        double bookedMbps = BookedMbps(node, outlet.Terminal, timeS, ref untilS);
        outlet.RoomMbps = double.MaxNative(0, network.WindowMbps[window] - bookedMbps);
        return outlet.RoomMbps;
    }

    private bool SendsDown(int end) => EndNumber.SideOf(end) == LinkSlot.Tx && timelines.LinkAt(end).CarriesDataDown;

    private void Send(ReadOnlySpan<Outlet> outlets, int node, double sentMbps, double fromS, double toS)
    {
        double leftMbps = SendTo(toGround: true, outlets, node, sentMbps, fromS, toS);
        if (leftMbps > 0)
            SendTo(toGround: false, outlets, node, leftMbps, fromS, toS);
    }

    /// <summary>Fills the links of one kind in turn, and gives the rate that is left.</summary>
    private double SendTo(
        bool toGround,
        ReadOnlySpan<Outlet> outlets,
        int node,
        double leftMbps,
        double fromS,
        double toS
    )
    {
        foreach (ref readonly var outlet in outlets)
        {
            double rateMbps = double.MinNative(leftMbps, outlet.RoomMbps);
            ref readonly var slot = ref timelines.LinkAt(outlet.End);
            if (rateMbps == 0 || network.IsGround[slot.RxNode] != toGround)
                continue;

            leftMbps -= rateMbps;
            _isCutOff |= !Write(new(node, outlet.Terminal, fromS, toS, rateMbps));
            int delayS = TrafficNetwork.DelayS(slot.ShiftS);
            if (toGround)
                _isLate |= LastSecond(toS) + delayS > _dueS;
            else
                Queue(new(slot.RxNode, fromS + delayS, toS + delayS, rateMbps, Mbit: 0));
        }

        return leftMbps;
    }

    /// <summary>The whole second in which the last bit leaves.</summary>
    private static double LastSecond(double toS) => Math.Ceiling(toS - RoundingS) - 1;

    /// <summary>Some of a burst that comes to a node: a volume at once, and then a rate until a time.</summary>
    private readonly record struct Parcel(int Node, double FromS, double ToS, double RateMbps, double Mbit);

    /// <summary>A terminal, and the link on it that the parcel has come to.</summary>
    private struct Outlet
    {
        public int Terminal;
        public int End;
        public double RoomMbps;
    }
}
