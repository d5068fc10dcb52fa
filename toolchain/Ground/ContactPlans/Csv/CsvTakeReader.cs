using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Reads a table with a take in each row: a node, a time, and a volume or a rate.</summary>
internal sealed class CsvTakeReader
{
    // A rate that is shown to three digits still gives the volume to within this part.
    private const double VolumeTolerance = 0.01;

    private readonly PlanDraft _draft;
    private readonly Network _network;
    private readonly CsvNumbers _numbers;
    private readonly CsvTimes _times;
    private readonly CsvNodes _nodes;

    private CsvTakeReader(Table table, Network network)
    {
        _draft = table.Draft;
        _network = network;
        _numbers = new(_draft, table.Windows, table.Separator);
        _times = new(_draft, table.Windows, _numbers);
        _nodes = new(_draft.Settings);
    }

    public static TakeTable Read(string path, Network network)
    {
        var table = Table.Read(path, new() { Nodes = [.. network.Names] }, TableKind.Takes);
        var reader = new CsvTakeReader(table, network);
        Take[] takes = [.. table.Windows.Select(reader.ReadTake)];
        return new(table.Draft.Path, takes, table.Draft.IsDated, [.. table.Draft.ShowNotes()]);
    }

    private Take ReadTake(CsvWindow row)
    {
        _draft.Line = row.Row.Line;
        row.NoteOddCells(_draft);
        long node = ReadNode(row);
        double startS = _times.TimeS(row, Quantity.Start);
        bool hasEnd = row.Header.Has(Quantity.End) || row.Header.Has(Quantity.Duration);
        double endS = hasEnd ? _times.EndS(row, startS) : startS;
        if (endS < startS)
            throw _draft.Error($"the end, {_draft.ShowTime(endS)}, is before the start, {_draft.ShowTime(startS)}");

        double mbit = ReadBits(row, endS - startS) / DataUnits.BitsPerMbit;

        // Rounding up makes no data appear before it does.
        double wholeStartS = Math.Ceiling(startS);
        double wholeEndS = Math.Max(Math.Ceiling(endS), wholeStartS + 1);
        if (!double.IsInteger(startS) || !double.IsInteger(endS))
            _draft.Note("times are rounded up to whole seconds, and each take keeps its volume");

        double rateMbps = mbit / (wholeEndS - wholeStartS);
        if (rateMbps > PlanLimits.MaxRateMbps)
            throw _draft.Error($"the take makes {rateMbps} Mbit/s, expected at most {PlanLimits.MaxRateMbps}");
        return new(node, wholeStartS, wholeEndS, rateMbps, _draft.Line);
    }

    private long ReadNode(CsvWindow row)
    {
        long id = _nodes.Find(row[Quantity.From], _draft);
        if (_network.FindNode(id) is not { } node)
            throw _draft.Error($"node {id} is not in {_network.Path}");
        if (node.Role == NodeRole.Ground)
            throw _draft.Error($"node {id} is a station, and only a source or a relay makes data");
        return id;
    }

    private double ReadBits(CsvWindow row, double lengthS)
    {
        double? bits = ReadIfFilled(row, Quantity.Volume, Units.Bits, "gbit or size_gbytes");
        double? bitsPerS = ReadIfFilled(row, Quantity.Rate, Units.BitsPerS, "mbps or rate_bytes_per_s");
        if (bits is { } volume)
        {
            if (lengthS > 0 && bitsPerS is { } rate && Math.Abs((rate * lengthS) - volume) > VolumeTolerance * volume)
                _draft.Note("the rate does not give the volume in the take's time, and is ignored");
            return volume;
        }

        if (bitsPerS is null)
            throw _draft.Error("the take has no volume and no rate, expected one under a heading such as gbit or mbps");
        if (lengthS == 0)
            throw _draft.Error("the take has a rate and lasts no time, expected a later end or a volume");
        return bitsPerS.Value * lengthS;
    }

    /// <summary>A row may give either its volume or its rate, so an empty cell needs no note.</summary>
    private double? ReadIfFilled(CsvWindow row, Quantity quantity, Func<string, double?> sizeOf, string meanings) =>
        row[quantity].Length == 0 ? null : _numbers.ReadOptional(row, quantity, sizeOf, meanings);
}
