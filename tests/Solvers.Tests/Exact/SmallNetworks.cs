using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// Traffic networks that can be solved exactly. Every acquisition and every slew takes whole seconds, and the windows
/// of one run share their range and their line of sight.
/// </summary>
internal sealed class SmallNetworks
{
    private const int HorizonS = 22;
    private const int ShortestRunS = 5;
    private const int LongestRunS = 12;

    // A right angle takes a second.
    private const double SlewDegPerS = 90;

    private static readonly Vector3D[] Directions = [Vector3D.UnitX, Vector3D.UnitY, -Vector3D.UnitX];

    // Up to half a percent of its worth for each second that data waits.
    private static readonly double[] WaitPricesPerH = [0, 9, 18];

    private readonly SeededRandom _random;

    private SmallNetworks(int seed) => _random = new((ulong)seed);

    /// <summary>Two or three sources, a chain of one or two relays, and one or two stations.</summary>
    public static Plan Of(int seed) => new SmallNetworks(seed).Draw();

    private Plan Draw()
    {
        Node[] sources = [.. Enumerable.Range(1, Between(2, 3)).Select(id => DrawSource(id))];
        Node[] relays = [.. Enumerable.Range(20, _random.OneIn(3) ? 1 : 2).Select(id => DrawRelay(id))];
        Node[] stations = [.. Enumerable.Range(40, Between(1, 2)).Select(id => Station(id))];
        Node[] nodes = [.. sources, .. relays, .. stations];
        Window[] windows = [.. DrawPairs(sources, relays, stations).SelectMany(pair => DrawWindows(pair.Tx, pair.Rx))];
        return Support.SamplePlans.Of(nodes.Select(node => node with { SlewDegPerS = SlewDegPerS }), windows) with
        {
            Model = PlanModel.Traffic,
            NearAcquisition = Taking(2),
            DeepSpaceAcquisition = Taking(3),
            LightTime = !_random.OneIn(4),
            LockedAtStart = _random.OneIn(4),
            WaitPricePerH = OneOf(WaitPricesPerH),
            Bursts = [.. Enumerable.Range(0, Between(1, 3)).Select(_ => DrawBurst(OneOf(sources)))],
        };
    }

    /// <summary>The last relay sees a station, and every other spacecraft a relay. The rest is by chance.</summary>
    private IEnumerable<(Node Tx, Node Rx)> DrawPairs(Node[] sources, Node[] relays, Node[] stations)
    {
        List<(Node Tx, Node Rx)> pairs = [(relays[^1], stations[0]), .. relays.Zip(relays.Skip(1))];
        pairs.AddRange(sources.Select(source => (source, OneOf(relays))));
        foreach (var tx in sources.Concat(relays))
        {
            foreach (var rx in relays.Concat(stations).Where(rx => rx != tx))
            {
                if (_random.OneIn(4))
                    pairs.Add((tx, rx));
            }
        }

        return pairs.Distinct();
    }

    private IEnumerable<Window> DrawWindows(Node tx, Node rx)
    {
        int rangeS = tx.Body == rx.Body ? 0 : 2;
        int speed = tx.Role == NodeRole.Relay ? 2 : 1;
        int startS = _random.Coin() ? 0 : _random.Below(HorizonS / 3);
        while (startS + ShortestRunS <= HorizonS)
        {
            int endS = Math.Min(HorizonS, startS + Between(ShortestRunS, LongestRunS));
            int changeS = _random.Coin() ? endS : Between(startS + 1, endS - 1);
            var window = new Window(tx.Id, rx.Id, startS, changeS, rangeS, OneOf(Directions));
            yield return window with
            {
                RateMbps = speed * Between(10, 50),
                Confidence = _random.OneIn(4) ? 0.5 : 1,
            };
            if (changeS < endS)
            {
                var rest = window with { StartS = changeS, EndS = endS };
                yield return rest with
                {
                    RateMbps = speed * Between(10, 50),
                };
            }

            startS = endS + Between(2, HorizonS / 3);
        }
    }

    private Node DrawSource(long id)
    {
        var source = Source(id) with
        {
            Body = _random.Coin() ? "mars" : "earth",
            Laser = _random.OneIn(3) ? new(OnS: Between(5, 8), InS: Between(10, 16)) : null,
        };
        if (_random.OneIn(5))
            return source;

        return source with
        {
            Production = [new(0, Between(5, 20)), new(Between(5, HorizonS - 5), Between(0, 20))],
            BufferTbit = _random.OneIn(3) ? double.PositiveInfinity : Between(30, 100) / Plan.MbitPerTbit,
        };
    }

    private Node DrawRelay(long id) =>
        Relay(id, terminals: Between(1, 2)) with
        {
            Production = _random.OneIn(4) ? [new(0, Between(1, 5))] : null,
        };

    private Burst DrawBurst(Node source)
    {
        int atS = _random.Below(HorizonS / 2);
        int dueS = atS + Between(8, 16);
        return Burst.At(source.Id, atS, dueS, Between(10, 60) / Burst.MbitPerGbit) with { Weight = Between(1, 10) };
    }

    private int Between(int least, int most) => least + _random.Below(most - least + 1);

    private T OneOf<T>(T[] choices) => choices[_random.Below(choices.Length)];
}
