using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>
/// Proves, where it can, that no schedule brings a burst on time. It grants every terminal to the burst, with no slews
/// and no laser limit, so what it rules out is truly out.
/// </summary>
internal sealed class DeadlineBound
{
    // The last bit counts as leaving at the start of its second.
    private const int GraceS = 1;
    private const double RoundingPart = 1e-6;

    private readonly Situation _situation;
    private readonly Burst _burst;
    private readonly BurstPart _part;
    private readonly Hop[] _hops;

    // When the first bit could be at each node.
    private readonly Dictionary<long, double> _firstS;

    // By when a bit must have reached each node, to get to its destination in time.
    private readonly Dictionary<long, double> _lastS;

    private DeadlineBound(Situation situation, Burst burst, BurstPart part)
    {
        _situation = situation;
        _burst = burst;
        _part = part;
        var runs = situation
            .PairsWithWindows.Where(pair => MayCarry(situation, burst, pair))
            .SelectMany(pair => situation.RunsOf(pair.Tx, pair.Rx));
        _hops = [.. runs.Where(run => run.Time.EndS > part.AtS).SelectMany(HopsOf).OrderBy(hop => hop.StartS)];
        _firstS = new() { [part.Node] = part.AtS };
        SpreadFirstBit();
        var destinations = situation.Plan.Nodes.Where(node => IsDestination(burst, node));
        _lastS = destinations.ToDictionary(node => node.Id, _ => (double)burst.DueS + GraceS);
        SpreadLastBit();
    }

    /// <summary>Why the burst cannot be on time, or null if that is not proved.</summary>
    public static string? Refute(Situation situation, Burst burst) =>
        burst
            .Parts.Select(part => new DeadlineBound(situation, burst, part).Refute())
            .FirstOrDefault(why => why is not null);

    /// <summary>Whether a pair's windows could be a hop of a burst's path. Only relays pass data on.</summary>
    public static bool MayCarry(Situation situation, Burst burst, (long Tx, long Rx) pair)
    {
        var tx = situation.FindNode(pair.Tx)!;
        var rx = situation.FindNode(pair.Rx)!;
        bool mayHold = tx.Role == NodeRole.Relay || burst.Parts.Any(part => part.Node == tx.Id);
        return mayHold && (rx.Role == NodeRole.Relay || IsDestination(burst, rx));
    }

    private static bool IsDestination(Burst burst, Node node) =>
        burst.To is { } to ? node.Id == to : node.Role == NodeRole.Ground;

    private bool IsDestination(long node) => IsDestination(_burst, _situation.FindNode(node)!);

    /// <summary>
    /// Upward data may take the way back of a link that has locked earlier, so it has its windows whole.
    /// </summary>
    private IEnumerable<Hop> HopsOf(Run run)
    {
        var locked = _burst.To is null
            ? run.Lockable.Select(reach => new TimeRange((int)run.DataStartS(reach), reach.Time.EndS))
            : [run.Time];
        var times = TimeRange.Union(locked);
        return from window in run.Windows
            let mbps = _situation.Index.ExpectedMbps(window)
            where mbps > 0
            from time in TimeRange.Intersection([new(window.StartS, window.EndS)], times)
            select new Hop(run.Tx, run.Rx, time.StartS, time.EndS, mbps, Math.Max(1, run.MinShiftS));
    }

    private void SpreadFirstBit()
    {
        bool hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            foreach (var hop in _hops)
            {
                double leavesS = Math.Max(hop.StartS, FirstS(hop.Tx.Id));
                double arrivesS = leavesS + hop.DelayS;
                if (leavesS >= hop.EndS || arrivesS >= FirstS(hop.Rx.Id))
                    continue;

                _firstS[hop.Rx.Id] = arrivesS;
                hasChanged = true;
            }
        }
    }

    private void SpreadLastBit()
    {
        bool hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            foreach (var hop in _hops)
            {
                double untilS = UsefulUntilS(hop);
                if (untilS <= Math.Max(hop.StartS, LastS(hop.Tx.Id)))
                    continue;

                _lastS[hop.Tx.Id] = untilS;
                hasChanged = true;
            }
        }
    }

    private double UsefulUntilS(Hop hop) => Math.Min(hop.EndS, LastS(hop.Rx.Id) - hop.DelayS);

    private double LastS(long node) => _lastS.GetValueOrDefault(node, double.NegativeInfinity);

    private double FirstS(long node) => _firstS.GetValueOrDefault(node, double.PositiveInfinity);

    private string? Refute()
    {
        var words = _situation.Words;
        double earliestS = _firstS
            .Where(first => IsDestination(first.Key))
            .Select(first => first.Value)
            .Append(double.PositiveInfinity)
            .Min();
        if (double.IsPositiveInfinity(earliestS))
        {
            string destination = _burst.To is { } to ? words.Node(to) : "a station";
            return $"no chain of usable windows leads from {words.Node(_part.Node)} to {destination} once it is there";
        }

        if (earliestS > _burst.DueS + GraceS)
            return $"even its first bit cannot arrive before {words.Time(earliestS)}";
        if (IsDestination(_part.Node))
            return null;

        double leavingMbit = MaxMbit(_hops.Where(hop => hop.Tx.Id == _part.Node));
        double arrivingMbit = _hops.Where(hop => IsDestination(hop.Rx.Id)).GroupBy(hop => hop.Tx.Id).Sum(MaxMbit);
        double maxMbit = Math.Min(leavingMbit, arrivingMbit);
        bool fits = maxMbit >= (1 - RoundingPart) * _part.Gbit * Burst.MbitPerGbit;
        return fits ? null : $"the windows can carry at most {Wording.Volume(maxMbit)} of it by then";
    }

    /// <summary>What one sender's hops can carry in time, if each of its terminals always has the fastest.</summary>
    private double MaxMbit(IEnumerable<Hop> hops)
    {
        Hop[] useful =
        [
            .. hops.Select(hop =>
                    hop with
                    {
                        StartS = Math.Max(hop.StartS, FirstS(hop.Tx.Id)),
                        EndS = UsefulUntilS(hop),
                    }
                )
                .Where(hop => hop.StartS < hop.EndS),
        ];
        double[] edgesS = [.. useful.SelectMany(hop => new[] { hop.StartS, hop.EndS }).Distinct().Order()];
        double mbit = 0;
        foreach (var (fromS, toS) in edgesS.Zip(edgesS.Skip(1)))
        {
            var open = useful.Where(hop => hop.StartS <= fromS && toS <= hop.EndS);
            var ratesMbps = open.SelectMany(hop => Enumerable.Repeat(hop.Mbps, hop.Rx.Terminals));
            mbit += ratesMbps.OrderDescending().Take(useful[0].Tx.Terminals).Sum() * (toS - fromS);
        }

        return mbit;
    }

    private sealed record Hop(Node Tx, Node Rx, double StartS, double EndS, double Mbps, int DelayS);
}
