using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Testbed.Flights;

/// <summary>A time, [start, end) on a node's own clock, in which its sky stays the same.</summary>
/// <param name="Murk">From 0 to 1. A window is clear if its confidence is greater.</param>
internal readonly record struct Spell(long Node, int StartS, int EndS, double Murk)
{
    public bool Clears(double confidence) => confidence > Murk;
}

/// <summary>
/// Which windows are really clear. A window's weather is that of its station, or else of its receiver. Each spell draws
/// the sky afresh, so a window is clear as often as its confidence says, and those of one station cloud over together.
/// </summary>
internal sealed class Weather
{
    private const double MeanSpellS = 2 * Units.SecondsPerHour;

    // Keeps these draws apart from others that use the same seed.
    private const ulong SeedSalt = 0xC10D;

    private readonly PlanIndex _index;
    private readonly Dictionary<long, Spell[]> _spellsByNode = [];

    // By the node whose sky counts and its partner: when there is no light between them, in order and apart.
    private readonly Dictionary<(long Node, long Partner), (int StartS, int EndS)[]> _clouds;

    private Weather(PlanIndex index, ulong seed)
    {
        _index = index;
        var random = new SeededRandom(seed ^ SeedSalt);
        Window[] doubtful = [.. index.Plan.Windows.Where(IsDoubtful)];
        int endS = index.Plan.HorizonS + Flight.LongestRangeS(index.Plan);
        foreach (long node in doubtful.Select(SkyOf).Distinct().Order())
            _spellsByNode[node] = [.. DrawSpells(node, endS, random)];

        var byPair = doubtful.GroupBy(window => (SkyOf(window), SkyOf(window) == window.Tx ? window.Rx : window.Tx));
        _clouds = byPair.ToDictionary(pair => pair.Key, pair => Joined(pair.SelectMany(CloudsOver)));
    }

    /// <summary>In the order of their starts.</summary>
    public IEnumerable<Spell> Spells => _spellsByNode.Values.SelectMany(each => each).OrderBy(spell => spell.StartS);

    /// <summary>Null if every window is sure to be clear.</summary>
    public static Weather? Draw(PlanIndex index, ulong seed)
    {
        var weather = new Weather(index, seed);
        return weather._spellsByNode.Count > 0 ? weather : null;
    }

    /// <summary>The times in which cloud spoils any window of a node.</summary>
    public IEnumerable<(int StartS, int EndS)> CloudsAt(long node) =>
        Joined(_clouds.Where(pair => pair.Key.Node == node).SelectMany(pair => pair.Value));

    /// <summary>Whether a node's own sky keeps light from passing between it and a partner.</summary>
    public bool Blocks(long node, long partner, double planS)
    {
        if (!_clouds.TryGetValue((node, partner), out var clouds))
            return false;
        foreach (var (startS, endS) in clouds)
        {
            if (planS < endS)
                return planS >= startS;
        }

        return false;
    }

    /// <summary>A window in parts, with a confidence of 0 or 1 in the spells that are known.</summary>
    public IEnumerable<Window> AsKnown(Window window, Func<Spell, bool> isKnown)
    {
        if (!IsDoubtful(window))
            return [window];
        return Parts(window).Select(part => isKnown(part.Spell) ? Certain(part.Window, part.Spell) : part.Window);
    }

    private static Window Certain(Window window, Spell spell) =>
        window with
        {
            Confidence = spell.Clears(window.Confidence) ? 1 : 0,
        };

    private static IEnumerable<Spell> DrawSpells(long node, int endS, SeededRandom random)
    {
        int startS = 0;
        while (startS < endS)
        {
            // Lengths are exponential, so the time that a spell has lasted tells nothing of its end.
            int lengthS = 1 + (int)(-MeanSpellS * Math.Log(1 - random.Fraction()));
            yield return new(node, startS, startS + lengthS, Murk: random.Fraction());
            startS += lengthS;
        }
    }

    private static (int StartS, int EndS)[] Joined(IEnumerable<(int StartS, int EndS)> spans)
    {
        List<(int StartS, int EndS)> joined = [];
        foreach (var span in spans.Order())
        {
            if (joined.Count > 0 && span.StartS <= joined[^1].EndS)
                joined[^1] = (joined[^1].StartS, Math.Max(joined[^1].EndS, span.EndS));
            else
                joined.Add(span);
        }

        return [.. joined];
    }

    /// <summary>The paper's model takes every window to be clear.</summary>
    private bool IsDoubtful(Window window) => window.Confidence < 1 && _index.Plan.Model == PlanModel.Traffic;

    private long SkyOf(Window window) => _index.FindNode(window.Tx)!.Role == NodeRole.Ground ? window.Tx : window.Rx;

    /// <summary>How much later than the sender's clock the light passes through the sky that counts.</summary>
    private int ShiftS(Window window) => _index.Plan.LightTime && SkyOf(window) == window.Rx ? window.RangeS : 0;

    private IEnumerable<(int StartS, int EndS)> CloudsOver(Window window)
    {
        int shiftS = ShiftS(window);
        var clouded = Parts(window).Where(part => !part.Spell.Clears(window.Confidence));
        return clouded.Select(part => (part.Window.StartS + shiftS, part.Window.EndS + shiftS));
    }

    private IEnumerable<(Window Window, Spell Spell)> Parts(Window window)
    {
        int shiftS = ShiftS(window);
        foreach (var spell in _spellsByNode[SkyOf(window)])
        {
            int startS = Math.Max(window.StartS, spell.StartS - shiftS);
            int endS = Math.Min(window.EndS, spell.EndS - shiftS);
            if (startS < endS)
                yield return (window with { StartS = startS, EndS = endS }, spell);
        }
    }
}
