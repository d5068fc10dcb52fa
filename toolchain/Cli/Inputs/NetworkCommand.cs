using System.CommandLine;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class NetworkCommand
{
    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanFileOptions _file = new();
    private readonly Option<string> _sources = IdsOption("--sources");
    private readonly Option<string> _relays = IdsOption("--relays");
    private readonly Option<string> _ground = IdsOption("--ground");
    private readonly Option<PlanModel?> _model = CommandLine.Choice<PlanModel>(
        "--model",
        "traffic has finite data, deadlines, each contact's own rate and chains of relays "
            + "[default: paper, unless the plan needs a chain]"
    );

    public static Command Create()
    {
        var network = new NetworkCommand();
        var command = CommandLine.Command(
            "network",
            "Draft a network file from a contact plan, for you to edit.",
            "fsw network windows.csv --ground 9001-9003 > network.toml",
            [network._plan, network._sources, network._relays, network._ground, network._model, .. network._file.All]
        );
        return command.Doing(network.Run);
    }

    private static Option<string> IdsOption(string name) =>
        new(name)
        {
            Description = "The nodes in this role, such as 1-4,9 or Hilltop,Island [default: a guess]",
            HelpName = "nodes",
        };

    private static IdRange Find(string text, Option option, NodeNames names)
    {
        if (names.Find(text) is { } id and > 0)
            return new(id, id);
        if (IdRange.Parse(text) is { } ids)
            return ids;
        string hint = names.All.Count == 0 ? $", expected {IdRange.Expected}" : $"; {names.Hint(text)}";
        throw new UsageException($"{option.Name} has {Spelling.Quote(text)}{hint}");
    }

    private void Run(ParseResult given)
    {
        var plan = _file.Read(given, given.GetRequiredValue(_plan));
        var names = new NodeNames(plan.Names.Select(node => (node.Value, node.Key)));
        (IdRange, NodeRole)[] givenRoles =
        [
            .. NodesIn(_sources, NodeRole.Source),
            .. NodesIn(_relays, NodeRole.Relay),
            .. NodesIn(_ground, NodeRole.Ground),
        ];
        var (text, notes) = NetworkDraft.WriteWithNotes(plan, givenRoles, given.GetValue(_model));
        PlanFileOptions.Tell(notes);
        Console.Out.Write(text);

        IEnumerable<(IdRange, NodeRole)> NodesIn(Option<string> option, NodeRole role) =>
            given.GetValue(option)?.Split(',').Select(text => (Find(text, option, names), role)) ?? [];
    }
}
