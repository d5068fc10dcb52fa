using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// Turns the times that a table shows into UTC. The zone is the first that is named of the cell's own, the header's,
/// its row's and a title's. The operator's counts over a title's, and over one in doubt.
/// </summary>
internal static partial class CsvZones
{
    /// <summary>A date and time as Unix seconds, or null if the cell is none.</summary>
    /// <param name="laterDays">By how many days of the zone's calendar it is later than it says.</param>
    public static double? ReadDate(
        CsvWindow window,
        Quantity quantity,
        PlanDraft draft,
        DateOrder? order,
        int laterDays
    )
    {
        string cell = window[quantity];
        var (clock, ownZone) = ZoneNames.SplitCell(cell);
        if (draft.ReadDate(clock, order) + (laterDays * TimeSpan.SecondsPerDay) is not { } shownS)
            return null;

        var zone = ownZone is null ? ZoneOf(window, quantity, draft) : Settled(ownZone, draft);
        if (zone is null || (ownZone is null && HasOwnOffset(cell)))
            return shownS;
        return ToUnixS(shownS, zone, cell, draft);
    }

    /// <param name="shownS">A time that has no zone of its own, counted as if it were UTC.</param>
    public static double ToUnixS(double shownS, CsvWindow window, Quantity quantity, PlanDraft draft) =>
        ZoneOf(window, quantity, draft) is { } zone ? ToUnixS(shownS, zone, window[quantity], draft) : shownS;

    private static bool HasOwnOffset(string cell) => cell is [.., 'Z' or 'z'] || DateText.HasOffset(cell);

    /// <summary>Null for UTC.</summary>
    private static ClockZone? ZoneOf(CsvWindow window, Quantity quantity, PlanDraft draft)
    {
        if ((window.Header.ZoneOf(quantity) ?? ZoneInRow(window)) is { } named)
            return Settled(named, draft);
        var zone = draft.Settings.Zone ?? window.TitleZone;
        return zone is { IsUtc: true } ? null : zone;
    }

    private static ClockZone? Settled(ClockZone named, PlanDraft draft)
    {
        var given = draft.Settings.Zone;
        if (named.IsKnown && given is not null)
            draft.NoteOnce($"--zone is not used for times that are marked as {named.Name}");
        var zone = named.IsKnown ? named : given ?? named;
        return zone.IsUtc ? null : zone;
    }

    private static ClockZone? ZoneInRow(CsvWindow window)
    {
        if (window.Header.ZoneColumn is not { } column || window.Row[column] is not { Length: > 0 } cell)
            return null;

        // A column that is only called "Zone" may be about something else.
        if (window.Header.Row[column].Equals("zone", StringComparison.OrdinalIgnoreCase))
            return ZoneNames.Named(cell);
        return ZoneNames.Named(Hours().IsMatch(cell) ? $"+{cell}" : cell) ?? new(cell);
    }

    private static double ToUnixS(double shownS, ClockZone zone, string cell, PlanDraft draft)
    {
        if (!zone.IsKnown)
        {
            throw draft.Error(
                $"the times are marked as {Spelling.Quote(zone.Name)}, which does not settle their offset from UTC; "
                    + draft.Kind.ZoneAdvice
            );
        }

        double[] readings = zone.UnixSecondsOf(shownS);
        if (readings is not [>= 0 and var unixS])
        {
            string fault = readings.Length > 1 ? "comes twice" : "is no time";
            throw draft.Error($"{Spelling.Quote(cell)} {fault} in {zone}; write its offset after it, as in +02:00");
        }

        draft.NoteOnce($"times in {zone} are converted to UTC");
        return unixS;
    }

    [GeneratedRegex("^[0-9]{1,2}([.,]5|:[0-9][0-9])?$")]
    private static partial Regex Hours();
}
