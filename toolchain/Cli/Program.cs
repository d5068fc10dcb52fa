using System.CommandLine;
using Fsw.Cli;
using Fsw.Cli.Analysis;
using Fsw.Cli.Bundles;
using Fsw.Cli.Commanding;
using Fsw.Cli.Explaining;
using Fsw.Cli.Inputs;
using Fsw.Cli.Looking;
using Fsw.UserInput;

Command[] commands =
[
    .. InputCommands.All(),
    LookCommand.Create(),
    .. AnalysisCommands.All(),
    ExplainCommand.Create(),
    DiffCommand.Create(),
    .. LinkCommands.All(),
    .. BundleCommands.All(),
];
var root = new RootCommand("The ground tool for optical relays that fly fswd.");
foreach (var command in commands)
    root.Add(command);

return CommandLine.Run("fsw", root, args, Messages.Explain);

// ASP.NET Core, which the console uses, makes this class public unless it is declared.
internal sealed partial class Program;
