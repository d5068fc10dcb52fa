using System.Text;
using Fsw.Ground.Explaining;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Diffs;

/// <summary>A diff for a person: the totals, then sources, bursts and links, each only where it has changed.</summary>
internal sealed class DiffText(ScheduleDiff diff, bool showsAll)
{
    private const int MaxRows = 40;
    private const int Decimals = 6;
    private const string Indent = "  ";

    private readonly StringBuilder _text = new();

    public string Build()
    {
        string[] heading = ["", diff.Before.Facts.Path, diff.After.Facts.Path, "Change"];
        var totals = diff.Totals.Select(figure =>
            new[] { figure.Label, Show(figure.Before), Show(figure.After), Signed(figure.Change) }
        );
        _text.Append(TextTable.Of([heading, .. totals]));
        foreach (string note in diff.Notes)
            _text.Append(note).Append('\n');

        AddSources();
        AddBursts();
        AddSection("Limits:", diff.Shortfalls, ShortfallRow, _ => 0);
        AddLinks();
        return _text.ToString();
    }

    // Adding zero turns -0 into 0.
    private static string Show(double? value) =>
        value is { } number ? $"{Math.Round(number, Decimals) + 0.0:0.######}" : "-";

    private static string Signed(double? change) => (Math.Round(change ?? 0, Decimals) > 0 ? "+" : "") + Show(change);

    private static string Fate(BurstFacts? burst, Side side) =>
        burst switch
        {
            null => "not there",
            { IsOnTime: true, ArrivalS: { } arrivalS } => $"on time at {side.Words.Time(arrivalS)}",
            { ArrivalS: { } arrivalS } => $"{Wording.Duration(arrivalS - burst.DueS)} late",
            { ArrivedGbit: > 0 } => $"incomplete ({Wording.Gbit(burst.ArrivedGbit)})",
            _ => "not sent",
        };

    private static string Word(LinkChangeKind kind) => $"{kind}".ToLowerInvariant();

    private static int LengthS(LinkFacts? facts) => facts is null ? 0 : facts.Link.EndS - facts.Link.StartS;

    /// <summary>A list that is cut keeps its weightiest items, in their order.</summary>
    private void AddSection<T>(
        string title,
        IReadOnlyList<T> items,
        Func<T, string[]> rowOf,
        Func<T, double> weightOf,
        string[]? heading = null
    )
    {
        if (items.Count == 0)
            return;

        var shown = items.Index().OrderByDescending(each => weightOf(each.Item)).Take(showsAll ? items.Count : MaxRows);
        List<string[]> rows = [.. shown.OrderBy(each => each.Index).Select(each => rowOf(each.Item))];
        int leftOut = items.Count - rows.Count;
        if (heading is not null)
            rows.Insert(0, heading);

        _text.Append('\n').Append(title).Append('\n').Append(TextTable.Of(rows, Indent));
        if (leftOut > 0)
            _text.Append(Indent).Append($"and {leftOut} lesser changes, which --all shows\n");
    }

    private void AddSources()
    {
        if (diff.Sources is not [var first, ..])
            return;

        int[] columns = [.. Enumerable.Range(0, first.Figures.Length).Where(IsKnown)];
        string[] heading = ["", .. columns.SelectMany(at => new[] { first.Figures[at].Label, "Change" })];
        AddSection(
            "Sources:",
            diff.Sources,
            RowOf,
            source => Math.Abs(source.Figures[columns[0]].Change ?? 0),
            heading
        );

        bool IsKnown(int at) =>
            diff.Sources.Any(source => source.Figures[at] is { Change: not null } and not { Before: 0, After: 0 });

        string[] RowOf(SourceChange source) => [source.Label, .. columns.SelectMany(at => CellsOf(source.Figures[at]))];

        static string[] CellsOf(Figure figure) =>
            [$"{Show(figure.Before)} to {Show(figure.After)}", Signed(figure.Change)];
    }

    /// <summary>
    /// Any new schedule moves most arrivals a little, which matters to nobody while they are on time.
    /// </summary>
    private void AddBursts()
    {
        BurstChange[] shown =
        [
            .. diff.Bursts.Where(change => showsAll || change is not { Before.IsOnTime: true, After.IsOnTime: true }),
        ];
        AddSection("Bursts:", shown, BurstRow, change => change.Before?.IsOnTime == change.After?.IsOnTime ? 0 : 1);
        int leftOut = diff.Bursts.Length - shown.Length;
        if (leftOut > 0)
            _text.Append($"\nBursts that changed and are on time in both, which --all shows: {leftOut}\n");
    }

    private string[] BurstRow(BurstChange change)
    {
        var (burst, side) = change.After is { } now ? (now, diff.After) : (change.Before!, diff.Before);
        string route = $"{side.Words.Node(burst.Node)} to {(burst.To is { } to ? side.Words.Node(to) : "the ground")}";
        string what = $"{Wording.Gbit(burst.Gbit)} from {route}, due {side.Words.Time(burst.DueS)}";
        return
        [
            $"{burst.Number}",
            what,
            $"was {Fate(change.Before, diff.Before)}, is {Fate(change.After, diff.After)}",
        ];
    }

    private string[] ShortfallRow(ShortfallChange change) =>
        change.IsNew
            ? [$"{diff.After.Words.Subject(change.Node)} now misses {change.Constraint}"]
            : [$"{diff.Before.Words.Subject(change.Node)} no longer misses {change.Constraint}"];

    private void AddLinks()
    {
        LinkChange[] changed = [.. diff.Links.Where(change => change.Kind != LinkChangeKind.Same)];
        if (changed.Length == 0)
        {
            _text.Append("\nThe links are the same.\n");
            return;
        }

        var counts = diff.Links.CountBy(change => change.Kind).OrderBy(count => count.Key);
        string title = string.Join(
            ", ",
            counts.Select(count =>
                $"{count.Value} {(count.Key == LinkChangeKind.Same ? "unchanged" : Word(count.Key))}"
            )
        );
        AddSection($"Links: {title}", changed, LinkRow, change =>
            Math.Abs(LengthS(change.After) - LengthS(change.Before))
        );
    }

    private string[] LinkRow(LinkChange change)
    {
        var (link, words) = change.After is { } now
            ? (now.Link, diff.After.Words)
            : (change.Before!.Link, diff.Before.Words);
        string capacity = change.CapacityChangeTbit is { } tbit
            ? $"{(tbit > 0 ? "+" : "")}{Wording.Tbit(tbit)} of room"
            : "";
        return
        [
            Word(change.Kind),
            words.Pair(link.Tx.Node, link.Rx.Node),
            words.Span(link.StartS, link.EndS),
            capacity,
            Formerly(change),
        ];
    }

    private string Formerly(LinkChange change)
    {
        if (change is not { Before.Link: var old, After.Link: var now } || change.Kind == LinkChangeKind.Rerated)
            return "";

        static string Terminals(Link link) => $"{link.Tx.Index} to {link.Rx.Index}";
        return change.Kind == LinkChangeKind.Switched
            ? $"terminals {Terminals(now)}, was {Terminals(old)}"
            : $"was {diff.Before.Words.Span(old.StartS, old.EndS)}";
    }
}
