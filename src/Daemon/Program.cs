using System.CommandLine;
using Fsw.Daemon;
using Fsw.UserInput;

return CommandLine.Run(
    "fswd",
    new RootCommand("The flight daemon of an optical relay.") { RunCommand.Create(), ScheduleCommand.Create() },
    args
);
