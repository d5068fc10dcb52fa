using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests;

/// <summary>Traffic plans that are drawn from a seed.</summary>
internal static class RandomTraffic
{
    /// <summary>
    /// One of the <see cref="TrafficDays"/>, with what those leave out: data held at the start, production that
    /// changes, upward windows and bursts, outages, a shortest link, and a pin or a link in progress.
    /// </summary>
    public static Plan Varied(int seed)
    {
        var random = new SeededRandom((ulong)seed + 1000);
        var day = TrafficDays.Small(seed);
        var roles = day.Nodes.ToDictionary(node => node.Id, node => node.Role);
        var mirrored = day.Windows.Where(window => roles[window.Tx] != roles[window.Rx] && random.OneIn(3));
        var upward = mirrored.Select(window => window with { Tx = window.Rx, Rx = window.Tx, RateMbps = 50 });
        var given = day.Windows.MinBy(window => (window.StartS, -window.EndS));
        var others = day.Nodes.Where(node => node.Id != given.Tx && node.Id != given.Rx);
        bool isPinned = random.Coin();
        return day with
        {
            Nodes = [.. day.Nodes.Select(node => WithMoreData(node, random))],
            Windows = Scheduler.Plans.Window.Arrange([.. day.Windows, .. upward]),
            Bursts = [.. day.Bursts, .. Enumerable.Range(0, random.Below(4)).Select(_ => UpwardBurst(day, random))],
            Outages = [.. others.Where(_ => random.OneIn(4)).Select(node => Outage(node, random))],
            Pins = isPinned ? [Link(given.Tx, given.Rx, given.StartS, Math.Min(given.EndS, given.StartS + 600))] : [],
            CarriedLinks = isPinned ? [] : [new(Link(given.Tx, given.Rx, -500, 0), -400, given.RangeS, default)],
            WaitPricePerH = random.OneIn(4) ? 0 : random.Between(0, 0.5),
            MinLinkS = random.OneIn(3) ? 300 : 0,
        };
    }

    /// <summary>A plan of the paper's model, made to have so many sources that the bound pools them.</summary>
    public static Plan Crowded(Plan plan)
    {
        const int Copies = 8;
        const int IdStep = 100;
        Node[] sources = [.. plan.Nodes.Where(node => node.Role == NodeRole.Source)];
        var copies = Enumerable.Range(1, Copies).ToList();
        var windows =
            from copy in copies
            from window in plan.Windows
            where sources.Any(source => source.Id == window.Tx) && (window.StartS + copy) % 3 > 0
            select window with
            {
                Tx = window.Tx + (copy * IdStep),
            };
        var nodes = copies.SelectMany(copy => sources.Select(node => node with { Id = node.Id + (copy * IdStep) }));
        return plan with
        {
            Nodes = [.. plan.Nodes, .. nodes],
            Windows = Scheduler.Plans.Window.Arrange([.. plan.Windows, .. windows]),
            Fairness = 0,
        };
    }

    private static Node WithMoreData(Node node, SeededRandom random)
    {
        if (node.Production is not { } steps)
            return node;
        return node with
        {
            Production = [.. steps, new(1 + random.Below(TrafficDays.HorizonS), random.Between(0, 100))],
            HeldTbit = random.Coin() ? 0 : random.Between(0, 0.05),
        };
    }

    private static Burst UpwardBurst(Plan day, SeededRandom random)
    {
        int atS = random.Below(TrafficDays.HorizonS / 2);
        int dueS = atS + random.Below(TrafficDays.HorizonS / 2);
        long station = day.Nodes[^1].Id;
        long source = day.Nodes[random.Below(2)].Id;
        return Burst.At(station, atS, dueS + 1, random.Between(1, 30)) with { To = source };
    }

    private static Outage Outage(Node node, SeededRandom random)
    {
        int startS = random.Below(TrafficDays.HorizonS);
        return new(node.Id, random.Coin() ? 0 : null, startS, startS + 1 + random.Below(5000));
    }
}
