using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>
/// Turns the forms of GMAT's ContactLocator report that have an Observer column into plain tables, with one row and one
/// range for each pass. The range is the greatest that the report gives.
/// </summary>
internal static partial class GmatRows
{
    private const string Observer = "Observer";
    private const string PassNumber = "Pass Number";
    private const string Range = "Range (km)";
    private const string StartRange = "Start Range (km)";
    private const string StopRange = "Stop Range (km)";

    /// <summary>Whether it heads a report of azimuth and elevation, which has a row for each step of a pass.</summary>
    public static bool HeadsSamples(CsvRow row) =>
        row.Cells is [PassNumber, Observer, var time, ..] && time.StartsWith("Time (", StringComparison.Ordinal);

    /// <summary>Rows of any other table stay as they are.</summary>
    public static IEnumerable<CsvRow> AsPasses(IEnumerable<CsvRow> rows) => WithOneRange(WithSamplesJoined(rows));

    private static IEnumerable<CsvRow> WithSamplesJoined(IEnumerable<CsvRow> rows)
    {
        const int Start = 2;
        const int Stop = 3;
        const int Greatest = 4;
        int? rangeColumn = null;
        CsvRow? pass = null;
        foreach (var row in rows)
        {
            bool isSample = rangeColumn is not null && row.Cells.Length > Start && Digits().IsMatch(row[0]);
            if (isSample && pass is not null && pass[0] == row[0] && pass[1] == row[1])
            {
                pass.Cells[Stop] = row[Start];
                pass.Cells[Greatest] = Greater(pass[Greatest], row[rangeColumn!.Value]);
                continue;
            }

            if (pass is not null)
                yield return pass;
            pass = isSample ? new(row.Line, [row[0], row[1], row[Start], row[Start], row[rangeColumn!.Value]]) : null;
            if (HeadsSamples(row))
            {
                rangeColumn = row.Cells.TakeWhile(cell => cell != Range).Count();
                yield return new(row.Line, [PassNumber, Observer, $"Start {row[Start]}", $"Stop {row[Start]}", Range]);
            }
            else if (!isSample)
            {
                yield return row;
            }
        }

        if (pass is not null)
            yield return pass;
    }

    private static IEnumerable<CsvRow> WithOneRange(IEnumerable<CsvRow> rows)
    {
        int? width = null;
        foreach (var row in rows)
        {
            if (row.Cells is [Observer, .. var others])
                width = others is [.., StartRange, StopRange] ? row.Cells.Length : null;
            if (row.Cells.Length != width)
            {
                yield return row;
                continue;
            }

            string range = row[0] == Observer ? Range : Greater(row.Cells[^2], row.Cells[^1]);
            yield return row with
            {
                Cells = [.. row.Cells[..^2], range],
            };
        }
    }

    /// <summary>A cell that is no number is kept, for the table's reader to refuse.</summary>
    private static string Greater(string one, string other)
    {
        if (NumberText.Parse(one, DecimalMark.Point) is not { } number)
            return one;
        return number >= NumberText.Parse(other, DecimalMark.Point) ? one : other;
    }

    [GeneratedRegex("^[0-9]+$")]
    private static partial Regex Digits();
}
