using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Frames;

/// <summary>Reads the IERS's finals files and CelesTrak's EOP files, each as text or CSV, told by content.</summary>
internal sealed partial class EopReader
{
    private const string Expected = "the IERS's finals2000A or CelesTrak's EOP file, as text or CSV";
    private const double MostPoleArcsec = 1;
    private const double MostUt1FromUtcS = 1;

    // Before 1972, UTC had seconds of another length.
    private const int FirstMjd = 41_317;
    private const int LastMjd = 99_999;

    private const int CelesTrakTextCells = 13;

    // Bulletin A's columns, from the IERS's readme.finals2000A.
    private const int FinalsUt1FlagColumn = 57;
    private static readonly Range FinalsMjd = 7..15;
    private static readonly Range FinalsPoleX = 18..27;
    private static readonly Range FinalsPoleY = 37..46;
    private static readonly Range FinalsUt1 = 58..68;

    private static readonly DateOnly MjdZero = new(1858, 11, 17);

    private readonly string _path;
    private readonly string[] _lines;
    private readonly List<EopDay> _days = [];
    private int _line;

    private EopReader(string text, string path)
    {
        _path = path;
        _lines = text.Split('\n');
    }

    /// <summary>At least one day, in the file's order.</summary>
    public static List<EopDay> Read(string text, string path)
    {
        TextLines.CheckLimits(text, path, OrbitLimits.EopLines);
        var reader = new EopReader(text, path);
        string first = reader.Rows().FirstOrDefault("");
        if (FinalsRow().IsMatch(first))
            reader.ReadFinals();
        else if (reader.Rows().Any(IsHeadings))
            reader.ReadCsv();
        else if (reader.Rows().Any(CelesTrakTextRow().IsMatch))
            reader.ReadCelesTrakText();
        else if (first.Length > 0)
            throw new InvalidDataException($"{path}: it starts with {Spelling.Quote(first)}, expected {Expected}");

        if (reader._days.Count == 0)
            throw new InvalidDataException($"{path}: it has no day's values from 1972 on, expected {Expected}");
        return reader._days;
    }

    [GeneratedRegex(@"^[ 0-9]{6} [0-9]{5}\.00( |$)")]
    private static partial Regex FinalsRow();

    [GeneratedRegex(@"^\s*[0-9]{4}\s+[0-9]{1,2}\s+[0-9]{1,2}\s+[0-9]{5}\s")]
    private static partial Regex CelesTrakTextRow();

    private static bool IsHeadings(string row) =>
        row.Contains("MJD", StringComparison.OrdinalIgnoreCase) && CellsOf(row).Contains("MJD");

    private static string[] CellsOf(string row) =>
        [.. row.Split(',', ';', '\t').Select(cell => cell.Trim().Trim('"').ToUpperInvariant())];

    /// <summary>The lines that say something. It keeps count, for errors.</summary>
    private IEnumerable<string> Rows()
    {
        for (_line = 1; _line <= _lines.Length; _line++)
        {
            string row = _lines[_line - 1].TrimEnd();
            if (row.Length > 0 && !row.StartsWith('#'))
                yield return row;
        }
    }

    private void ReadFinals()
    {
        foreach (string row in Rows())
        {
            if (!FinalsRow().IsMatch(row))
                throw Error($"found {Spelling.Quote(row)}, expected a row of finals2000A");

            // The file ends with days that have no values yet.
            if (row.Length == FinalsMjd.End.Value)
                continue;
            if (row.Length < FinalsUt1.End.Value)
                throw Error($"the row ends at column {row.Length}, expected UT1-UTC up to column {FinalsUt1.End}");
            Add(row[FinalsMjd], row[FinalsPoleX], row[FinalsPoleY], row[FinalsUt1], row[FinalsUt1FlagColumn] == 'P');
        }
    }

    private void ReadCsv()
    {
        string[] headings = CellsOf(Rows().First(IsHeadings));

        // CelesTrak's heading comes first, then the IERS's.
        int mjd = ColumnOf(headings, "MJD");
        int poleX = ColumnOf(headings, "X", "X_POLE");
        int poleY = ColumnOf(headings, "Y", "Y_POLE");
        int ut1 = ColumnOf(headings, "UT1-UTC");
        int kind = Array.FindIndex(headings, heading => heading is "DATA_TYPE" or "TYPE");
        foreach (string row in Rows().SkipWhile(row => !IsHeadings(row)).Skip(1))
        {
            string[] cells = CellsOf(row);

            // The IERS's file ends with days that have no values yet.
            if (cells.Skip(Math.Min(poleX, ut1)).All(cell => cell.Length == 0))
                continue;
            if (cells.Length != headings.Length)
                throw Error($"the row has {cells.Length} cells, expected {headings.Length}");
            Add(cells[mjd], cells[poleX], cells[poleY], cells[ut1], kind >= 0 && cells[kind] is "P" or "PREDICTION");
        }
    }

    private void ReadCelesTrakText()
    {
        bool isPredicted = false;
        foreach (string row in Rows())
        {
            string[] cells = row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (cells is ["BEGIN", var section])
                isPredicted = section == "PREDICTED";
            if (!CelesTrakTextRow().IsMatch(row))
                continue;
            if (cells is not [_, _, _, var mjd, var poleX, var poleY, var ut1, _, _, _, _, _, _])
                throw Error($"the row has {cells.Length} values, expected {CelesTrakTextCells}");
            Add(mjd, poleX, poleY, ut1, isPredicted);
        }
    }

    private int ColumnOf(string[] headings, params string[] names)
    {
        int column = Array.FindIndex(headings, names.Contains);
        return column >= 0 ? column : throw Error($"there is no column \"{names[0]}\", expected {Expected}");
    }

    private void Add(string mjdText, string poleX, string poleY, string ut1, bool isPredicted)
    {
        double mjd = Number("MJD", mjdText, 0, LastMjd);
        if (!double.IsInteger(mjd))
            throw Error($"MJD is {mjd}, expected a whole day");
        if (mjd < FirstMjd)
            return;

        var date = MjdZero.AddDays((int)mjd);
        var midnight = TimeScales.MidnightOf(date);
        double utcLeadOnTtS = -LeapSeconds.AtomicLeadS(midnight) - Moment.AheadOfAtomicTimeS;
        var values = new EopValues(
            Number("the pole's x", poleX, -MostPoleArcsec, MostPoleArcsec) * Angles.RadPerArcsec,
            Number("the pole's y", poleY, -MostPoleArcsec, MostPoleArcsec) * Angles.RadPerArcsec,
            Number("UT1-UTC", ut1, -MostUt1FromUtcS, MostUt1FromUtcS) + utcLeadOnTtS
        );
        _days.Add(new(_line, date, Moment.FromUtc(midnight), values, isPredicted));
    }

    private double Number(string name, string text, double least, double most)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number >= least && number <= most)
            return number;
        throw Error($"{name} is {Spelling.Quote(text.Trim())}, expected a number from {least} to {most}");
    }

    private InvalidDataException Error(string message) => new($"{_path}:{_line}: {message}");
}
