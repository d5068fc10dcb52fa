using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Sky.Windows;

/// <summary>Finds when a network's nodes see each other, and cuts those times by rate and weather.</summary>
internal sealed class WindowFinder
{
    private readonly Network _network;
    private readonly NetworkSky _sky;
    private readonly PlanClock _clock;
    private readonly Tracks _tracks;
    private readonly Dictionary<long, Node> _nodes;
    private readonly Dictionary<long, SiteWeather> _weather;
    private readonly bool _cutsByLightTime;

    public WindowFinder(Network network, NetworkSky sky, PlanClock clock, bool cutsByLightTime)
    {
        _network = network;
        _sky = sky;
        _clock = clock;
        _cutsByLightTime = cutsByLightTime;
        _tracks = new(sky, clock.Start, clock.End - clock.Start);
        _nodes = sky.Nodes.ToDictionary(id => id, id => network.FindNode(id)!);
        _weather = sky.Nodes.ToDictionary(id => id, id => new SiteWeather(id, sky.PlaceOf(id), clock));
    }

    /// <summary>The windows, in order of sender, receiver and time, and the notes for the operator.</summary>
    public (List<SkyWindow> Windows, List<string> Notes) Find()
    {
        var pairs = Pairs();
        Dictionary<long, int> lastPairOf = [];
        foreach (var (at, pair) in pairs.Index())
        {
            lastPairOf[pair.Tx] = at;
            lastPairOf[pair.Rx] = at;
        }

        List<string> notes = [.. UnplacedNotes(), .. _sky.Check(lastPairOf.Keys, _clock.Start, _clock.End)];
        notes.AddRange(lastPairOf.Keys.Order().SelectMany(node => _weather[node].Notes()).Distinct());

        List<SkyWindow> windows = [];
        foreach (var (at, pair) in ProgressBar.Through(pairs).Index())
        {
            AddWindows(pair, windows);
            if (lastPairOf[pair.Tx] == at)
                _tracks.Forget(pair.Tx);
            if (lastPairOf[pair.Rx] == at)
                _tracks.Forget(pair.Rx);
        }

        return (windows, notes);
    }

    private static double WholeLightTimeS(SkyWindow window) => Math.Round(window.LightTimeS);

    private IEnumerable<string> UnplacedNotes()
    {
        foreach (var ids in _network.Groups.Select(group => group.Ids).Distinct())
        {
            long id = ids.First;
            while (id < ids.Last && _nodes.ContainsKey(id))
                id++;
            if (!_nodes.ContainsKey(id))
                yield return $"{_network.Path}: node {id} of {ids} has no site and no orbit, and so no windows";
        }
    }

    private List<Pair> Pairs()
    {
        List<Pair> pairs = [];
        foreach (long tx in _sky.Nodes)
        {
            foreach (long rx in _sky.Nodes)
            {
                if (tx != rx && LinkRule.RatesOf(_network.Links, _nodes[tx], _nodes[rx]) is { } rates)
                    pairs.Add(new(tx, rx, rates));
            }
        }

        return pairs;
    }

    private void AddWindows(Pair pair, List<SkyWindow> windows)
    {
        var geometry = new PairGeometry(_sky, _tracks, pair.Tx, pair.Rx);
        List<Stretch> passes = [new(0, _clock.End - _clock.Start)];
        foreach (var condition in geometry.Conditions())
            passes = condition.Narrow(passes);
        if (double.IsFinite(pair.Rates[^1].WithinKm))
            passes = geometry.Within(pair.Rates[^1].WithinKm).Narrow(passes);

        foreach (var pass in passes)
        {
            var edgesS = EdgesS(pair, geometry, pass);
            for (int end = 1; end < edgesS.Count; end++)
                Append(WindowOf(pair, geometry, edgesS[end - 1], edgesS[end]), geometry, windows);
        }
    }

    /// <summary>
    /// A pass's start, the times at which something may change, and its end, in a plan's seconds. The cuts are at whole
    /// seconds, so that the parts still touch when a plan's reader has rounded them inward.
    /// </summary>
    private List<double> EdgesS(Pair pair, PairGeometry geometry, Stretch pass)
    {
        double startS = _clock.ToPlanS(pass.StartS);
        double endS = _clock.ToPlanS(pass.EndS);
        if (startS >= endS)
            return [];

        List<double> crossingsS = [];
        foreach (var step in pair.Rates.SkipLast(1))
            geometry.Within(step.WithinKm).AddCrossings(pass, crossingsS);
        if (_cutsByLightTime)
            geometry.LightTimeIsEven().AddCrossings(pass, crossingsS);

        List<double> cutsS = [.. crossingsS.Select(searchS => Math.Round(_clock.ToPlanS(searchS)))];
        _weather[pair.Tx].AddChanges(startS, endS, cutsS);
        _weather[pair.Rx].AddChanges(startS, endS, cutsS);
        cutsS.RemoveAll(cutS => cutS < startS + 1 || cutS > endS - 1);
        cutsS.Sort();
        return [startS, .. cutsS.Distinct(), endS];
    }

    private SkyWindow WindowOf(Pair pair, PairGeometry geometry, double startS, double endS)
    {
        double middleS = (startS + endS) / 2;
        double rangeKm = geometry.RangeKm(_clock.ToSearchS(middleS));
        double rateMbps = pair.Rates.FirstOrDefault(step => rangeKm <= step.WithinKm, pair.Rates[^1]).Mbps;

        // A node with no rate has NaN, which MinNumber passes over.
        rateMbps = double.MinNumber(rateMbps, double.MinNumber(_nodes[pair.Tx].RateMbps, _nodes[pair.Rx].RateMbps));
        double confidence = _weather[pair.Tx].ClearAt(middleS) * _weather[pair.Rx].ClearAt(middleS);
        return new(pair.Tx, pair.Rx, startS, endS, rateMbps, confidence, rangeKm);
    }

    /// <summary>Adds a window, or lengthens the last if the cut between them changed nothing.</summary>
    private void Append(SkyWindow window, PairGeometry geometry, List<SkyWindow> windows)
    {
        bool continues = windows.Count > 0 && window.Continues(windows[^1]);
        if (!continues || (_cutsByLightTime && WholeLightTimeS(window) != WholeLightTimeS(windows[^1])))
        {
            windows.Add(window);
            return;
        }

        double middleS = (windows[^1].StartS + window.EndS) / 2;
        windows[^1] = windows[^1] with { EndS = window.EndS, RangeKm = geometry.RangeKm(_clock.ToSearchS(middleS)) };
    }

    private readonly record struct Pair(long Tx, long Rx, IReadOnlyList<RateStep> Rates);
}
