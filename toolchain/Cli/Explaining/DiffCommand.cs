using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground.Diffs;
using Fsw.UserInput;

namespace Fsw.Cli.Explaining;

/// <summary>fsw diff: what changed between two schedules.</summary>
internal sealed class DiffCommand
{
    private readonly Argument<string> _before = new("before")
    {
        Description = "A schedule (JSON) from fsw schedule or fsw download, or a packed plan",
    };
    private readonly Argument<string> _after = new("after")
    {
        Description = "Another, which may be of another plan or network file",
    };
    private readonly NamesOption _names = new();
    private readonly Option<bool> _relative = new("--relative")
    {
        Description = "Compare seconds from each schedule's own start, and not dates",
    };
    private readonly Option<bool> _all = new("--all") { Description = "List every change, however many there are" };
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var diff = new DiffCommand();
        var command = CommandLine.Command(
            "diff",
            "Show what changed between two schedules, and what that gained and cost.",
            "fsw diff today.json what-if.json",
            [diff._before, diff._after, diff._names.Option, diff._relative, diff._all, diff._asJson]
        );
        return command.Doing(diff.Run);
    }

    private ScheduleFacts Read(ParseResult given, Argument<string> file)
    {
        string path = given.GetRequiredValue(file);
        return ScheduleFacts.Read(path, _names.Read(given), index =>
            Solving.WithProgress(index, Path.GetFileName(path))
        );
    }

    private void Run(ParseResult given)
    {
        var diff = new ScheduleDiff(Read(given, _before), Read(given, _after), given.GetValue(_relative));
        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(diff.WriteJson);
        else
            Console.Out.Write(diff.ToText(given.GetValue(_all)));
    }
}
