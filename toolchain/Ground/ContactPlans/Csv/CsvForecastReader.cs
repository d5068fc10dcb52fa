using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Windows;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Reads a table with a time in each row, and the chance of a clear sky or of cloud in it.</summary>
internal sealed class CsvForecastReader
{
    private const double NoEnd = double.PositiveInfinity;

    private readonly PlanDraft _draft;
    private readonly Network _network;
    private readonly CsvNumbers _numbers;
    private readonly CsvTimes _times;
    private readonly CsvNodes _nodes;

    private CsvForecastReader(Table table, Network network)
    {
        _draft = table.Draft;
        _network = network;
        _numbers = new(_draft, table.Windows, table.Separator);
        _times = new(_draft, table.Windows, _numbers);
        _nodes = new(_draft.Settings);
    }

    public static Forecast Read(string path, Network network) =>
        Read(Table.Read(path, SettingsFor(network), TableKind.Forecast), network);

    public static Forecast Read(string text, string path, Network network)
    {
        var draft = new PlanDraft(path, SettingsFor(network)) { Kind = TableKind.Forecast };
        return Read(Table.OfText(text, draft, new([])), network);
    }

    private static PlanSettings SettingsFor(Network network) => new() { Nodes = [.. network.Names] };

    private static Forecast Read(Table table, Network network)
    {
        var (draft, cells, _) = table;
        if (cells.Count == 0)
            throw draft.Error("the forecast has no rows, expected at least one");

        var reader = new CsvForecastReader(table, network);
        var bySite = cells.Select(reader.ReadRow).OrderBy(row => row.StartS).GroupBy(row => row.Node);
        ForecastRow[] rows = [.. bySite.SelectMany(site => reader.WithEnds([.. site])).OrderBy(row => row.StartS)];
        if (rows.Any(row => row.Node is null) && rows.Any(row => row.Node is not null))
            throw draft.Error("only some of the forecast's tables have a column for the site, expected all or none");
        return new(draft.Path, [.. rows.Where(row => !double.IsNaN(row.Clear))], draft.IsDated, [.. draft.ShowNotes()]);
    }

    private ForecastRow ReadRow(CsvWindow row)
    {
        _draft.Line = row.Row.Line;
        row.NoteOddCells(_draft);
        double startS = _times.TimeS(row, Quantity.Start);
        bool hasEnd = row.Header.Has(Quantity.End) || row.Header.Has(Quantity.Duration);
        double endS = hasEnd ? _times.EndS(row, startS) : NoEnd;
        if (endS < startS)
            throw _draft.Error($"the end, {_draft.ShowTime(endS)}, is before the start, {_draft.ShowTime(startS)}");
        return new(ReadSite(row), startS, endS, ReadClear(row), _draft.Line);
    }

    private long? ReadSite(CsvWindow row)
    {
        if (!row.Header.Has(Quantity.From))
            return null;
        long id = _nodes.Find(row[Quantity.From], _draft);
        return _network.FindNode(id)?.Id ?? throw _draft.Error($"node {id} is not in {_network.Path}");
    }

    /// <summary>NaN for an empty cell. Its row still ends the one before.</summary>
    private double ReadClear(CsvWindow row)
    {
        var quantity = row.Header.Has(Quantity.Confidence) ? Quantity.Confidence : Quantity.Cloud;
        if (row.Header[quantity] is not { } heading)
            throw _draft.Error($"the row has no chance of a clear sky, expected {_draft.Kind.Expected}");

        double chance = _numbers.ReadOptional(row, quantity, Units.Fraction, "clear or clear_%") ?? double.NaN;
        if (chance > 1)
        {
            throw _draft.Error(
                $"{heading.Text} is {row[quantity]}, expected 0 to 1, or up to 100 with % in the heading"
            );
        }

        return quantity == Quantity.Cloud ? 1 - chance : chance;
    }

    /// <summary>A row with no end holds until the next. The last holds as long as the one before it.</summary>
    /// <param name="rows">Of one site, in order of start.</param>
    private ForecastRow[] WithEnds(ForecastRow[] rows)
    {
        for (int at = 1; at < rows.Length; at++)
        {
            var (before, row) = (rows[at - 1], rows[at]);
            _draft.Line = row.Line;
            if (before.StartS == row.StartS || (before.EndS != NoEnd && before.EndS > row.StartS))
                throw _draft.Error($"the row overlaps that on line {before.Line}, expected one for each site and time");
            if (before.EndS == NoEnd)
                rows[at - 1] = before with { EndS = row.StartS };
        }

        if (rows is [.., var previous, { EndS: NoEnd } last])
            rows[^1] = last with { EndS = last.StartS + (previous.EndS - previous.StartS) };
        return rows;
    }
}
