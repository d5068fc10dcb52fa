using System.CommandLine;
using Fsw.Daemon;
using Fsw.UserInput;

var root = new RootCommand("The flight daemon of an optical relay.") { RunCommand.Create(), ScheduleCommand.Create() };
return CommandLine.Run("fswd", root, args);
