using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Support.SamplePlans;

namespace Fsw.Support;

/// <summary>Traffic plans and legal schedules that are drawn from a seed, with no search.</summary>
public static class TrafficDays
{
    public const int HorizonS = 20_000;

    private const int LongestWindowS = 4000;
    private const int ShortestLinkS = 100;

    /// <summary>A few sources, relays and stations, with all that the referee judges. Relays may form loops.</summary>
    public static Plan Small(int seed)
    {
        var random = new SeededRandom((ulong)seed);
        Node[] nodes =
        [
            .. Enumerable.Range(1, 2 + random.Below(3)).Select(id => DrawSource(id, random)),
            .. Enumerable.Range(20, 1 + random.Below(3)).Select(id => DrawRelay(id, random)),
            .. Enumerable.Range(40, 1 + random.Below(2)).Select(id => Station(id)),
        ];
        var pairs =
            from tx in nodes
            from rx in nodes
            where tx.CanSendTo(rx) || (tx.Role == NodeRole.Relay && rx.Role == NodeRole.Relay && tx.Id != rx.Id)
            select (tx, rx);
        Node[] spacecraft = [.. nodes.Where(node => node.Role != NodeRole.Ground)];
        return Of(nodes, [.. pairs.SelectMany(pair => DrawWindows(pair.tx, pair.rx, random))]) with
        {
            Model = PlanModel.Traffic,
            LightTime = random.Coin(),
            LockedAtStart = random.Coin(),
            WaitPricePerH = 0.05,
            Bursts = [.. Enumerable.Range(0, 8).Select(_ => DrawBurst(spacecraft, random))],
        };
    }

    /// <summary>Draws links in random windows, and keeps each that leads down and breaks no rule.</summary>
    public static Schedule Schedule(Plan plan, int seed, int draws)
    {
        var random = new SeededRandom((ulong)seed);
        var index = new PlanIndex(plan);
        Dictionary<long, List<Link>> linksOfNode = plan.Nodes.ToDictionary(node => node.Id, _ => new List<Link>());
        for (int draw = 0; draw < draws; draw++)
        {
            var link = DrawLink(index, random);
            if (index.FindNode(link.Tx.Node)!.Role > index.FindNode(link.Rx.Node)!.Role)
                continue;

            var neighbours = linksOfNode[link.Tx.Node].Union(linksOfNode[link.Rx.Node]);
            if (neighbours.Any(other => Clashes(link, other)) || !IsLegal(index, [.. neighbours, link]))
                continue;

            linksOfNode[link.Tx.Node].Add(link);
            linksOfNode[link.Rx.Node].Add(link);
        }

        return new(index, linksOfNode.Values.SelectMany(links => links).Distinct());
    }

    /// <summary>A quick look that spares most refusals.</summary>
    private static bool Clashes(Link link, Link other) =>
        (link.Tx == other.Tx || link.Rx == other.Rx) && link.StartS < other.EndS && other.StartS < link.EndS;

    private static bool IsLegal(PlanIndex index, Link[] links)
    {
        try
        {
            _ = new Schedule(index, links);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static Link DrawLink(PlanIndex index, SeededRandom random)
    {
        var windows = index.Plan.Windows;
        int at = random.Below(windows.Count);
        var first = windows[at];
        int startS = first.StartS + (random.Coin() ? 0 : random.Below(first.EndS - first.StartS));
        int wantedEndS = startS + ShortestLinkS + random.Below(random.Coin() ? LongestWindowS : LongestWindowS / 10);
        int endS = first.EndS;
        foreach (var next in windows.Skip(at + 1))
        {
            if (endS >= wantedEndS || (next.Tx, next.Rx, next.StartS) != (first.Tx, first.Rx, endS))
                break;
            endS = next.EndS;
        }

        int txTerminal = random.Below(index.FindNode(first.Tx)!.Terminals);
        int rxTerminal = random.Below(index.FindNode(first.Rx)!.Terminals);
        return Link(first.Tx, first.Rx, startS, Math.Min(endS, wantedEndS), txTerminal, rxTerminal);
    }

    private static Node DrawSource(long id, SeededRandom random) =>
        Source(id) with
        {
            Body = random.Coin() ? "mars" : "earth",
            Terminals = 1 + random.Below(2),
            RateMbps = random.Between(200, 800),
            Production = random.OneIn(4) ? null : [new(0, random.Between(20, 300))],
            BufferTbit = random.Coin() ? random.Between(0.05, 1) : double.PositiveInfinity,
            Laser = random.OneIn(3) ? new(OnS: 2500, InS: 6000) : null,
        };

    private static Node DrawRelay(long id, SeededRandom random) =>
        Relay(id, terminals: 2 + random.Below(3)) with
        {
            Production = random.OneIn(3) ? [new(0, random.Between(5, 50))] : null,
        };

    private static Burst DrawBurst(Node[] spacecraft, SeededRandom random)
    {
        long node = spacecraft[random.Below(spacecraft.Length)].Id;
        int atS = random.Below(HorizonS * 3 / 4);
        int dueS = atS + (1000 * (1 + random.Below(6)));
        return Burst.At(node, atS, dueS, random.Between(5, 100)) with { Weight = 1 + random.Below(10) };
    }

    private static IEnumerable<Window> DrawWindows(Node tx, Node rx, SeededRandom random)
    {
        int startS = random.Coin() ? 0 : random.Below(LongestWindowS);
        while (startS < HorizonS)
        {
            int endS = Math.Min(HorizonS, startS + 1 + random.Below(LongestWindowS));
            int rangeS = tx.Body == rx.Body ? random.Below(3) : 600 + random.Below(2);
            yield return new(tx.Id, rx.Id, startS, endS, rangeS, LineOfSight: default)
            {
                RateMbps = 100 * (1 + random.Below(12)),
                Confidence = random.Coin() ? 1 : random.Between(0.3, 1),
            };
            startS = endS + (random.Coin() ? 0 : 1 + random.Below(LongestWindowS));
        }
    }
}
