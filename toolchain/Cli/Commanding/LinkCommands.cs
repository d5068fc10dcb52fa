using System.CommandLine;

namespace Fsw.Cli.Commanding;

internal static class LinkCommands
{
    public static Command[] All() =>
        [
            KeyCommand.Create(),
            RekeyCommand.Create(),
            UplinkCommand.Create(),
            StatusCommand.Create(),
            ConsoleCommand.Create(),
            SendCommand.Create(),
            DownloadCommand.Create(),
            DictionaryCommand.Create(),
        ];
}
