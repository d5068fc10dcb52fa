using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Windows;
using Fsw.UserInput;

namespace Fsw.Cli.Looking;

internal sealed class LookCommand
{
    private const int MaxNotes = 10;

    private readonly Argument<string> _network = new("NETWORK")
    {
        Description = "The network file, with a site or an orbit for both nodes",
    };
    private readonly Option<string> _from = NodeOption("--from", "The node that looks, by its number or name");
    private readonly Option<string> _to = NodeOption("--to", "The node that it looks at");
    private readonly Option<string[]> _at = new("--at")
    {
        Description = "One or more times in UTC, to the microsecond",
        HelpName = "time",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<bool> _json = JsonOutput.Option();

    public static Command Create()
    {
        var look = new LookCommand();
        var command = CommandLine.Command(
            "look",
            "Print where one node must point to reach another: azimuth, elevation, range and point-ahead.",
            "fsw look network.toml --from 9001 --to 2001 --at 2025-10-04T09:46:59.3Z",
            [look._network, look._from, look._to, look._at, look._json]
        );
        return command.Doing(look.Run);
    }

    private static Option<string> NodeOption(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "node",
            Required = true,
        };

    private static long PlacedNode(ParseResult given, Option<string> option, Network network)
    {
        string text = given.GetRequiredValue(option);
        long node = NodeCalled(text, network) ?? throw Unknown(option, text, network);
        if (network.Sky?.OrbitOf(node) is not null)
            return node;
        throw new InvalidDataException($"{network.Path}: node {node} has no site and no orbit, expected one of them");
    }

    private static long? NodeCalled(string text, Network network)
    {
        if (IdRange.Parse(text) is { } ids && ids.First == ids.Last && network.FindNode(ids.First) is not null)
            return ids.First;
        return network.NodeNames.IdNamed(text);
    }

    private static InvalidDataException Unknown(Option<string> option, string text, Network network)
    {
        string hint = network.NodeNames.All.Count > 0 ? $"; {network.NodeNames.Hint(text)}" : "";
        return new($"{option.Name} is {Spelling.Quote(text)}, and {network.Path} has no such node{hint}");
    }

    /// <summary>Each time is checked alone, since an orbit need not cover what lies between two of them.</summary>
    private static void TellNotes(NetworkSky sky, long[] nodes, LookTime[] times)
    {
        string[] notes = [.. times.SelectMany(time => sky.Check(nodes, time.Moment, time.Moment)).Distinct()];
        PlanFileOptions.Tell(notes.Take(MaxNotes));
        if (notes.Length > MaxNotes)
            PlanFileOptions.Tell([$"and {notes.Length - MaxNotes} more notes; ask for fewer times to see them"]);
    }

    private void Run(ParseResult given)
    {
        LookTime[] times = [.. given.GetRequiredValue(_at).Select(text => LookTime.Parse(text, _at.Name))];
        var network = NetworkReader.Read(given.GetRequiredValue(_network));
        var names = network.NodeNames;
        Messages.Legend = new(names, Epoch: null);
        long from = PlacedNode(given, _from, network);
        long to = PlacedNode(given, _to, network);
        if (from == to)
            throw new UsageException($"{_from.Name} and {_to.Name} are both node {from}, expected two nodes");

        var sky = network.Sky!;
        TellNotes(sky, [from, to], times);
        Look[] looks = [.. times.Select(time => Look.Of(sky, from, to, time))];
        if (given.GetValue(_json))
            LookDisplay.PrintJson(looks, from, to, names);
        else
            LookDisplay.PrintTable(looks, from, to, names, isFromSite: sky.OrbitOf(from) is Site);
    }
}
