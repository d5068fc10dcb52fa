using System.Numerics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>A time in which a burst is at a node, or in which it takes some of a terminal's rate.</summary>
internal readonly record struct Leg(int Node, int Terminal, double FromS, double ToS, double RateMbps)
{
    private const int NoTerminal = -1;

    public bool IsStay => Terminal == NoTerminal;

    public static Leg Stay(int node, double fromS, double toS) => new(node, NoTerminal, fromS, toS, RateMbps: 0);
}

/// <summary>A burst, with its nodes by their places in the plan.</summary>
/// <param name="To">The spacecraft that it goes up to, or -1.</param>
/// <param name="BonusMbit">What it adds to the value if it is on time.</param>
internal sealed record IndexedBurst((int Node, int AtS, double Mbit)[] Parts, int DueS, int To, double BonusMbit)
{
    public static IndexedBurst Of(PlanIndex index, Burst burst)
    {
        var parts = burst.Parts.Select(part =>
            (index.NodeIndex(part.Node, burst), part.AtS, part.Gbit * Burst.MbitPerGbit)
        );
        int to = burst.To is { } id ? index.NodeIndex(id, burst) : -1;
        return new([.. parts], burst.DueS, to, burst.Weight * burst.Gbit * Burst.MbitPerGbit);
    }
}

/// <summary>
/// Where and when each burst of one direction is, so that a change finds the few bursts that it could affect. Bursts
/// are numbered in order of due, and each depends only on the links and on those before it.
/// </summary>
internal abstract class BurstBook
{
    private const int BitsPerWord = 64;

    // The plan's time is cut in cells, and each knows the bursts that are under way in it.
    private const int MaxCells = 512;
    private const int MinCellS = 1024;

    private const int VisitsPerLeg = 2;

    private readonly int _words;
    private readonly int _cellS;
    private readonly int _cells;
    private readonly ulong[] _atNode;
    private readonly ulong[] _inCell;
    private readonly ulong[] _stale;
    private readonly int _legsPerTrace;

    // Each burst has two traces: the one that stands, and the one before it or on trial.
    private readonly Leg[] _legs;
    private readonly Trace[] _traces;
    private readonly int[] _standing;
    private readonly int[] _retraced;
    private int _retracedCount;
    private int _writing;
    private bool _hasStale;

    protected BurstBook(PlanIndex index, IEnumerable<Burst> bursts, int legsPerTrace, WorkMeter work)
    {
        Bursts = [.. bursts.OrderBy(burst => burst.DueS).Select(burst => IndexedBurst.Of(index, burst))];
        Work = work;
        _words = (Bursts.Length + BitsPerWord - 1) / BitsPerWord;
        _cellS = Math.Max(MinCellS, (index.Plan.HorizonS / MaxCells) + 1);
        _cells = (index.Plan.HorizonS / _cellS) + 1;
        _atNode = new ulong[_words * index.Nodes.Length];
        _inCell = new ulong[_words * _cells];
        _stale = new ulong[_words];
        _legsPerTrace = legsPerTrace;
        _traces = new Trace[2 * Bursts.Length];
        _legs = new Leg[_traces.Length * legsPerTrace];
        _standing = [.. Enumerable.Range(0, Bursts.Length).Select(burst => 2 * burst)];
        _retraced = new int[Bursts.Length];
        for (int burst = 0; burst < Bursts.Length; burst++)
            MarkStale(burst);
    }

    public IndexedBurst[] Bursts { get; }

    /// <summary>The most that the stale bursts could gain, were none to change what those after it find.</summary>
    public double HopeMbit { get; private set; }

    protected WorkMeter Work { get; }

    public bool IsOnTime(int burst) => _traces[_standing[burst]].IsOnTime;

    /// <summary>Notes that what a node can send in [from, to] has changed.</summary>
    public void Disturb(int node, double fromS, double toS) => Disturb(node, fromS, toS, after: -1);

    /// <summary>Traces again each burst that has been disturbed, and gives what that gains.</summary>
    public double Retrace()
    {
        double gainMbit = 0;
        for (int word = 0; _hasStale && word < _words; word++)
        {
            while (_stale[word] != 0)
            {
                int burst = (word * BitsPerWord) + BitOperations.TrailingZeroCount(_stale[word]);
                _stale[word] &= _stale[word] - 1;
                gainMbit += Retrace(burst);
            }
        }

        return gainMbit;
    }

    public void EndTrial(bool keep)
    {
        if (!_hasStale)
            return;

        if (!keep)
        {
            foreach (int burst in _retraced.AsSpan(0, _retracedCount))
                SwitchTrace(burst);
        }

        Array.Clear(_stale);
        _hasStale = false;
        _retracedCount = 0;
        HopeMbit = 0;
    }

    /// <summary>Follows a burst through the links, and writes its legs.</summary>
    protected abstract (double ValueMbit, bool IsOnTime) Follow(int burst);

    /// <summary>Fails if the trace is full. Its burst then counts as late.</summary>
    protected bool Write(in Leg leg)
    {
        ref var trace = ref _traces[_writing];
        if (trace.LegCount == _legsPerTrace)
            return false;

        _legs[(_writing * _legsPerTrace) + trace.LegCount] = leg;
        trace.LegCount++;
        return true;
    }

    /// <summary>
    /// What the burst that is being traced, and those before it, take of a terminal's rate at a time.
    /// </summary>
    /// <param name="untilS">It is brought forward to when that may next change.</param>
    protected double BookedMbps(int node, int terminal, double timeS, ref double untilS)
    {
        int burst = _writing / 2;
        int cell = CellOf(timeS);
        if (cell + 1 < _cells)
            untilS = double.MinNative(untilS, (cell + 1.0) * _cellS);
        double bookedMbps = BookedMbps(LegsOfTrace(_writing), terminal, timeS, ref untilS);
        for (int word = 0; word <= burst / BitsPerWord; word++)
        {
            ulong found = _atNode[(node * _words) + word] & _inCell[(cell * _words) + word];
            for (; found != 0; found &= found - 1)
            {
                int other = (word * BitsPerWord) + BitOperations.TrailingZeroCount(found);
                if (other < burst)
                    bookedMbps += BookedMbps(LegsOf(other), terminal, timeS, ref untilS);
            }
        }

        return bookedMbps;
    }

    private double BookedMbps(ReadOnlySpan<Leg> legs, int terminal, double timeS, ref double untilS)
    {
        Work.Visit(legs.Length);
        double bookedMbps = 0;
        foreach (ref readonly var leg in legs)
        {
            if (leg.Terminal != terminal || leg.ToS <= timeS)
                continue;

            bool hasBegun = leg.FromS <= timeS;
            untilS = double.MinNative(untilS, hasBegun ? leg.ToS : leg.FromS);
            if (hasBegun)
                bookedMbps += leg.RateMbps;
        }

        return bookedMbps;
    }

    private void Disturb(int node, double fromS, double toS, int after)
    {
        for (int word = 0; word < _words; word++)
        {
            ulong found = _atNode[(node * _words) + word] & ~_stale[word];
            if (found == 0)
                continue;

            ulong underWay = 0;
            for (int cell = CellOf(fromS), last = CellOf(toS); cell <= last; cell++)
                underWay |= _inCell[(cell * _words) + word];
            for (found &= underWay; found != 0; found &= found - 1)
            {
                int burst = (word * BitsPerWord) + BitOperations.TrailingZeroCount(found);
                if (burst > after && Stays(burst, node, fromS, toS))
                    MarkStale(burst);
            }
        }
    }

    private bool Stays(int burst, int node, double fromS, double toS)
    {
        var legs = LegsOf(burst);
        Work.Visit(legs.Length);
        foreach (ref readonly var leg in legs)
        {
            if (leg.Node == node && leg.IsStay && leg.FromS <= toS && fromS <= leg.ToS)
                return true;
        }

        return false;
    }

    private void MarkStale(int burst)
    {
        _stale[burst / BitsPerWord] |= 1UL << burst;
        _hasStale = true;
        if (IsOnTime(burst))
            return;

        HopeMbit += Bursts[burst].BonusMbit;
        foreach (var part in Bursts[burst].Parts)
            HopeMbit += part.Mbit;
    }

    private double Retrace(int burst)
    {
        int old = _standing[burst];
        _writing = old ^ 1;
        _traces[_writing].LegCount = 0;
        var (valueMbit, isOnTime) = Follow(burst);
        _traces[_writing].ValueMbit = valueMbit;
        _traces[_writing].IsOnTime = isOnTime;

        SwitchTrace(burst);
        _retraced[_retracedCount] = burst;
        _retracedCount++;
        DisturbLater(burst, LegsOfTrace(old), LegsOfTrace(_writing));
        DisturbLater(burst, LegsOfTrace(_writing), LegsOfTrace(old));
        return valueMbit - _traces[old].ValueMbit;
    }

    /// <summary>
    /// Disturbs the later bursts that meet a burst's legs, but for those that its other trace shares.
    /// </summary>
    private void DisturbLater(int burst, ReadOnlySpan<Leg> legs, ReadOnlySpan<Leg> otherLegs)
    {
        Work.Visit(VisitsPerLeg * legs.Length);
        for (int at = 0; at < legs.Length; at++)
        {
            bool isShared = at < otherLegs.Length && legs[at] == otherLegs[at];
            if (!isShared && !legs[at].IsStay)
                Disturb(legs[at].Node, legs[at].FromS, legs[at].ToS, after: burst);
        }
    }

    private void SwitchTrace(int burst)
    {
        SetPresence(burst, isPresent: false);
        _standing[burst] ^= 1;
        SetPresence(burst, isPresent: true);
    }

    private void SetPresence(int burst, bool isPresent)
    {
        int word = burst / BitsPerWord;
        ulong others = ~(1UL << burst);
        ulong own = isPresent ? ~others : 0;
        foreach (ref readonly var leg in LegsOf(burst))
        {
            if (!leg.IsStay)
                continue;

            ref ulong atNode = ref _atNode[(leg.Node * _words) + word];
            atNode = (atNode & others) | own;
            int firstCell = CellOf(leg.FromS);
            int lastCell = CellOf(leg.ToS);
            for (int cell = firstCell; cell <= lastCell; cell++)
                _inCell[(cell * _words) + word] = (_inCell[(cell * _words) + word] & others) | own;
            Work.Visit(VisitsPerLeg + ((lastCell - firstCell) / VisitsPerLeg));
        }
    }

    private int CellOf(double timeS) => (int)Math.Clamp(timeS / _cellS, 0, _cells - 1);

    private ReadOnlySpan<Leg> LegsOf(int burst) => LegsOfTrace(_standing[burst]);

    private ReadOnlySpan<Leg> LegsOfTrace(int trace) => _legs.AsSpan(trace * _legsPerTrace, _traces[trace].LegCount);

    private struct Trace
    {
        public double ValueMbit;
        public int LegCount;
        public bool IsOnTime;
    }
}
