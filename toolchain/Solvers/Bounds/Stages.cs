using System.Text;
using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// Terminals that are alike for the time being: of one relay, or of all sources with one rate and one set of receivers.
/// </summary>
/// <param name="Relay">Null for sources.</param>
/// <param name="Terminals">Null where there are more than the receivers can ever take.</param>
internal sealed record SenderGroup(Node? Relay, double RateMbps, int? Terminals, Node[] Receivers);

/// <summary>A time in which the choice of links does not change.</summary>
internal sealed record Stage(int DurationS, SenderGroup[] Groups);

/// <summary>
/// Cuts a plan into stages. Most window edges change nothing that matters, because a receiver that sees more sources
/// than the whole network can serve is as well off with one less. Leaving those edges out keeps the optimum exact.
/// </summary>
internal static class Stages
{
    public static List<Stage> Of(PlanIndex index, IEnumerable<Window> windows)
    {
        var (edges, views) = EdgesAndViews(index, windows);
        List<Stage> stages = [];
        string? lastKey = null;
        for (int at = 0; at + 1 < edges.Count; at++)
        {
            var edge = edges[at];
            if (edge.Opens)
                edge.View.Open(edge.Sender);
            else
                edge.View.Close(edge.Sender);
            int durationS = edges[at + 1].TimeS - edge.TimeS;
            if (durationS == 0)
                continue;

            SenderGroup[] groups = [.. SourceGroups(views), .. RelayGroups(views)];
            string key = KeyOf(groups);
            if (key == lastKey)
                stages[^1] = stages[^1] with { DurationS = stages[^1].DurationS + durationS };
            else
                stages.Add(new(durationS, groups));
            lastKey = key;
        }

        return stages;
    }

    /// <summary>The windows' edges by time, those that close first, and an empty view for each receiver.</summary>
    private static (List<WindowEdge> Edges, ReceiverView[] Views) EdgesAndViews(
        PlanIndex index,
        IEnumerable<Window> windows
    )
    {
        Dictionary<long, ReceiverView> views = [];
        List<WindowEdge> edges = [];
        foreach (var window in windows)
        {
            if (!views.TryGetValue(window.Rx, out var view))
            {
                view = new(index.ReceiverOf(window));
                views[window.Rx] = view;
            }

            var sender = index.SenderOf(window);
            view.Expect(sender);
            edges.Add(new(window.StartS, Opens: true, sender, view));
            edges.Add(new(window.EndS, Opens: false, sender, view));
        }

        edges.Sort((a, b) => (a.TimeS, a.Opens).CompareTo((b.TimeS, b.Opens)));
        return (edges, [.. views.Values.OrderBy(view => view.Receiver.Id)]);
    }

    private static IEnumerable<SenderGroup> SourceGroups(ReceiverView[] views)
    {
        ReceiverView[] served = [.. views.Where(view => view.Sources.Count > 0)];
        var saturated = Saturated(served);
        var plentiful = served
            .Where(saturated.Contains)
            .Select(view => new SenderGroup(Relay: null, view.BestRateMbps, Terminals: null, [view.Receiver]));

        var unsaturated = served.Where(view => !saturated.Contains(view));
        var scarce = BySender(unsaturated, view => view.Sources)
            .Select(seen => new SenderGroup(Relay: null, seen.Sender.RateMbps, seen.Sender.Terminals, seen.Receivers));
        return plentiful.Concat(MergeAlike(scarce));
    }

    /// <summary>The receivers that have enough sources at their best rate, whatever the others take.</summary>
    private static HashSet<ReceiverView> Saturated(ReceiverView[] served)
    {
        int wantedTerminals = served.Sum(view => view.Receiver.Terminals);
        HashSet<ReceiverView> saturated = [];
        foreach (var view in served.OrderByDescending(view => view.TerminalsAtBestRate))
        {
            // Whichever sources the remaining receivers take, enough must be left for this one.
            if (view.TerminalsAtBestRate < wantedTerminals)
                break;
            saturated.Add(view);
            wantedTerminals -= view.Receiver.Terminals;
        }

        return saturated;
    }

    /// <summary>Pools the terminals of sources that have the same rate and the same receivers.</summary>
    private static IEnumerable<SenderGroup> MergeAlike(IEnumerable<SenderGroup> sources) =>
        sources
            .GroupBy(source => KeyOf([source with { Terminals = null }]))
            .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            .Select(alike => alike.First() with { Terminals = alike.Sum(source => source.Terminals) });

    private static IEnumerable<SenderGroup> RelayGroups(ReceiverView[] views) =>
        BySender(views, view => view.Relays)
            .Select(seen => new SenderGroup(seen.Sender, seen.Sender.RateMbps, seen.Sender.Terminals, seen.Receivers));

    /// <summary>Turns each receiver's senders into each sender's receivers.</summary>
    private static IEnumerable<(Node Sender, Node[] Receivers)> BySender(
        IEnumerable<ReceiverView> views,
        Func<ReceiverView, Dictionary<long, Node>> sendersOf
    )
    {
        var pairs = views.SelectMany(view => sendersOf(view).Values.Select(sender => (Sender: sender, view.Receiver)));
        var bySender = pairs.GroupBy(pair => pair.Sender.Id).OrderBy(ofSender => ofSender.Key);
        return bySender.Select(ofSender => (ofSender.First().Sender, ofSender.Select(pair => pair.Receiver).ToArray()));
    }

    /// <summary>A text that is the same only for groups that offer the same links.</summary>
    private static string KeyOf(SenderGroup[] groups)
    {
        var key = new StringBuilder();
        foreach (var group in groups)
        {
            key.Append(';').Append(group.Relay?.Id);
            key.Append('/').Append(BitConverter.DoubleToInt64Bits(group.RateMbps));
            key.Append('/').Append(group.Terminals);
            foreach (var receiver in group.Receivers)
                key.Append('>').Append(receiver.Id);
        }

        return key.ToString();
    }

    private readonly record struct WindowEdge(int TimeS, bool Opens, Node Sender, ReceiverView View);
}
