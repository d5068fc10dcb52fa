using System.CommandLine;

namespace Fsw.Cli.Inputs;

internal static class InputCommands
{
    public static Command[] All() =>
        [
            ScenarioCommand.Create(),
            WindowsCommand.Create(),
            NetworkCommand.Create(),
            ConvertCommand.Create(),
            PackCommand.Create(),
            InspectCommand.Create(),
        ];
}
