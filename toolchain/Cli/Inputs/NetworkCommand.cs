using System.CommandLine;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class NetworkCommand
{
    private readonly Argument<string> _plan = PlanOptions.PlanArgument();
    private readonly PlanFileOptions _file = new();
    private readonly Option<string> _sources = IdsOption("--sources");
    private readonly Option<string> _relays = IdsOption("--relays");
    private readonly Option<string> _ground = IdsOption("--ground");
    private readonly Option<PlanModel?> _model = CommandLine.Choice<PlanModel>(
        "--model",
        "traffic has finite data, deadlines, each contact's own rate and chains of relays [default: paper]"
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
        new(name) { Description = "The nodes in this role, such as 1-4,9 [default: a guess]", HelpName = "ids" };

    private static IEnumerable<(IdRange, NodeRole)> NodesIn(ParseResult given, Option<string> option, NodeRole role)
    {
        string[] texts = given.GetValue(option)?.Split(',') ?? [];
        foreach (string text in texts)
        {
            if (IdRange.Parse(text) is not { } ids)
                throw new UsageException($"{option.Name} has \"{text}\", expected {IdRange.Expected}");
            yield return (ids, role);
        }
    }

    private void Run(ParseResult given)
    {
        (IdRange, NodeRole)[] givenRoles =
        [
            .. NodesIn(given, _sources, NodeRole.Source),
            .. NodesIn(given, _relays, NodeRole.Relay),
            .. NodesIn(given, _ground, NodeRole.Ground),
        ];
        var plan = _file.Read(given, given.GetRequiredValue(_plan));
        Console.Out.Write(NetworkDraft.Write(plan, givenRoles, given.GetValue(_model) ?? PlanModel.Paper));
    }
}
