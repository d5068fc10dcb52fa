using System.Text;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// Splits a table into trimmed cells, with each row's line. Unlike an RFC 4180 reader it takes a stray quote as a
/// letter, because the free text above a table has them.
/// </summary>
internal sealed partial class CsvRows
{
    /// <summary>A space stands for columns that are lined up with two spaces or more.</summary>
    public const string Separators = ",;\t| ";

    /// <summary>It leaves each line as one cell.</summary>
    public const char NoSeparator = '\0';

    // A report that is copied from a page or a mail has these among its spaces.
    private const char NoBreakSpace = '\u00A0';

    private readonly string _text;
    private readonly char _separator;
    private int _at;

    private CsvRows(string text, char separator)
    {
        bool isLinedUp = separator == ' ';
        _text = isLinedUp ? ColumnGap().Replace(text.Replace(NoBreakSpace, ' '), "\t") : text;
        _separator = isLinedUp ? '\t' : separator;
    }

    /// <summary>The rows that hold anything.</summary>
    public static IEnumerable<CsvRow> Split(string text, char separator)
    {
        var reader = new CsvRows(text, separator);
        int line = 1;
        while (reader._at <= reader._text.Length)
        {
            int rowStart = reader._at;
            string[] cells = reader.ReadRow();
            if (cells.Any(cell => cell.Length > 0))
                yield return new(line, cells);

            int breaksInQuotes = reader._text.AsSpan(rowStart..reader._at).Count('\n');
            line += 1 + breaksInQuotes;
            reader._at++;
        }
    }

    /// <summary>A cell as a row holds it.</summary>
    public static string Tidied(string cell) =>
        (cell.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(cell.Select(Narrowed)) : cell).Trim();

    // NFKC would do this, but needs the ICU libraries: full-width letters and digits become plain ones.
    private static char Narrowed(char letter)
    {
        bool isFullWidth = letter is >= '！' and <= '～';
        return isFullWidth ? (char)(letter - '！' + '!') : letter;
    }

    [GeneratedRegex(@"(?<=\S) {2,}(?=\S)")]
    private static partial Regex ColumnGap();

    /// <summary>Leaves the position at the end of the line.</summary>
    private string[] ReadRow()
    {
        List<string> cells = [];
        while (true)
        {
            string cell = ReadCell();
            cells.Add(Tidied(cell));
            if (!IsAt(_separator))
                return [.. cells];
            _at++;
        }
    }

    /// <summary>Leaves the position at the separator or the end of the line.</summary>
    private string ReadCell()
    {
        int cellStart = _at;
        SkipSpaces();
        if (IsAt('"'))
        {
            string? quoted = ReadQuoted();
            SkipSpaces();
            if (quoted is not null && IsAtEndOfQuotedCell(cellStart))
                return quoted;
        }

        int length = _text.AsSpan(cellStart).IndexOfAny(_separator, '\n');
        _at = length < 0 ? _text.Length : cellStart + length;
        return _text[cellStart.._at];
    }

    /// <summary>Reads from an opening quote to just past its closing one, or to the end of the text.</summary>
    /// <returns>Null if that is longer than a line may be, so that the quote was a stray one.</returns>
    private string? ReadQuoted()
    {
        var quoted = new StringBuilder();
        _at++;
        while (_at < _text.Length)
        {
            if (IsAt('"'))
            {
                // Two quotes stand for one.
                _at++;
                if (!IsAt('"'))
                    break;
            }

            if (quoted.Length == InputLimits.LineLetters)
                return null;
            quoted.Append(_text[_at]);
            _at++;
        }

        return quoted.ToString();
    }

    private bool IsAtEndOfQuotedCell(int cellStart)
    {
        if (_at < _text.Length)
            return IsAt(_separator) || IsAt('\n');

        // The text may have ended with the quote still open.
        return _text.AsSpan(cellStart + 1).TrimEnd(' ').EndsWith('"');
    }

    private void SkipSpaces()
    {
        while (IsAt(' '))
            _at++;
    }

    private bool IsAt(char letter) => _at < _text.Length && _text[_at] == letter;
}
