using System.Text;
using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds;

/// <summary>Terminals that are alike for the time being: of one relay, or of all sources with one rate and one set of receivers.</summary>
/// <param name="Relay">Null for sources.</param>
/// <param name="Terminals">Null where there are more than the receivers can ever take.</param>
internal sealed record Senders(Node? Relay, double RateMbps, int? Terminals, Node[] Receivers);

/// <summary>A time in which the choice of links does not change.</summary>
internal sealed record Stage(int DurationS, Senders[] Senders);

/// <summary>
/// Cuts a plan into stages. Most window edges change nothing that matters, because a receiver that sees more sources
/// than the whole network can serve is as well off with one less. Leaving those edges out keeps the optimum exact.
/// </summary>
internal static class Stages
{
    public static List<Stage> Of(PlanIndex index, IEnumerable<Window> windows)
    {
        Dictionary<long, View> views = [];
        List<(int TimeS, bool Opens, Node Tx, View View)> changes = [];
        foreach (var window in windows)
        {
            var tx = index.FindNode(window.Tx)!;
            if (!views.TryGetValue(window.Rx, out var view))
                views[window.Rx] = view = new(index.FindNode(window.Rx)!);
            if (tx.Role == NodeRole.Source)
                view.BestRateMbps = Math.Max(view.BestRateMbps, Math.Min(tx.RateMbps, view.Receiver.RateMbps));
            changes.Add((window.StartS, true, tx, view));
            changes.Add((window.EndS, false, tx, view));
        }

        changes.Sort((a, b) => (a.TimeS, a.Opens).CompareTo((b.TimeS, b.Opens)));
        View[] ordered = [.. views.Values.OrderBy(view => view.Receiver.Id)];
        List<Stage> stages = [];
        string? lastKey = null;
        for (int at = 0; at + 1 < changes.Count; at++)
        {
            var (timeS, opens, tx, view) = changes[at];
            view.Change(tx, opens);
            int durationS = changes[at + 1].TimeS - timeS;
            if (durationS == 0)
                continue;
            Senders[] senders = [.. SourcesOf(ordered), .. RelaysOf(ordered)];
            string key = KeyOf(senders);
            if (key == lastKey)
                stages[^1] = stages[^1] with { DurationS = stages[^1].DurationS + durationS };
            else
                stages.Add(new(durationS, senders));
            lastKey = key;
        }

        return stages;
    }

    private static IEnumerable<Senders> SourcesOf(View[] views)
    {
        View[] served = [.. views.Where(view => view.Sources.Count > 0)];
        int wantedTerminals = served.Sum(view => view.Receiver.Terminals);
        HashSet<View> sated = [];
        foreach (var view in served.OrderByDescending(view => view.BestTerminals))
        {
            // Whichever sources the remaining receivers take, enough are left for this one.
            if (view.BestTerminals < wantedTerminals)
                break;
            sated.Add(view);
            wantedTerminals -= view.Receiver.Terminals;
        }

        var plentiful = served
            .Where(sated.Contains)
            .Select(view => new Senders(null, view.BestRateMbps, null, [view.Receiver]));
        var scarce = ByNode(served.Where(view => !sated.Contains(view)), view => view.Sources)
            .Select(source => new Senders(null, source.Node.RateMbps, source.Node.Terminals, source.Receivers))
            .GroupBy(source => KeyOf([source with { Terminals = null }]))
            .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            .Select(alike => alike.First() with { Terminals = alike.Sum(source => source.Terminals) });
        return plentiful.Concat(scarce);
    }

    private static IEnumerable<Senders> RelaysOf(View[] views) =>
        ByNode(views, view => view.Relays)
            .Select(relay => new Senders(relay.Node, relay.Node.RateMbps, relay.Node.Terminals, relay.Receivers));

    private static IEnumerable<(Node Node, Node[] Receivers)> ByNode(
        IEnumerable<View> views,
        Func<View, Dictionary<long, Node>> seen
    ) =>
        views
            .SelectMany(view => seen(view).Values.Select(node => (Node: node, view.Receiver)))
            .GroupBy(pair => pair.Node.Id)
            .OrderBy(pairs => pairs.Key)
            .Select(pairs => (pairs.First().Node, pairs.Select(pair => pair.Receiver).ToArray()));

    private static string KeyOf(Senders[] groups)
    {
        var key = new StringBuilder();
        foreach (var group in groups)
        {
            key.Append(';')
                .Append(group.Relay?.Id)
                .Append('/')
                .Append(BitConverter.DoubleToInt64Bits(group.RateMbps))
                .Append('/')
                .Append(group.Terminals);
            foreach (var receiver in group.Receivers)
                key.Append('>').Append(receiver.Id);
        }

        return key.ToString();
    }

    /// <summary>The senders that one receiver sees.</summary>
    private sealed class View(Node receiver)
    {
        public Node Receiver => receiver;

        public Dictionary<long, Node> Sources { get; } = [];

        public Dictionary<long, Node> Relays { get; } = [];

        /// <summary>Of any source that it ever sees.</summary>
        public double BestRateMbps { get; set; }

        /// <summary>The sources' terminals in view that reach that rate.</summary>
        public int BestTerminals { get; private set; }

        public void Change(Node sender, bool opens)
        {
            var seen = sender.Role == NodeRole.Source ? Sources : Relays;
            if (opens)
                seen.Add(sender.Id, sender);
            else
                seen.Remove(sender.Id);
            if (sender.Role == NodeRole.Source && sender.RateMbps >= BestRateMbps)
                BestTerminals += opens ? sender.Terminals : -sender.Terminals;
        }
    }
}
