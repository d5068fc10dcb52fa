using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Demands;

/// <summary>A link that would carry a demand over one hop. Its end is a guess until it has been timed.</summary>
/// <param name="LatestEndS">The end of its window, or the last second that can meet the deadline.</param>
/// <param name="RoughCostMbit">What it displaces, if every link in its way is full.</param>
/// <param name="RiskMbit">What the demand stands to lose by the window's confidence.</param>
internal readonly record struct NewHop(Link Link, int LatestEndS, double RoughCostMbit, double RiskMbit);

/// <summary>Lists the links that could be made for a demand, at the times when they would displace least.</summary>
/// <param name="expected">The links that carry something.</param>
internal sealed class NewHops(Schedule expected, Demand demand, DemandScope scope)
{
    // Even a link that displaces nothing costs this part of what its own time could carry, so that fewer are better.
    private const double ChangeShare = 0.05;

    // Of starts that cost much the same, the earlier leaves time for another try.
    private const double WaitShare = 0.001;

    // A far deadline has more starts than are worth a look.
    private const int MaxStartsPerWindow = 64;
    private const int MaxRunsPerPair = 8;

    private const double UsualSlewDeg = 90;

    private readonly PlanIndex _index = expected.Index;
    private readonly TimedLink[] _near =
    [
        .. expected.Links.Where(timed =>
            timed.Link.EndS + timed.ShiftS > scope.FromS && timed.Link.StartS < demand.DueS
        ),
    ];

    public List<NewHop> From(long sender, double readyS)
    {
        List<NewHop> hops = [];
        int txNode = _index.NodeIndex(sender, "the demand");
        for (int rxNode = 0; rxNode < _index.Nodes.Length; rxNode++)
        {
            int pair = _index.FindPair(txNode, rxNode);
            var receiver = _index.Nodes[rxNode];
            if (pair >= 0 && TakesPart(sender) && TakesPart(receiver.Id) && demand.MayPass(receiver, _index))
                AddOfPair(pair, (int)Math.Ceiling(readyS), hops);
        }

        return hops;
    }

    private static int OverlapS(TimedLink timed, TerminalId terminal, int fromS, int toS)
    {
        int shiftS = timed.ShiftAt(terminal.Node);
        return Math.Min(toS, timed.Link.EndS + shiftS) - Math.Max(fromS, timed.Link.StartS + shiftS);
    }

    private static bool Touches(Outage outage, TerminalId terminal, int fromS, int toS)
    {
        bool isOfTerminal = outage.Node == terminal.Node && (outage.Terminal ?? terminal.Index) == terminal.Index;
        return isOfTerminal && outage.StartS < toS && fromS < outage.EndS;
    }

    private bool TakesPart(long node) => node == scope.Node || scope.Partners.Contains(node);

    private void AddOfPair(int pair, int readyS, List<NewHop> hops)
    {
        var (txNode, rxNode, _, _, _, _) = _index.Pairs[pair];
        var tx = _index.Nodes[txNode];
        var rx = _index.Nodes[rxNode];
        int agreedS = scope.AgreedS(tx.Id, rx.Id);
        int slewS = (int)Math.Ceiling(UsualSlewDeg / Math.Min(tx.SlewDegPerS, rx.SlewDegPerS));
        int retargetS = slewS + (int)Math.Ceiling(_index.Pairs[pair].AcquisitionS);

        // A spare terminal can lock before the data is there.
        int fromS = Math.Max(readyS - retargetS, agreedS);
        for (int run = 0; run < MaxRunsPerPair; run++)
        {
            int window = _index.NextWindow(pair, fromS);
            if (window < 0 || _index.Windows[window].StartS >= demand.DueS)
                return;

            // A receiver cannot send its beacon for a link before it knows of that link.
            var span = _index.Windows[window];
            int earliestS = Math.Max(Math.Max(fromS, span.StartS), agreedS + span.ShiftS);
            int latestEndS = Math.Min(span.RunEndS, demand.DueS - span.ShiftS);
            for (int txIndex = 0; txIndex < tx.Terminals; txIndex++)
            {
                for (int rxIndex = 0; rxIndex < rx.Terminals; rxIndex++)
                {
                    var room = new Link(new(tx.Id, txIndex), new(rx.Id, rxIndex), earliestS, latestEndS);
                    AddOfTerminals(room, span, retargetS, readyS, hops);
                }
            }

            fromS = span.RunEndS;
        }
    }

    /// <param name="room">The two terminals, and the time within which the link must lie.</param>
    private void AddOfTerminals(Link room, WindowSpan span, int retargetS, int readyS, List<NewHop> hops)
    {
        var holders = Array.FindAll(_near, timed => timed.Link.Holds(room.Tx) || timed.Link.Holds(room.Rx));
        int usualS = retargetS + SendingS(span.Pair, room.StartS);

        // A link that needs a yield takes one more answer to agree.
        int yieldedS = scope.AgreedS(room.Tx.Node, room.Rx.Node) + scope.AnswerS(room.Tx.Node, room.Rx.Node);

        // The best starts are the first and the last, and those that leave another link's end or start as it is.
        SortedSet<int> startsS = [room.StartS, yieldedS + span.ShiftS, readyS, room.EndS - usualS];
        foreach (var timed in holders)
        {
            int offsetS = timed.Link.Holds(room.Tx)
                ? timed.ShiftAt(room.Tx.Node)
                : timed.ShiftAt(room.Rx.Node) - span.ShiftS;
            startsS.Add(timed.Link.EndS + offsetS);
            startsS.Add(timed.Link.EndS + offsetS - usualS);
            startsS.Add(timed.Link.StartS + offsetS - usualS);
        }

        var inRoom = startsS.Where(startS => startS >= room.StartS && startS < room.EndS);
        foreach (int startS in inRoom.Take(MaxStartsPerWindow))
        {
            var link = room with { StartS = startS };
            bool goesOn = Array.Exists(holders, timed => timed.Link.RunsInto(link) && timed.EffectiveS > 0);
            int sendingS = SendingS(span.Pair, startS);
            int lockS = Math.Max(readyS, goesOn ? startS : startS + retargetS);
            link = link with { EndS = Math.Min(lockS + sendingS, room.EndS) };
            if (Math.Max(startS, readyS) + sendingS <= room.EndS && !IsShut(link, span.ShiftS))
                AddWithCost(new(link, room.EndS, 0, 0), span, holders, retargetS, hops);
        }
    }

    private void AddWithCost(NewHop hop, WindowSpan span, TimedLink[] holders, int retargetS, List<NewHop> hops)
    {
        var link = hop.Link;
        var window = WindowAt(span.Pair, link.EndS - 1);
        if (window.Confidence == 0)
            return;
        double ownS = (ChangeShare * (link.EndS - link.StartS)) + (WaitShare * (link.StartS - scope.FromS));
        double costMbit = ownS * RateMbps(span.Pair, window);
        foreach (var timed in holders.Where(timed => (timed.Link.Tx, timed.Link.Rx) != (link.Tx, link.Rx)))
            costMbit += DisplacedS(timed, link, span.ShiftS, retargetS) * timed.RateMbps;

        double doubt = _index.Plan.Model == PlanModel.Traffic ? 1 - window.Confidence : 0;
        hops.Add(hop with { RoughCostMbit = costMbit, RiskMbit = doubt * Burst.DefaultWeight * demand.Mbit });
    }

    /// <summary>A link that goes on afterward must find its partner again.</summary>
    private static int DisplacedS(TimedLink timed, Link link, int shiftS, int retargetS)
    {
        var terminal = timed.Link.Holds(link.Tx) ? link.Tx : link.Rx;
        int offsetS = terminal == link.Rx ? shiftS : 0;
        int toS = link.EndS + offsetS;
        if (OverlapS(timed, terminal, link.StartS + offsetS, toS) <= 0)
            return 0;
        return OverlapS(timed, terminal, link.StartS + offsetS, toS + retargetS);
    }

    private bool IsShut(Link link, int shiftS) =>
        scope
            .Outages.Concat(scope.Refused)
            .Any(outage =>
                Touches(outage, link.Tx, link.StartS, link.EndS)
                || Touches(outage, link.Rx, link.StartS + shiftS, link.EndS + shiftS)
            );

    private int SendingS(int pair, int timeS)
    {
        double sendingS = Carriage.SendingS(demand, RateMbps(pair, WindowAt(pair, timeS)));
        return (int)Math.Ceiling(Math.Min(sendingS, PlanLimits.HorizonS));
    }

    /// <summary>The pair's window at a time, or the next, or else its last.</summary>
    private Window WindowAt(int pair, int timeS)
    {
        int window = _index.NextWindow(pair, timeS);
        return _index.Plan.Windows[window >= 0 ? window : _index.Pairs[pair].EndWindow - 1];
    }

    private double RateMbps(int pair, Window window)
    {
        double pairMbps = _index.Pairs[pair].RateMbps;
        return _index.Plan.Model == PlanModel.Traffic ? Math.Min(pairMbps, window.RateMbps) : pairMbps;
    }
}
