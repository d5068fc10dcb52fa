using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Views;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>The options from which every command builds its plan, so that the same ones give the same plan.</summary>
internal sealed class PlanOptions
{
    private readonly Option<string> _network = new("--network")
    {
        Description = "The nodes, their terminals and the constraints (TOML)",
        Required = true,
        HelpName = "file",
    };
    private readonly Option<string> _ephemerides = new("--ephemerides")
    {
        Description = "Where each node is (TOML), in place of any orbits in the network file",
        HelpName = "file",
    };
    private readonly AfterOptions _after = new();
    private readonly PlanTimeOption _until = new("--until", "Use the plan only up to this time", 1, int.MaxValue);
    private readonly Option<SearchTime?> _search = CommandLine.Choice<SearchTime>(
        "--search",
        "Which search time to allow, in place of the network file's"
    );
    private readonly Option<long?> _budget = CommandLine.Number<long>(
        "--budget-steps",
        "The search's work budget, in place of the network file's",
        0,
        PlanLimits.BudgetSteps
    );
    private readonly Option<ulong?> _seed = CommandLine.Number(
        "--seed",
        "The search's seed, in place of the network file's",
        0UL,
        ulong.MaxValue
    );
    private readonly PlanFileOptions _file = new();
    private Network? _read;

    /// <summary>For a command that also takes a packed plan, and whose --node may name a node to ask about.</summary>
    public static PlanOptions ForQuestions()
    {
        var options = new PlanOptions();
        options._network.Required = false;
        options._file.LetNodeBeAsked();
        return options;
    }

    /// <summary>One plan, in any number of files.</summary>
    /// <param name="laterArguments">How many of the command's arguments follow them.</param>
    public static Argument<string[]> PlanFilesArgument(int laterArguments = 0) =>
        new("plan")
        {
            Description =
                "A contact plan: ION's commands, HDTN's JSON, a table, an .xlsx workbook, or a report of STK or GMAT. "
                + "Several files make one plan",
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result =>
            {
                result.OnlyTake(Math.Max(1, result.Tokens.Count - laterArguments));
                string[] paths = [.. result.Tokens.Select(token => token.Value)];

                // The parser hands any word that it does not know to an argument that has room.
                if (paths.Length > 1 && Array.Find(paths, path => path.StartsWith('-')) is { } unknown)
                    result.AddError($"Unrecognized command or argument '{unknown}'.");
                return paths;
            },
        };

    public IEnumerable<Symbol> All =>
        [_network, _ephemerides, .. _after.All, _until.Option, _search, _budget, _seed, .. _file.All];

    public string? AskedNode(ParseResult given) => _file.AskedNode(given);

    public Network? NetworkIfGiven(ParseResult given) => given.GetValue(_network) is null ? null : Network(given);

    public ContactPlan Read(ParseResult given, params string[] planPaths)
    {
        var network = Network(given);
        var read = _file.Read(given, planPaths, network.Names);
        var contacts = ContactDirections.ByRoles(read, network);
        PlanFileOptions.Tell(contacts.Notes.Skip(read.Notes.Count));
        Messages.Legend = new(Names(given, contacts), contacts.Epoch);
        return _until.Seconds(given, contacts.Epoch) is { } untilS ? contacts.Until((int)untilS) : contacts;
    }

    public Plan Build(ParseResult given, params string[] planPaths) => Build(given, Read(given, planPaths));

    /// <summary>The network file's, and any others by which the contact plan calls its nodes.</summary>
    public NodeNames Names(ParseResult given, ContactPlan contacts) => Network(given).NodeNames.With(contacts);

    public Plan Build(ParseResult given, ContactPlan contacts)
    {
        using var bar = ProgressBar.Start("Building the plan");
        var network = Network(given);
        var searched = network with { Search = given.GetValue(_search) ?? network.Search };
        var ephemerides = ReadEphemerides(given);
        var inputs = new PlanInputs(contacts, searched, ephemerides) { Note = note => PlanFileOptions.Tell([note]) };
        var plan = _after.AddTo(inputs, given).Build();
        Messages.Legend = Messages.Legend with { Epoch = plan.Epoch };
        PlanFileOptions.Tell(PlanCaveats.Of(plan, contacts, network));
        PlanFileOptions.Tell(GimbalCaveats.Of(plan));
        return plan with
        {
            BudgetSteps = given.GetValue(_budget) ?? plan.BudgetSteps,
            Seed = given.GetValue(_seed) ?? plan.Seed,
        };
    }

    private EphemerisFile? ReadEphemerides(ParseResult given)
    {
        string? path = given.GetValue(_ephemerides);
        if (path is null)
            return null;
        return EphemerisFile.Read(path, Messages.Legend.Names);
    }

    private Network Network(ParseResult given)
    {
        // The file may be a pipe, which can be read only once.
        _read ??= ProgressBar.While("Reading", () => NetworkReader.Read(given.GetRequiredValue(_network)));
        return _read;
    }
}
