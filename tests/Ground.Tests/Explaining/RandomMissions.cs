using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>
/// Small crowded networks of both models. A quarter have orbits, and half of those their own pass list.
/// </summary>
internal sealed class RandomMissions(int seed, ScratchFolder folder)
{
    private readonly Random _random = new(seed);
    private readonly bool _isTraffic = seed % 3 != 0;
    private readonly bool _hasOrbits = seed % 4 == 0;

    public Mission Draw()
    {
        Craft[] nodes =
        [
            .. Enumerable.Range(1, _random.Next(2, 4)).Select(id => DrawNode(id, NodeRole.Source)),
            .. Enumerable.Range(5, _random.Next(0, 3)).Select(id => DrawNode(id, NodeRole.Relay)),
            .. Enumerable.Range(8, _random.Next(1, 3)).Select(id => DrawNode(id, NodeRole.Ground)),
        ];
        if (_hasOrbits)
            WriteOrbits(nodes);

        bool findsWindows = _hasOrbits && seed % 8 == 0;
        int frozenS = OneIn(8) ? _random.Next(500, 2000) : 0;
        var mission = new Mission(folder.Path, _isTraffic, _hasOrbits, nodes)
        {
            Rows = findsWindows ? null : [.. DrawRows(nodes)],
            Rules = findsWindows ? [.. DrawRules(nodes)] : [],
            Outages = [.. nodes.Where(_ => OneIn(3)).Select(DrawOutage)],
            Fairness = !_isTraffic && OneIn(2) ? 0.9 : 0,
            MinLinkS = _isTraffic && OneIn(4) ? 300 : 0,
            Bursts = _isTraffic ? [.. Enumerable.Range(0, _random.Next(0, 5)).Select(_ => DrawBurst(nodes))] : [],
            Inherit = plan => plan with { FrozenUntilS = Math.Min(frozenS, plan.HorizonS) },
        };
        if (!mission.HasWindows)
            return Draw();
        return frozenS == 0 && OneIn(4) ? WithPin(mission) : mission;
    }

    /// <summary>A schedule that is not the search's own may leave good links out.</summary>
    public Link[] Spoil(Built built, Link[] links)
    {
        if (links.Length == 0 || !OneIn(3))
            return links;

        var dropped = Any(links);
        return built.Plan.Pins.Any(dropped.Covers) ? links : links.Without([dropped]);
    }

    private bool OneIn(int count) => _random.Next(count) == 0;

    private T Any<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Craft DrawNode(int id, NodeRole role)
    {
        var node = new Craft(
            id,
            role,
            Terminals: OneIn(role == NodeRole.Relay ? 2 : 5) ? 2 : 1,
            SlewDegPerS: Any(1, 2, 5)
        );
        if (role == NodeRole.Relay && OneIn(2))
            node = node with { BufferTbit = Any(0.02, 0.2) };
        if (_isTraffic && role != NodeRole.Ground && OneIn(3))
            node = node with { Laser = new(Any(120, 400, 900), Any(1500, 4000)) };
        if (_isTraffic && role == NodeRole.Source && !OneIn(3))
        {
            int startS = _random.Next(4000);
            node = node with
            {
                Makes = $"produces = [{{ start = {startS}, end = {startS + 300}, gbit = {Any(20, 200, 900)} }}]",
            };
        }

        if (!_hasOrbits)
            return node;

        string site = $"site = {{ lat_deg = {_random.Next(-30, 30)}, lon_deg = {_random.Next(-40, 40)} }}";
        return node with
        {
            Place = role == NodeRole.Ground ? site : $"orbit = \"orbits.csv\"\nobject = {id}",
            MaskDeg = Any(0, 15, 30),
            SunKeepOutDeg = Any(0, 0, 50),
            MaxElevationDeg = Any(90, 90, 40),
            MaxAzimuthDeg = Any(270, 270, 100),
        };
    }

    /// <summary>They start over the sites, and most are high, so that there are windows.</summary>
    private void WriteOrbits(Craft[] nodes)
    {
        const string Header =
            "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,"
            + "ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR\n";
        var rows = nodes
            .Where(node => node.Role != NodeRole.Ground)
            .Select(node =>
                $"S{node.Id},{node.Id},2025-10-04T12:00:00,{Any(3, 5, 8, 11)},0.001,"
                + $"{_random.Next(5, 50)},190,0,{_random.Next(270, 360)},0\n"
            );
        folder.Write("orbits.csv", Header + string.Concat(rows));
    }

    private IEnumerable<(Craft Tx, Craft Rx)> DrawPairs(Craft[] nodes) =>
        from tx in nodes
        from rx in nodes
        where tx != rx && (tx.Role < rx.Role ? !OneIn(5) : OneIn(5))
        select (tx, rx);

    private IEnumerable<Row> DrawRows(Craft[] nodes)
    {
        foreach (var (tx, rx) in DrawPairs(nodes).Append((nodes[0], nodes[^1])).Distinct())
        {
            int rangeS = _hasOrbits ? 0 : Any(0, 0, 1, 40);
            int startS = _random.Next(2000);
            while (startS < Mission.HorizonS)
            {
                int endS = Math.Min(Mission.HorizonS, startS + Any(30, 200, 600, 1500, 2500) + _random.Next(15));
                yield return new(
                    tx.Id,
                    rx.Id,
                    startS,
                    endS,
                    Any(300, 1000),
                    _isTraffic ? Any(1, 1, 1, 0.2, 0) : 1,
                    rangeS
                );
                startS = endS + Any(0, 400, 1500, 3000);
            }
        }
    }

    private IEnumerable<(long, long, double)> DrawRules(Craft[] nodes) =>
        DrawPairs(nodes)
            .Select(pair => (pair.Tx.Id, pair.Rx.Id, Any(9000, 1e6)))
            .Append((nodes[0].Id, nodes[^1].Id, 1e6));

    private Outage DrawOutage(Craft node)
    {
        int startS = _random.Next(Mission.HorizonS);
        return new(node.Id, OneIn(2) ? null : _random.Next(node.Terminals), startS, startS + Any(100, 900, 3000));
    }

    private Burst DrawBurst(Craft[] nodes)
    {
        int atS = Any(500, _random.Next(4000));
        long source = Any(1, 1, 2);
        var burst = Burst.At(source, atS, atS + Any(300, 1500, 3000), Any(5, 60, 250)) with { Weight = Any(0, 1, 10) };
        return OneIn(5) ? burst with { Parts = [new(nodes[^1].Id, atS, burst.Gbit)], To = source } : burst;
    }

    private Mission WithPin(Mission mission)
    {
        var built = mission.Build();
        if (built.Plan.Windows.Count == 0)
            return mission;

        var window = Any([.. built.Plan.Windows]);
        var pin = new Link(new(window.Tx, 0), new(window.Rx, 0), window.StartS, window.EndS);
        return Amendments.TryMake(built.Index, [pin]) is null ? mission : mission with { Pins = [pin] };
    }
}
