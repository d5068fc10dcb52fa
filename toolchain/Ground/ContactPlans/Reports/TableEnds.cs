using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>
/// Finds the two nodes of each window. They are named by the first of these that has them: the columns of sender and
/// receiver, a title of STK's, the columns or labels of spacecraft and station, the operator, and the file's name.
/// </summary>
internal sealed partial class TableEnds(PlanDraft draft, GivenPairs pairs)
{
    private readonly StkTitles _stk = new(draft);

    // From labels such as GMAT's "Target: Imager" and "Observer: Hilltop".
    private string? _spacecraft;
    private string? _station;

    // The pair that the operator or the file's name gives the table that is being read.
    private CsvHeader? _pairedTable;
    private WindowEnds? _pair;
    private bool _hasUsedFileName;

    private PlanSettings Settings => draft.Settings;

    /// <summary>Takes in a row if it names the nodes of those below it.</summary>
    /// <param name="remark">What else the row says.</param>
    public bool TryReadTitle(CsvRow row, out string remark)
    {
        remark = "";
        if (_stk.TryRead(row))
            return true;
        if (row.FilledCount > 2 || Label().Match(row.Text) is not { Success: true } label)
            return false;

        string name = label.Groups["name"].Value.Trim();
        if (label.Groups["station"].Success)
            _station = name;
        else
            _spacecraft = name;
        remark = label.Groups["remark"].Value;
        return true;
    }

    public void EndFile() => _stk.EndReport();

    /// <summary>The columns of spacecraft and station that the table's nodes will be read from.</summary>
    public int[] ColumnsUsedOf(CsvHeader header)
    {
        if (IsPairedByTitle(header))
            return [];
        int? sender = header.Has(Quantity.From) ? null : header.SpacecraftColumn;
        int? receiver = header.Has(Quantity.To) ? null : header.StationColumn;
        return [.. new[] { sender, receiver }.OfType<int>()];
    }

    public WindowEnds Of(CsvRow row, CsvHeader header)
    {
        if (IsPairedByTitle(header))
            return NamedByFile(_stk.Pair!);

        var from = InColumn(row, header[Quantity.From]?.Column);
        var to = InColumn(row, header[Quantity.To]?.Column);
        bool hasPaths = IsPath(from) && IsPath(to);
        bool hasNoDirection = header.HasStkObjects || hasPaths || (from is null && to is null);
        from ??= InColumn(row, header.SpacecraftColumn) ?? Plain(_spacecraft);
        to ??= AsStation(InColumn(row, header.StationColumn) ?? Plain(_station));
        if (from is not null && to is not null)
            return NamedByFile(new(from.Value, to.Value, hasNoDirection));

        var given = GivenPair(header);
        from ??= Plain(Settings.Sender) ?? given?.From;
        to ??= Plain(Settings.Receiver) ?? given?.To;
        if (from is not null && to is not null)
            return new(from.Value, to.Value, HasNoDirection: header.IsOfStk);
        if (from is null && to is null && PairInFileName(header) is { } named)
            return named;
        throw NoNodes(header, hasFrom: from is not null, hasTo: to is not null);
    }

    private static NodeText? Plain(string? name) =>
        name is null ? null : StkObject.ParseCell(name) ?? NodeText.Plain(name);

    private static NodeText? InColumn(CsvRow row, int? column) => column is { } at ? Plain(row[at]) : null;

    private static NodeText? AsStation(NodeText? node) => node is { } known ? known with { IsStation = true } : null;

    private static bool IsPath(NodeText? node) => node?.Name != node?.Written;

    [GeneratedRegex(
        @"^(target|satellite|spacecraft|(?<station>observer|(ground\s)?station|site|facility))\s?:\s*"
            + @"(?<name>[^(\s][^(]*)(?<remark>\(.*)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    private bool IsPairedByTitle(CsvHeader header) =>
        _stk.Pair is not null && !header.Has(Quantity.From) && !header.Has(Quantity.To);

    private WindowEnds NamedByFile(WindowEnds ends)
    {
        if ((Settings.Sender ?? Settings.Receiver) is not null || Settings.Pairs.Count > 0)
            draft.NoteOnce("the table names its own nodes, so --pair, --sender and --receiver do not apply to it");
        return ends;
    }

    private WindowEnds? GivenPair(CsvHeader header)
    {
        if (Settings.Pairs.Count == 0)
            return null;
        if (_pairedTable != header && pairs.Next(draft) is var (from, to))
            _pair = new(Plain(from)!.Value, Plain(to)!.Value, HasNoDirection: false);
        _pairedTable = header;
        return _pair;
    }

    private WindowEnds? PairInFileName(CsvHeader header)
    {
        if (_pairedTable == header)
            return _pair;
        if (_hasUsedFileName)
        {
            throw draft.Error(
                "the file's name has one pair of nodes, but this is its second table; "
                    + "give --pair FROM,TO once for each table"
            );
        }

        _pairedTable = header;
        _pair = StkTitles.InFileName(draft.Path);
        _hasUsedFileName = true;
        if (_pair is { From.Name: var from, To.Name: var to })
            draft.Note($"the nodes are {Spelling.Quote(from)} and {Spelling.Quote(to)}, as in the file's name");
        return _pair;
    }

    private InvalidDataException NoNodes(CsvHeader header, bool hasFrom, bool hasTo)
    {
        var (missing, option, meaning) = (hasFrom, hasTo) switch
        {
            (true, _) => ("receiver", "--receiver NODE", "to"),
            (_, true) => ("sender", "--sender NODE", "from"),
            _ => ("nodes", "--pair FROM,TO", "from"),
        };
        draft.Line = header.Row.Line;
        return draft.Error(
            $"the table names no {missing}; give {option}, or {draft.Kind.Naming("HEADING", meaning)} "
                + $"for one of its columns: {string.Join(", ", header.Row.FilledCells)}"
        );
    }
}
