using Fsw.Ground;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;

namespace Fsw.OperatorConsole.Views;

/// <summary>All the events or commands that are kept, the oldest first, for a spreadsheet.</summary>
internal static class LogCsv
{
    public static string Events(Fleet fleet, FleetSnapshot snapshot)
    {
        var lines =
            from raised in snapshot.Events
            let row = EventRow.Of(raised, fleet, snapshot.Plan)
            select Line($"{raised.Time}", $"{raised.Node}", row.Node, row.Severity, raised.Name, row.Text, row.Advice);
        return Line("time", "node", "name", "severity", "event", "text", "what_to_do") + string.Concat(lines);
    }

    public static string Commands(Fleet fleet, FleetSnapshot snapshot)
    {
        var lines =
            from command in snapshot.Commands
            let row = CommandRow.Of(command, fleet)
            select Line($"{command.SentAt}", $"{command.Node}", row.Node, row.Text, row.Outcome, row.Cause);
        return Line("time", "node", "name", "command", "outcome", "cause") + string.Concat(lines);
    }

    private static string Line(params string[] cells) => string.Join(',', cells.Select(CsvCell.Text)) + "\r\n";
}
