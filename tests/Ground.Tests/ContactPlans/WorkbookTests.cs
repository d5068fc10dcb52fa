using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.ContactPlans.Workbooks;
using Fsw.Ground.Networks;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.UserInput;
using static Fsw.Ground.Tests.ContactPlans.Books;

namespace Fsw.Ground.Tests.ContactPlans;

public sealed class WorkbookTests : IDisposable
{
    // 2031-05-06 as a count of days, and by how many the two systems differ.
    private const double Day = 47974;
    private const double DaysFrom1900To1904 = 1462;

    private const double Hour = 1.0 / 24;
    private const double Second = Hour / 3600;
    private const string FiveMinutes = "2031-05-06T07:00:00Z: 1>2 0-300";

    private static readonly string Header = Row("from", "to", "start", "end");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dates_times_of_day_and_durations_are_read_in_both_systems(bool from1904)
    {
        double day = from1904 ? Day - DaysFrom1900To1904 : Day;
        string[] pair = [Cell(1), Cell(2)];

        // Each is out by 0.4 ms, to the side at which rounding inward would lose a second.
        string start = Cell(day + (7 * Hour) + (0.0004 * Second), DateAndTime);
        string end = Cell(day + (7 * Hour) + (299.9996 * Second), DateAndTime);
        Assert.Equal(FiveMinutes, Show(Header + Row([.. pair, start, end])));

        string[] byDay = [.. pair, Cell(day, Date), Cell(7 * Hour, TimeOfDay)];
        Assert.Equal(
            FiveMinutes,
            Show(
                Row("from", "to", "Date", "AOS", "LOS") + Row([.. byDay, Cell((7 * Hour) + (300 * Second), TimeOfDay)])
            )
        );

        string withDuration = Row("from", "to", "Start date", "Start time", "Duration");
        Assert.Equal(FiveMinutes, Show(withDuration + Row([.. byDay, Cell(300 * Second, TimeOfDay)])));
        Assert.EndsWith(
            " 0-93600",
            Show(withDuration + Row([.. byDay, Cell(26 * Hour, Elapsed)])),
            StringComparison.Ordinal
        );

        string openEnded = Row(Cell(2), Cell(3), start, Cell(-1, DateAndTime));
        Assert.Equal($"{FiveMinutes}; 2>3 0-300", Show(Header + Row([.. pair, start, end]) + openEnded));

        string Show(string rows) => Plans.Show(Read(Of(rows, from1904)));
    }

    [Fact]
    public void Titles_formulas_percentages_and_side_remarks_are_read_as_a_person_sees_them()
    {
        const string Formula = "<c><f>C3+9</f><v>8.9999999999999982</v></c>";
        string rows =
            Row("Passes of week 19")
            + Row("from", "to", "start\n(s)", "end (s)", "rate (kbit/s)", "confidence (%)")
            + Row("1", Cell(2), Cell(0), Formula, Cell(1.234), Cell(0.9, Percent), "", "booked");

        var plan = Read(Of(rows));
        Assert.Equal("1>2 0-9 1234", Plans.Show(plan));
        Assert.Equal(0.9, plan.Contacts[0].Confidence);
        Assert.Empty(plan.Notes);
        Assert.Equal("1>2 0-9 1234", Plans.Show(Read(Of(rows), new() { DecimalMark = DecimalMark.Comma })));
    }

    [Fact]
    public void A_formula_with_an_error_is_refused_at_its_row_and_one_with_no_value_is_noted()
    {
        string table = Header + Row("1", "2", "0", "9");
        const string Error = "<row r=\"7\"><c r=\"C7\" t=\"e\"><f>1/0</f><v>#DIV/0!</v></c><c><v>9</v></c></row>";
        Refusal.Says(() => Read(Of(table + Error)), "book.xlsx:7: start is \"#DIV/0!\"");
        Assert.Contains(
            "no saved value",
            Read(Of(table + Row("<c><f>A2</f><v/></c>"))).Notes[0],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void One_sheet_with_a_table_is_found_and_of_several_the_operator_chooses()
    {
        (string, string) readMe = ("Read me", Row("Ask the planner"));
        (string, string) monday = ("Monday", Header + Row("1", "2", "0", "9"));
        (string, string) hidden = (".Old", Header + Row("1", "2", "50", "59"));
        Assert.Equal("1>2 0-9", Plans.Show(Read(Of([readMe, hidden, monday]))));

        byte[] book = Of([readMe, monday, hidden, ("Tuesday", Header + Row("1", "2", "20", "29"))]);
        Refusal.Says(() => Read(book), "\"Monday\", \"Tuesday\"", "--sheet");
        Refusal.Says(() => Show("Friday"), "--sheet is \"Friday\", expected one of \"Read me\"");
        Refusal.Says(() => Show("1"), "book.xlsx[Read me]:1: ");
        Assert.Equal("1>2 20-29", Show("tuesday"));
        Assert.Equal("1>2 0-9; 1>2 50-59", Show("2", ".Old"));
        Assert.Equal("1>2 0-9; 1>2 20-29", Show("all"));

        string Show(params string[] sheets) => Plans.Show(Read(book, new() { Sheets = sheets }));
    }

    [Fact]
    public void Takes_and_a_forecast_find_their_own_sheets()
    {
        string path = Write(
            Of([
                ("Passes", Row("from", "to", "start", "end", "rate_mbps") + Row("1", "2", "0", "9", "5")),
                ("Takes", Row("satellite", "start", "end", "gbit") + Row("1", "10", "20", "3")),
                ("Sky", Row("Time (UTC+2)", "cloud") + Row(Cell(Day + (9 * Hour), DateAndTime), Cell(0.25, Percent))),
            ])
        );
        const string Toml = """nodes = [{ ids = 1, role = "source", body = "earth", slew_deg_s = 2 }]""";
        var network = NetworkReader.Parse(Toml, "n");

        Assert.Equal(300, Assert.Single(CsvTakeReader.Read(path, network).Takes).RateMbps);
        var sky = Assert.Single(CsvForecastReader.Read(path, network).Rows);
        Assert.Equal((1_935_817_200, 0.75), (sky.StartS, sky.Clear));
    }

    [Fact]
    public void A_workbook_that_would_cost_too_much_is_refused()
    {
        static string Repeated(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

        Refusal.Says(() => Read(Of(Repeated("<row/>", 11_200_000))), "it expands to");
        Refusal.Says(() => Read(Of("<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>")), "reaches over");
        Refusal.Says(() => Read(Of("<row r=\"2000000000\"><c r=\"A2000000000\"><v>1</v></c></row>")), "reaches over");
        Refusal.Says(() => Read(Of(Repeated("<a>", 99) + Repeated("</a>", 99))), "levels of XML");
        Refusal.Says(() => Read(Of(Row(new string('x', 300_000)))), "bytes in one tag or text");
        Refusal.Says(() => Read(Of(Row(Repeated("xxx<!---->", 100_000)))), "bytes in one tag or text");

        string farCells = string.Concat(Enumerable.Range(1, 200).Select(row => Row($"<c r=\"XFD{row}\"><v>1</v></c>")));
        Refusal.Says(() => Read(Of(farCells)), "2,000,000 cells");
        string sharing = Repeated(Row("<c t=\"s\"><v>0</v></c>"), 2000);
        Refusal.Says(() => Read(Of(sharing, sharedText: new('x', 30_000))), "32,000,000 characters");
    }

    [Fact]
    public void Other_archives_and_older_workbooks_are_told_what_to_become()
    {
        Refusal.Says(() => Read([0xD0, 0xCF, 0x11, 0xE0, 0xA1]), "save it as .xlsx");
        Refusal.Says(() => Read(Of(Header)[..^30]), "damaged or cut short");
    }

    [Fact]
    public void Damaged_workbooks_are_read_or_refused() =>
        Mutations.Survive([Of(Header)], bytes => Workbook.Parse(bytes, "b", DecimalMark.Point, []), 500);

    private ContactPlan Read(byte[] book, PlanSettings? settings = null) =>
        ContactPlan.Read(Write(book), settings ?? new());

    private string Write(byte[] book)
    {
        string path = _folder.PathOf("book.xlsx");
        File.WriteAllBytes(path, book);
        return path;
    }
}
