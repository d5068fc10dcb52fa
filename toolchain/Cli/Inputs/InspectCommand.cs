using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Inspecting;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>fsw inspect: what is in the files that only programs write.</summary>
internal sealed class InspectCommand
{
    private readonly Argument<string> _file = new("file")
    {
        Description = "A packed plan, an update, a daemon's state folder or a plan in it, or a bundle store's folder",
    };
    private readonly NamesOption _names = new();
    private readonly Option<string> _base = new("--base")
    {
        Description = "The plan that an update applies to, to list the plan that it gives",
        HelpName = "packed",
    };
    private readonly Option<Instant?> _at = CommandLine.Time(
        "--at",
        "The time for which to say which of a folder's plans is in force [default: now]"
    );
    private readonly Option<bool> _noSearch = new("--no-search")
    {
        Description = "Leave out the links of a plan in format 1, which take a search to find",
    };
    private readonly Option<bool> _asJson = JsonOutput.Option();

    private IEnumerable<Symbol> Inputs => [_file, _names.Option, _base, _at, _noSearch, _asJson];

    public static Command Create()
    {
        var inspect = new InspectCommand();
        var command = CommandLine.Command(
            "inspect",
            "List a packed plan, an update or a daemon's state folder. It is safe while the daemon runs.",
            "fsw inspect day1.plan --network network.toml",
            inspect.Inputs
        );
        return command.Doing(inspect.Run);
    }

    private void Run(ParseResult given)
    {
        var names = _names.Read(given);
        var inspection = new Inspection(given.GetValue(_at) ?? Instant.From(DateTimeOffset.UtcNow))
        {
            BasePath = given.GetValue(_base),
            Search = given.GetValue(_noSearch) ? null : index => Solving.WithProgress(index, "Scheduling"),
            Note = Messages.Note,
        };
        byte[] json = inspection.JsonOf(given.GetRequiredValue(_file));
        if (given.GetValue(_asJson))
            JsonOutput.Print(names, json);
        else
            Console.Out.Write(ListingText.Of(JsonNames.AddedTo(json, names)));
    }
}
