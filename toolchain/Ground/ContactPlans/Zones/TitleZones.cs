using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Zones;

/// <summary>The time zones that a file's titles, comments and remarks give its rows.</summary>
internal sealed partial class TitleZones(PlanDraft draft)
{
    // No title is longer, and the search for zones in a longer line would take long.
    private const int MaxTitleLetters = 1000;

    // The zones in each run of lines that stands between two rows, by the number of rows above it.
    private readonly OrderedDictionary<int, List<ClockZone>> _runs = [];

    public void Read(string line, int rowsAbove)
    {
        var zones = ZoneNames.InProse(line[..Math.Min(line.Length, MaxTitleLetters)]);
        if (zones.Count == 0)
            return;
        if (Printed().IsMatch(line) && !zones.Any(zone => zone.IsKnown) && !AllTimes().IsMatch(line))
        {
            draft.Note($"{Spelling.Quote(zones[0].Name)} is taken for the zone of printing, and not for the table's");
            return;
        }

        _runs.TryAdd(rowsAbove, []);
        var run = _runs[rowsAbove];
        foreach (var zone in zones)
        {
            if (run.Count < MaxTitleLetters && !run.Exists(other => other.Name == zone.Name))
                run.Add(zone);
        }
    }

    /// <summary>Each row's zone, or null for a row that has none.</summary>
    public ClockZone?[] OfRows(int rows)
    {
        var zones = new ClockZone?[rows];
        var ofAll = ClockZone.Agreed([.. _runs.Values.SelectMany(run => run)]);

        // Tables may differ in zone, if each has its own above it and none stands at the foot.
        bool eachHasItsOwn = ofAll is { IsKnown: false } && _runs.ContainsKey(0) && !_runs.ContainsKey(rows);
        var current = ofAll;
        for (int row = 0; row < rows; row++)
        {
            if (eachHasItsOwn && _runs.TryGetValue(row, out var run))
                current = ClockZone.Agreed(run);
            zones[row] = current;
        }

        return zones;
    }

    [GeneratedRegex(@"\b(generated|created|printed|exported|updated|issued)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Printed();

    [GeneratedRegex(@"\b(times|local|(time)?zone|from)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AllTimes();
}
