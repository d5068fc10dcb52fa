using System.CommandLine;
using Fsw.Cli;
using Fsw.UserInput;

var root = new RootCommand("The ground tool for optical relays that fly fswd.")
{
    ScenarioCommand.Create(),
    PackCommand.Create(),
    ScheduleCommand.Create(),
    ScoreCommand.Create(),
    KeyCommand.Create(),
    UplinkCommand.Create(),
    StatusCommand.Create(),
    SendCommand.Create(),
    DownloadCommand.Create(),
};
return CommandLine.Run("fsw", root, args);
