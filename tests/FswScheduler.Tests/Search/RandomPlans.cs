using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Search;

/// <summary>Networks drawn from a seed.</summary>
internal static class RandomPlans
{
    /// <summary>
    /// With every feature, in any mix: windows that touch, unknown directions, light time, outages, pins and limits.
    /// </summary>
    public static Plan Varied(int seed)
    {
        var random = new SeededRandom((ulong)seed);
        IEnumerable<Node> Some(int most, Func<int, Node> make) =>
            Enumerable
                .Range(0, 1 + random.Below(most))
                .Select(at =>
                    make(at) with
                    {
                        Terminals = 1 + random.Below(random.Coin() ? 1 : 3),
                        RateMbps = make(at).RateMbps * random.Between(0.5, 2),
                        SlewDegPerS = random.Between(0.3, 3),
                    }
                );
        Node[] nodes =
        [
            .. Some(6, at => Source(1 + at) with { Weight = 1 + (at % 2) }),
            .. Some(3, at =>
                Relay(20 + at) with
                {
                    Body = at == 1 ? "mars" : "earth",
                    BufferTbit = seed % 3 == 0 ? 0.1 : double.PositiveInfinity,
                    HeldTbit = seed % 5 == 0 ? 0.05 : 0,
                }
            ),
            .. Some(3, at => Station(40 + at)),
        ];
        var plan = Of(nodes, [.. Pairs(nodes).SelectMany(pair => Windows(pair.Tx, pair.Rx, 20_000, 5000, random))]);
        var pinned = plan.Windows[random.Below(plan.Windows.Count)];
        return plan with
        {
            LightTime = random.Coin(),
            LockedAtStart = random.Coin(),
            Fairness = random.Coin() ? 0.9 : 0,
            MaxWaitS = random.OneIn(3) ? 6000 : double.PositiveInfinity,
            Pins = random.Coin() ? [Link(pinned.Tx, pinned.Rx, pinned.StartS, pinned.EndS)] : [],
            Outages =
            [
                .. nodes
                    .Where(node => node.Id != pinned.Tx && node.Id != pinned.Rx && random.OneIn(3))
                    .Select(node => Outage(node, random)),
            ],
            Seed = (ulong)seed,
            BudgetSteps = 4000,
        };
    }

    /// <summary>A few seconds of a few terminals, so that every schedule can be tried.</summary>
    public static Plan Tiny(int seed)
    {
        var random = new SeededRandom((ulong)seed);
        Node[] nodes =
        [
            .. new[] { Source(1), Source(2), Relay(5, terminals: 1), Station(9) }.Select(node =>
                node with
                {
                    SlewDegPerS = 120,
                    RateMbps = node.Role == NodeRole.Source ? 10 + random.Below(10) : 50,
                }
            ),
        ];
        return Of(nodes, [.. Pairs(nodes).SelectMany(pair => Windows(pair.Tx, pair.Rx, 8, 6, random))]) with
        {
            DeepSpaceAcquisition = Taking(1.25),
            NearAcquisition = Taking(0.5),
            LockedAtStart = random.Coin(),
            BudgetSteps = 100_000,
        };
    }

    private static Outage Outage(Node node, SeededRandom random)
    {
        int startS = random.Below(15_000);
        return new(node.Id, random.Coin() ? 0 : null, startS, startS + 1 + random.Below(5000));
    }

    private static IEnumerable<(Node Tx, Node Rx)> Pairs(Node[] nodes) =>
        nodes.SelectMany(tx => nodes.Where(tx.CanSendTo).Select(rx => (tx, rx)));

    private static IEnumerable<Window> Windows(Node tx, Node rx, int horizonS, int longestS, SeededRandom random)
    {
        for (
            int startS = random.Coin() ? 0 : random.Below(longestS), endS;
            startS < horizonS;
            startS = endS + (random.OneIn(4) ? 0 : 1 + random.Below(longestS))
        )
        {
            endS = Math.Min(horizonS, startS + 1 + random.Below(longestS));
            var lineOfSight = random.OneIn(10)
                ? default
                : new Vector3D(random.Normal(), random.Normal(), random.Normal()).Unit();
            yield return new(tx.Id, rx.Id, startS, endS, tx.Body == rx.Body ? 0 : 600 + random.Below(2), lineOfSight);
        }
    }
}
