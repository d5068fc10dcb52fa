using System.CommandLine;

namespace Fsw.Cli.Analysis;

internal static class AnalysisCommands
{
    public static Command[] All() =>
        [ScheduleCommand.Create(), ScoreCommand.Create(), BoundCommand.Create(), CompareCommand.Create()];
}
