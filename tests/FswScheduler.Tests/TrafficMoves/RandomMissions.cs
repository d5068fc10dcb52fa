using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.TrafficMoves;

/// <summary>Traffic plans drawn from a seed, with every feature in any mix.</summary>
internal sealed class RandomMissions
{
    private const int HorizonS = 12_000;
    private const int LongestWindowS = 3000;

    private readonly SeededRandom _random;

    private RandomMissions(int seed) => _random = new((ulong)seed);

    public static Plan Draw(int seed) => new RandomMissions(seed).DrawPlan() with { Seed = (ulong)seed };

    private Plan DrawPlan()
    {
        Node[] sources = Some(4, DrawSource);
        Node[] relays = Some(4, DrawRelay);
        Node[] stations = Some(2, at => Station(40 + at));
        Node[] nodes = [.. sources, .. relays, .. stations];
        var plan = Of(nodes, Window(1, 40, 0, HorizonS)) with { Model = PlanModel.Traffic };
        var pairs = nodes.SelectMany(tx => nodes.Where(rx => plan.AllowsLinks(tx, rx)).Select(rx => (tx, rx)));
        var windows = Scheduler.Plans.Window.Arrange(pairs.SelectMany(pair => DrawWindows(pair.tx, pair.rx)));

        var pinned = windows.Length > 0 ? windows[_random.Below(windows.Length)] : default;
        bool pins = windows.Length > 0 && _random.OneIn(3);
        var outOfUse = nodes.Where(node => node.Id != pinned.Tx && node.Id != pinned.Rx && _random.OneIn(4));
        return plan with
        {
            Windows = windows,
            LightTime = _random.Coin(),
            LockedAtStart = _random.Coin(),
            WaitPricePerH = _random.OneIn(4) ? 0 : _random.Between(0.01, 1),
            MinLinkS = _random.OneIn(3) ? 200 : 0,
            Fairness = _random.OneIn(5) ? 0.8 : 0,
            Bursts = _random.OneIn(4) ? [] : Some(8, _ => DrawBurst([.. sources, .. relays], stations)),
            Pins = pins ? [Link(pinned.Tx, pinned.Rx, pinned.StartS, Math.Min(pinned.EndS, pinned.StartS + 250))] : [],
            Outages = [.. outOfUse.Select(DrawOutage)],
            BudgetSteps = 6000,
        };
    }

    private T[] Some<T>(int most, Func<int, T> draw) => [.. Enumerable.Range(0, 1 + _random.Below(most)).Select(draw)];

    private Node DrawSource(int at)
    {
        bool isEndless = _random.OneIn(4);
        return Source(1 + at) with
        {
            Body = _random.OneIn(3) ? "mars" : "earth",
            Terminals = _random.OneIn(4) ? 2 : 1,
            RateMbps = 1000,
            Production = isEndless ? null : DrawProduction(),
            BufferTbit = isEndless || _random.Coin() ? double.PositiveInfinity : _random.Between(0.02, 0.3),
            HeldTbit = !isEndless && _random.OneIn(3) ? 0.01 : 0,
            Laser = DrawLaser(),
        };
    }

    private Node DrawRelay(int at) =>
        Relay(20 + at, terminals: 1 + _random.Below(3)) with
        {
            Body = _random.OneIn(4) ? "mars" : "earth",
            BufferTbit = _random.OneIn(4) ? 0.2 : double.PositiveInfinity,
            HeldTbit = _random.OneIn(4) ? 0.05 : 0,
            Production = _random.OneIn(4) ? [new(0, 2)] : null,
            Laser = DrawLaser(),
        };

    private ProductionStep[] DrawProduction() => Some(4, at => new ProductionStep(2500 * at, _random.Between(0, 150)));

    private LaserLimit? DrawLaser() => _random.OneIn(3) ? new LaserLimit(300 + _random.Below(900), 3000) : null;

    private Burst DrawBurst(Node[] spacecraft, Node[] stations)
    {
        long node = spacecraft[_random.Below(spacecraft.Length)].Id;
        int atS = _random.Below(HorizonS - 1000);
        int dueS = atS + 200 + _random.Below(5000);
        double gbit = _random.Between(0.5, 15);
        bool goesUp = _random.OneIn(3);
        return goesUp ? Burst.At(stations[0].Id, atS, dueS, gbit) with { To = node } : Burst.At(node, atS, dueS, gbit);
    }

    private Outage DrawOutage(Node node)
    {
        int startS = _random.Below(HorizonS);
        return new(node.Id, _random.Coin() ? 0 : null, startS, startS + 1 + _random.Below(LongestWindowS));
    }

    private IEnumerable<Window> DrawWindows(Node tx, Node rx)
    {
        if (_random.OneIn(3))
            yield break;

        int startS = _random.Coin() ? 0 : _random.Below(LongestWindowS);
        while (startS < HorizonS)
        {
            int endS = Math.Min(HorizonS, startS + 1 + _random.Below(LongestWindowS));
            var lineOfSight = new Vector3D(_random.Normal(), _random.Normal(), _random.Normal()).Unit();
            int rangeS = tx.Body == rx.Body ? 0 : 300 + _random.Below(2);
            yield return new(tx.Id, rx.Id, startS, endS, rangeS, lineOfSight)
            {
                RateMbps = _random.Between(50, 1200),
                Confidence = _random.Coin() ? 1 : _random.Between(0.1, 1),
            };

            bool touchesNext = _random.Coin();
            startS = touchesNext ? endS : endS + 1 + _random.Below(LongestWindowS);
        }
    }
}
