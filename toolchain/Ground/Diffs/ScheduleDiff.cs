using System.Text.Json;
using Fsw.Ground.Explaining;

namespace Fsw.Ground.Diffs;

/// <summary>A figure in two schedules. Either is null if its file does not give it.</summary>
internal sealed record Figure(string Key, string Label, double? Before, double? After)
{
    public double? Change => After - Before;
}

/// <summary>A node by the number and the name that it has in the second schedule, or else in the first.</summary>
internal sealed record SourceChange(long Node, string? Name, string Label, Figure[] Figures);

/// <summary>Either is null if only the other schedule has the burst.</summary>
internal sealed record BurstChange(BurstFacts? Before, BurstFacts? After);

internal sealed record ShortfallChange(bool IsNew, string Constraint, long Node);

/// <summary>
/// What differs between two schedules, which may be of different plans, and what that gains and costs.
/// </summary>
public sealed class ScheduleDiff
{
    private static readonly (string Key, string Label)[] TotalKeys =
    [
        ("valueTbit", "Value (Tbit)"),
        ("deliveredTbit", "Delivered (Tbit)"),
        ("uplinkedTbit", "Uplinked (Tbit)"),
        ("lostTbit", "Lost at sources (Tbit)"),
        ("meanWaitHours", "Mean wait (h)"),
        ("burstsOnTime", "Bursts on time"),
        ("bursts", "Bursts"),
        ("peakRelayBufferTbit", "Peak relay buffer (Tbit)"),
    ];

    /// <param name="isRelative">Compares seconds from each schedule's own start, and not dates.</param>
    public ScheduleDiff(ScheduleFacts before, ScheduleFacts after, bool isRelative = false)
    {
        double laterS = before.Epoch is { } first && after.Epoch is { } second ? second.SecondsSince(first) : 0;
        Before = Side.Of(before, after, offsetS: 0);
        After = Side.Of(after, before, isRelative ? 0 : laterS);
        Notes = [.. NotesOnClocks(laterS, isRelative)];
        Links = new LinkChanges(Before, After).Find();
        Totals = [.. FindTotals()];
        Sources = [.. FindSources()];
        Bursts = [.. MatchBursts().Where(HasChanged)];
        Shortfalls = [.. OnlyIn(After, Before, isNew: true), .. OnlyIn(Before, After, isNew: false)];
    }

    internal Side Before { get; }

    internal Side After { get; }

    internal string[] Notes { get; }

    internal List<LinkChange> Links { get; }

    internal Figure[] Totals { get; }

    /// <summary>Only those that differ.</summary>
    internal SourceChange[] Sources { get; }

    internal BurstChange[] Bursts { get; }

    internal ShortfallChange[] Shortfalls { get; }

    /// <param name="showsAll">If not, a long list is cut to its greatest changes.</param>
    public string ToText(bool showsAll) => new DiffText(this, showsAll).Build();

    public void WriteJson(Utf8JsonWriter json) => new DiffJson(this, json).Write();

    private static double? CapacityTbit(IEnumerable<LinkFacts> links) =>
        links.Aggregate((double?)0, (sum, each) => sum + each.CapacityTbit);

    private static double SecondsOf(IEnumerable<LinkFacts> links) =>
        links.Sum(each => (double)each.Link.EndS - each.Link.StartS);

    private static IEnumerable<ShortfallChange> OnlyIn(Side side, Side other, bool isNew)
    {
        var shared = other.Facts.Shortfalls.Select(each => (each.Constraint, other.KeyOf(each.Node))).ToHashSet();
        var own = side.Facts.Shortfalls.Where(each => !shared.Contains((each.Constraint, side.KeyOf(each.Node))));
        return own.Select(each => new ShortfallChange(isNew, each.Constraint, each.Node));
    }

    private IEnumerable<string> NotesOnClocks(double laterS, bool isRelative)
    {
        if (laterS != 0)
        {
            string shift = $"{Wording.Duration(Math.Abs(laterS))} {(laterS > 0 ? "later" : "earlier")}";
            string how = isRelative
                ? "from each one's start"
                : "by date (--relative compares them from each one's start)";
            yield return $"Second 0 is {shift} in {After.Facts.Path}. Links are compared {how}.";
        }

        if (Before.Facts.Epoch.HasValue != After.Facts.Epoch.HasValue)
        {
            string undated = (Before.Facts.Epoch is null ? Before : After).Facts.Path;
            yield return $"{undated} has no date for its second 0, so it is taken to be the other's.";
        }

        foreach (var side in new[] { Before, After }.Where(side => side.Facts.Figure("deliveredTbit") is null))
            yield return $"{side.Facts.Path} has only links, and no figures; fsw score gives those.";
    }

    private IEnumerable<Figure> FindTotals()
    {
        var (before, after) = (Before.Facts, After.Facts);
        foreach (var (key, label) in TotalKeys)
        {
            // The first release printed no value. Under its one model that is the delivered data.
            double? Of(ScheduleFacts facts) =>
                facts.Figure(key) ?? (key == "valueTbit" ? facts.Figure("deliveredTbit") : null);
            if (Of(before) is not null || Of(after) is not null)
                yield return new(key, label, Of(before), Of(after));
        }

        yield return new("links", "Links", before.Links.Length, after.Links.Length);
        yield return new("linkSeconds", "Link time (s)", SecondsOf(before.Links), SecondsOf(after.Links));
    }

    private IEnumerable<SourceChange> FindSources()
    {
        var (before, after) = (new Senders(Before), new Senders(After));
        var receivers = before.Receivers.Union(after.Receivers).ToHashSet();
        var sources = after.Sources(receivers).Concat(before.Sources(receivers)).DistinctBy(source => source.Key);
        foreach (var (key, node, side) in sources.OrderBy(source => source.Node))
        {
            Figure[] figures =
            [
                new("sentTbit", "Sent (Tbit)", before.SentTbit(key), after.SentTbit(key)),
                new("lostTbit", "Lost (Tbit)", before.LostTbit(key), after.LostTbit(key)),
                new("linkSeconds", "Link time (s)", SecondsOf(before.Links[key]), SecondsOf(after.Links[key])),
            ];
            if (figures.Any(figure => Math.Round(figure.Change ?? 0, DiffJson.Decimals) != 0))
                yield return new(node, side.Names.NameOf(node), side.Words.Node(node), figures);
        }
    }

    /// <summary>
    /// A what-if may change a burst's size, its due or its time, so each match is looser than the last.
    /// </summary>
    private List<BurstChange> MatchBursts()
    {
        Func<BurstFacts, double, (double, double, double)>[] marks =
        [
            (burst, offsetS) => (burst.AtS + offsetS, burst.DueS + offsetS, burst.Gbit),
            (burst, offsetS) => (burst.AtS + offsetS, 0, 0),
            (burst, offsetS) => (0, burst.DueS + offsetS, 0),
        ];
        var olds = Before.Facts.Bursts.ToHashSet();
        var news = After.Facts.Bursts.ToHashSet();
        List<BurstChange> matched = [];
        foreach (var mark in marks)
        {
            var alike = news.ToLookup(burst => KeyOf(After, burst));
            foreach (var old in olds.ToArray())
            {
                if (alike[KeyOf(Before, old)].FirstOrDefault(news.Contains) is not { } now)
                    continue;

                matched.Add(new(old, now));
                olds.Remove(old);
                news.Remove(now);
            }

            (string, string?, (double, double, double)) KeyOf(Side side, BurstFacts burst) =>
                (side.KeyOf(burst.Node), burst.To is { } to ? side.KeyOf(to) : null, mark(burst, side.OffsetS));
        }

        matched.AddRange(olds.Select(old => new BurstChange(old, null)));
        matched.AddRange(news.Select(now => new BurstChange(null, now)));
        return [.. matched.OrderBy(change => (change.After ?? change.Before)!.Number)];
    }

    private bool HasChanged(BurstChange change) =>
        change is not { Before: { } old, After: { } now }
        || (old.IsOnTime, old.Gbit, old.ArrivedGbit) != (now.IsOnTime, now.Gbit, now.ArrivedGbit)
        || old.DueS != now.DueS + After.OffsetS
        || Math.Abs(now.ArrivalS + After.OffsetS - old.ArrivalS ?? 0) >= 1;

    /// <summary>One schedule's figures, by the key of their node.</summary>
    private sealed class Senders(Side side)
    {
        private readonly ILookup<string, double>? _sentTbit = side.Facts.SentTbit?.ToLookup(
            each => side.KeyOf(each.Key),
            each => each.Value
        );
        private readonly ILookup<string, double> _lostTbit = side.Facts.LostTbit.ToLookup(
            each => side.KeyOf(each.Key),
            each => each.Value
        );

        public ILookup<string, LinkFacts> Links { get; } =
            side.Facts.Links.ToLookup(each => side.KeyOf(each.Link.Tx.Node));

        public IEnumerable<string> Receivers => side.Facts.Links.Select(each => side.KeyOf(each.Link.Rx.Node));

        /// <summary>Where the file does not list them, they are the nodes that only send.</summary>
        public IEnumerable<(string Key, long Node, Side Side)> Sources(HashSet<string> receivers)
        {
            var onlySend = Links.Where(own => !receivers.Contains(own.Key)).Select(own => own.First().Link.Tx.Node);
            return (side.Facts.SentTbit?.Keys ?? onlySend).Select(node => (side.KeyOf(node), node, side));
        }

        public double? SentTbit(string key) =>
            _sentTbit?[key].Sum() ?? (side.Facts.IsTraffic ? null : CapacityTbit(Links[key]));

        public double? LostTbit(string key) => side.Facts.IsTraffic ? _lostTbit[key].Sum() : null;
    }
}
