using System.Text;
using ExcelDataReader;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Workbooks;

/// <param name="Rows">Those that hold anything, all of one width. A row's line is its number in the sheet.</param>
internal sealed record Sheet(string Name, CsvRow[] Rows);

/// <summary>Reads the sheets of an .xlsx file as rows of text, so that they are read as any table is.</summary>
internal sealed class Workbook
{
    public const string AllSheets = "all";

    private readonly DecimalMark _mark;
    private readonly List<string> _names = [];

    // What the sheets so far have used of the limits.
    private long _spannedCells;
    private long _tableCells;
    private long _letters;

    private Workbook(string path, DecimalMark mark)
    {
        Path = path;
        _mark = mark;
    }

    public string Path { get; }

    public List<Sheet> Sheets { get; } = [];

    public List<string> Notes { get; } = [];

    public bool WantsAllSheets { get; private set; }

    private static ReadOnlySpan<byte> ZipMagic => [0x50, 0x4B, 3, 4];

    // Excel's older format, which also wraps a workbook that has a password.
    private static ReadOnlySpan<byte> CompoundFileMagic => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Whether a file starts as a workbook does. A pipe is not opened: it can be read only once.</summary>
    public static bool IsAt(string path)
    {
        if (!File.Exists(path))
            return false;
        var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new(path);
        if (!file.Exists || file.Length < ZipMagic.Length)
            return false;

        Span<byte> start = stackalloc byte[ZipMagic.Length];
        using var stream = file.OpenRead();
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start.SequenceEqual(ZipMagic) || start.SequenceEqual(CompoundFileMagic);
    }

    public static Workbook Read(string path, DecimalMark mark, IReadOnlyList<string> wanted) =>
        Parse(InputFile.ReadBytes(path, WorkbookLimits.FileBytes), path, mark, wanted);

    /// <param name="wanted">The names or numbers of the sheets to read. With none, all that are not hidden.</param>
    public static Workbook Parse(byte[] bytes, string path, DecimalMark mark, IReadOnlyList<string> wanted)
    {
        var book = new Workbook(path, mark);
        if (bytes.AsSpan().StartsWith(CompoundFileMagic))
            throw book.Error("it is an .xls workbook, or one with a password; save it as .xlsx with none, or as CSV");
        try
        {
            bool lacksValues = WorkbookLimits.Check(bytes, path);
            if (lacksValues)
            {
                book.Notes.Add(
                    "a formula that has no saved value is read as empty; save the workbook in a spreadsheet"
                );
            }

            book.ReadSheets(bytes, wanted);
            return book;
        }
        // The library throws whatever a damaged part happens to cause.
        catch (Exception error) when (!error.Message.StartsWith($"{path}: ", StringComparison.Ordinal))
        {
            throw book.Error($"the workbook is damaged or cut short ({error.Message}); save a sheet as CSV");
        }
    }

    /// <summary>What messages call a sheet.</summary>
    public string PathOf(Sheet sheet) => _names.Count == 1 ? Path : $"{Path}[{NameText.Printable(sheet.Name)}]";

    private InvalidDataException Error(string message) => new($"{Path}: {message}");

    private void ReadSheets(byte[] bytes, IReadOnlyList<string> wanted)
    {
        // The library asks for Windows-1252 before it looks at the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
        List<bool> areHidden = [];
        do
        {
            _names.Add(reader.Name ?? "");
            areHidden.Add(reader.VisibleState is "hidden" or "veryhidden");
        } while (reader.NextResult());

        WantsAllSheets = wanted is [var only] && only == AllSheets && !_names.Contains(only, NameText.Comparer);
        HashSet<int> chosen = WantsAllSheets ? [] : [.. wanted.Select(IndexOf)];
        reader.Reset();
        for (int at = 0; at < _names.Count; at++)
        {
            if (chosen.Count > 0 ? chosen.Contains(at) : !areHidden[at])
                Sheets.Add(ReadSheet(reader, _names[at]));
            if (at < _names.Count - 1)
                reader.NextResult();
        }
    }

    private int IndexOf(string wanted)
    {
        int at = _names.FindIndex(name => NameText.Comparer.Equals(name.Trim(), wanted.Trim()));
        if (at >= 0)
            return at;
        if (int.TryParse(wanted, out int number) && number >= 1 && number <= _names.Count)
            return number - 1;
        string names = string.Join(", ", _names.Select(Spelling.Quote));
        throw Error($"--sheet is {Spelling.Quote(wanted)}, expected one of {names}");
    }

    private Sheet ReadSheet(IExcelDataReader reader, string name)
    {
        // The library walks every row and column up to the last cell, however few are filled.
        _spannedCells += (long)reader.RowCount * Math.Max(1, reader.FieldCount);
        if (_spannedCells > WorkbookLimits.SpannedCells || reader.FieldCount > WorkbookLimits.Columns)
        {
            throw Error(
                $"the sheet {Spelling.Quote(name)} reaches over {reader.RowCount:N0} rows and {reader.FieldCount:N0} "
                    + $"columns, limit {WorkbookLimits.SpannedCells:N0} cells in all; delete all but the table"
            );
        }

        List<CsvRow> rows = [];
        string[] cells = new string[reader.FieldCount];
        int width = 0;
        for (int line = 1; line <= reader.RowCount && reader.Read(); line++)
        {
            int filledWidth = ReadCells(reader, cells);
            if (filledWidth == 0)
                continue;
            width = Math.Max(width, filledWidth);
            rows.Add(new(line, cells[..filledWidth]));
            CheckSize(name, (long)rows.Count * width);
        }

        _tableCells += (long)rows.Count * width;
        return new(name, [.. rows.Select(row => row.PaddedTo(width))]);
    }

    /// <summary>Gives the number of cells up to the last that holds anything.</summary>
    private int ReadCells(IExcelDataReader reader, string[] cells)
    {
        int filledWidth = 0;
        for (int column = 0; column < cells.Length && _letters <= WorkbookLimits.Letters; column++)
        {
            cells[column] = CellText.Of(reader, column, _mark);
            _letters += cells[column].Length;
            if (cells[column].Length > 0)
                filledWidth = column + 1;
        }

        return filledWidth;
    }

    private void CheckSize(string sheet, long cellsOfSheet)
    {
        if (_tableCells + cellsOfSheet > WorkbookLimits.TableCells)
            throw TooMuch($"{WorkbookLimits.TableCells:N0} cells");
        if (_letters > WorkbookLimits.Letters)
            throw TooMuch($"{WorkbookLimits.Letters:N0} characters");

        InvalidDataException TooMuch(string limit) =>
            Error($"the sheet {Spelling.Quote(sheet)} takes it past the limit of {limit}; save the table as CSV");
    }
}
