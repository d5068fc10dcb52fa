using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// What a table's rows are, and how a message tells the operator to settle a doubt. Options settle those of a contact
/// plan. The other tables have none, so their advice is to mend the file.
/// </summary>
/// <param name="RowName">What one row is called.</param>
/// <param name="Expected">What a file with no header should have been.</param>
/// <param name="Naming">For a heading and a meaning, what to give so that the one has the other.</param>
internal sealed record TableKind(
    string RowName,
    string Expected,
    Func<string, string, string> Naming,
    string DateOrderAdvice,
    string DecimalAdvice,
    string ZoneAdvice
)
{
    public static TableKind Windows { get; } =
        new(
            RowName: "window",
            Expected: "a contact plan: ION's \"a contact\" lines, HDTN's JSON, "
                + "or a table with the columns from, to, start and end (--column HEADING=MEANING names them, "
                + "or --columns start,end,rate_mbps and the like if it has no header)",
            Naming: (heading, meaning) => $"--column \"{heading}={meaning}\"",
            DateOrderAdvice: "give --date-order dmy, mdy or ymd",
            DecimalAdvice: "give --decimal point or comma",
            ZoneAdvice: $"give --zone with UTC, {ClockZone.Expected}"
        );

    public static TableKind Takes { get; } =
        new(
            RowName: "take",
            Expected: "a table of takes with the columns node, start, end and gbit or mbps",
            Naming: (heading, meaning) => $"{Spelling.Quote(heading)} the heading \"{meaning}\"",
            DateOrderAdvice: "write the year first, as in 2027-04-03",
            DecimalAdvice: "write it with no mark between thousands, or with a fourth decimal",
            ZoneAdvice: $"put in its place {ClockZone.Expected}"
        );

    public static TableKind Forecast { get; } =
        Takes with
        {
            RowName = "forecast",
            Expected = "a forecast with the columns start, end and clear or cloud",
        };

    public bool IsWindows => ReferenceEquals(this, Windows);

    public bool IsTakes => ReferenceEquals(this, Takes);

    public bool IsForecast => ReferenceEquals(this, Forecast);
}
