using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>The row that names a table's columns.</summary>
internal sealed partial class CsvHeader
{
    // A longer cell is prose.
    private const int MaxHeadingLetters = 500;

    private readonly List<Heading> _headings = [];
    private readonly List<Heading> _lookAlikes = [];
    private readonly List<int> _ignored = [];
    private readonly ClockZone? _startZone;
    private readonly ClockZone? _endZone;
    private ClockZone? _dayZone;

    private CsvHeader(CsvRow row, PlanDraft draft)
    {
        Row = row;
        foreach (var (column, cell) in row.Cells.Index())
        {
            if (cell.Length is > 0 and <= MaxHeadingLetters)
                AddColumn(column, cell, draft);
        }

        IgnoreLookAlikes();
        TakeTargetForSpacecraft();
        _startZone = AgreedZone(Quantity.Start);
        _endZone = AgreedZone(Quantity.End);
        IsOfStk =
            row.Cells.Contains("Access")
            && row.Cells.Any(cell => cell.StartsWith("Start Time (", StringComparison.Ordinal));
        HasStkObjects = this[Quantity.From]?.Text == "From Object" && (IsOfStk || this[Quantity.Start]?.Unit == "UTCG");
    }

    public CsvRow Row { get; }

    /// <summary>A column with one date for the whole row.</summary>
    public int? DayColumn { get; private set; }

    /// <summary>A column that names each row's link. A schedule has no use for it, so it counts as ignored.</summary>
    public int? LinkTypeColumn { get; private set; }

    /// <summary>A column with the time zone of each row.</summary>
    public int? ZoneColumn { get; private set; }

    /// <summary>It stands in for the sender where nothing else names one, and otherwise counts as ignored.</summary>
    public int? SpacecraftColumn { get; private set; }

    /// <summary>The same for the receiver.</summary>
    public int? StationColumn { get; private set; }

    /// <summary>Whether it heads a table of STK's accesses.</summary>
    public bool IsOfStk { get; }

    /// <summary>Whether its "from" and "to" are only the order in which STK was given the two objects.</summary>
    public bool HasStkObjects { get; }

    /// <summary>Columns such as "Start elevation (deg)", which are ignored.</summary>
    public IReadOnlyList<Heading> LookAlikes => _lookAlikes;

    public Heading? this[Quantity quantity] => _headings.Find(heading => heading.Quantity == quantity);

    /// <summary>Null unless the row names a start, and an end, a duration, a take's volume or a forecast.</summary>
    public static CsvHeader? Of(CsvRow row, PlanDraft draft)
    {
        PlanFileLimits.CheckRowOutsideWindows(row, draft);
        var header = new CsvHeader(row, draft);
        bool hasEnd = header.Has(Quantity.End) || header.Has(Quantity.Duration);
        bool isForecast = draft.Kind.IsForecast && (header.Has(Quantity.Confidence) || header.Has(Quantity.Cloud));
        return header.Has(Quantity.Start) && (hasEnd || header.Has(Quantity.Volume) || isForecast) ? header : null;
    }

    /// <summary>Whether a table of windows has a use for a column of this name.</summary>
    public static bool IsKnownHeading(string text) =>
        Heading.Read(0, text, TableKind.Windows) is not null
        || DayHeading().IsMatch(text)
        || ZoneHeading().IsMatch(text)
        || SpacecraftHeading().IsMatch(text)
        || StationHeading().IsMatch(text);

    public bool Has(Quantity quantity) => this[quantity] is not null;

    /// <summary>The zone that a time's heading names, or else another time's.</summary>
    public ClockZone? ZoneOf(Quantity quantity) =>
        (quantity == Quantity.End ? _endZone : null) ?? _startZone ?? _endZone ?? _dayZone;

    /// <summary>Joins the row below to the header, if it holds nothing but units. Otherwise it gives null.</summary>
    public CsvHeader? WithUnits(CsvRow below, PlanDraft draft)
    {
        string[] units = [.. below.Cells.Select(cell => cell.Trim('(', ')', '[', ']'))];
        bool hasDigits = units.Any(unit => unit.Any(char.IsAsciiDigit) && !IsZone(unit));
        if (hasDigits || !units.Any(unit => IsUnit(unit, draft.Kind)))
            return null;

        string[] cells = [.. Row.Cells];
        foreach (var heading in _headings.Where(heading => heading.LacksUnit && !heading.Quantity.IsNode()))
        {
            string unit = units.ElementAtOrDefault(heading.Column) ?? "";
            if (unit.Length > 0)
                cells[heading.Column] += $" ({unit})";
        }

        return Of(Row with { Cells = cells }, draft);
    }

    /// <summary>Refuses two columns with one meaning, and notes what is not used.</summary>
    /// <param name="usedColumns">Those of the spacecraft and the station, if the nodes are read from them.</param>
    public void Check(PlanDraft draft, int[] usedColumns)
    {
        draft.Line = Row.Line;
        RefuseRepeats(draft);
        foreach (var (heading, _) in draft.Settings.Columns)
        {
            if (!Row.Cells.Index().Any(cell => IsCalled(heading, cell.Index)))
                draft.Note($"--column names {Spelling.Quote(heading)}, which is not in this header");
        }

        string[] ignored = [.. _ignored.Except(usedColumns).Select(column => Spelling.Quote(Row[column]))];
        if (ignored.Length > 0)
            draft.Note($"columns that are ignored: {string.Join(", ", ignored)}");
    }

    /// <summary>A row's cell, or its two cells where the date and the time of day stand apart.</summary>
    public string Cell(CsvRow row, Quantity quantity)
    {
        var dateFirst = _headings
            .Where(heading => heading.Quantity == quantity)
            .OrderByDescending(heading => heading.IsDate);
        var cells = dateFirst.Select(heading => row[heading.Column]);
        return string.Join(' ', cells).Trim();
    }

    /// <summary>A number with a sign, such as an end of -1, is no zone here.</summary>
    private static bool IsZone(string unit) =>
        ZoneNames.Named(unit) is not null && (char.IsLetter(unit[0]) || unit.Contains(':'));

    private static ClockZone? ZoneOf(Heading heading) =>
        heading.Zone ?? (Units.IsUtc(heading.Unit) && !Units.IsIso(heading.Unit) ? ClockZone.Utc : null);

    private static bool IsUnit(string unit, TableKind kind) =>
        IsZone(unit)
        || Units.LightSeconds(unit) is not null
        || Units.BitsPerS(unit) is not null
        || (kind.IsTakes && Units.Bits(unit) is not null)
        || (kind.IsForecast && unit == "%");

    private static bool HasWrongKindOfUnit(Heading heading) =>
        heading.Quantity switch
        {
            Quantity.Start or Quantity.End => !Units.IsClock(heading.Unit),
            Quantity.Range => heading.Unit.Length > 0 && Units.LightSeconds(heading.Unit) is null,
            _ => false,
        };

    [GeneratedRegex(@"^(date|day)[\s_(\[]*(?<utc>utcg?|gmt)?[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex DayHeading();

    [GeneratedRegex(@"^link[\s_-]*type\s*(#|$)", RegexOptions.IgnoreCase)]
    private static partial Regex LinkTypeHeading();

    [GeneratedRegex(@"^(time[\s_-]*zone|zone|tz|(utc|gmt)[\s_-]*offset([\s_(]+h[a-z]*\)?)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneHeading();

    [GeneratedRegex(@"^(sat|satellite|spacecraft|s/c)[\s_-]*(id|name|number)?$", RegexOptions.IgnoreCase)]
    private static partial Regex SpacecraftHeading();

    [GeneratedRegex(
        @"^((ground[\s_-]*)?(station|site)|observer|facility|o?gs)[\s_-]*(id|name|number)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex StationHeading();

    /// <summary>The operator calls a column by its heading, or by its number from 1.</summary>
    private bool IsCalled(string name, int column) =>
        name.Equals(Row[column], StringComparison.OrdinalIgnoreCase)
        || (name == $"{column + 1}" && !Row.Cells.Contains(name));

    private void AddColumn(int column, string cell, PlanDraft draft)
    {
        // The operator's last word counts, and a column that it says to ignore needs no note.
        var given = draft.Settings.Columns.Where(named => IsCalled(named.Heading, column));
        string meaning = given.Select(named => named.Meaning).LastOrDefault(cell);
        if (Heading.Read(column, meaning, draft.Kind) is { } heading)
            _headings.Add(heading with { Text = cell });
        else if (meaning != "ignore")
            AddOtherColumn(column, meaning);
    }

    private void AddOtherColumn(int column, string text)
    {
        var (rest, zone) = ZoneNames.SplitHeading(text);
        if (DayColumn is null && DayHeading().Match(rest) is { Success: true } day)
        {
            DayColumn = column;
            _dayZone = day.Groups["utc"].Success ? ClockZone.Utc : zone;
            return;
        }

        if (ZoneColumn is null && ZoneHeading().IsMatch(text))
        {
            ZoneColumn = column;
            return;
        }

        if (LinkTypeHeading().IsMatch(text))
            LinkTypeColumn ??= column;
        if (SpacecraftHeading().IsMatch(text))
            SpacecraftColumn ??= column;
        if (StationHeading().IsMatch(text))
            StationColumn ??= column;
        _ignored.Add(column);
    }

    // "Start elevation (deg)" stands beside "Start time" in many reports, and so does the same time in another zone.
    private void IgnoreLookAlikes()
    {
        foreach (var same in _headings.GroupBy(heading => heading.Quantity))
        {
            Heading[] sound = [.. same.Where(heading => !HasWrongKindOfUnit(heading))];
            if (sound.Length == 0)
                continue;
            bool isDateAndTime = sound is [var one, var other] && one.IsDate != other.IsDate;
            bool hasUtc = sound.Any(heading => heading.Zone is null && Units.IsUtc(heading.Unit));
            bool needsNoZone =
                hasUtc || (!isDateAndTime && sound.Any(heading => heading.Zone is null && !heading.IsDate));
            _lookAlikes.AddRange(
                same.Where(heading => HasWrongKindOfUnit(heading) || (heading.Zone is not null && needsNoZone))
            );
        }

        _headings.RemoveAll(_lookAlikes.ToHashSet().Contains);
        _ignored.AddRange(_lookAlikes.Select(heading => heading.Column));
    }

    // To an observer, the target is the spacecraft, and no receiver.
    private void TakeTargetForSpacecraft()
    {
        if (StationColumn is null || SpacecraftColumn is not null || Has(Quantity.From))
            return;
        if (this[Quantity.To] is not { } to || !to.Text.StartsWith("target", StringComparison.OrdinalIgnoreCase))
            return;
        _headings.Remove(to);
        SpacecraftColumn = to.Column;
    }

    private ClockZone? AgreedZone(Quantity quantity)
    {
        var zones = _headings.Where(heading => heading.Quantity == quantity).Select(ZoneOf);
        return ClockZone.Agreed([.. zones.OfType<ClockZone>()]);
    }

    private void RefuseRepeats(PlanDraft draft)
    {
        // A date and a time of day make one time between them.
        var meanings = _headings.GroupBy(heading => (heading.Quantity, heading.Quantity.IsTime() && heading.IsDate));
        if (meanings.FirstOrDefault(same => same.Count() > 1)?.ToArray() is not [var one, var other, ..])
            return;
        if (!one.Text.Equals(other.Text, StringComparison.OrdinalIgnoreCase))
        {
            throw draft.Error(
                $"{Spelling.Quote(one.Text)} and {Spelling.Quote(other.Text)} name the same thing; "
                    + $"give {draft.Kind.Naming(other.Text, "ignore")} for the one to leave out"
            );
        }

        int number = other.Column + 1;
        string option = draft.Kind.IsWindows ? $", or give --column {number}=MEANING or --column {number}=ignore" : "";
        throw draft.Error(
            $"the heading {Spelling.Quote(one.Text)} is repeated, in columns {one.Column + 1} and {number}; "
                + $"rename or delete one{option}"
        );
    }
}
