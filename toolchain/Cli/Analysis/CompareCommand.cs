using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Metrics;
using Fsw.Ground.Reporting;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal sealed class CompareCommand
{
    private readonly Argument<string[]> _plans = new("plan")
    {
        Description = "Contact plans, such as one for each size of network",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly PlanOptions _options = new();
    private readonly Algorithms _algorithms = new();
    private readonly Option<string> _chosen = new("--algorithms")
    {
        Description =
            $"The schedulers to run [default: {Usual(PlanModel.Paper)}, or for traffic {Usual(PlanModel.Traffic)}]",
        HelpName = "name,...",
    };
    private readonly Option<int> _detail = BoundCommand.DetailOption();
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The report to write (HTML)",
        HelpName = "file",
    };
    private readonly Option<bool> _asCsv = new("--csv") { Description = "Print CSV in place of the table" };
    private readonly Option<bool> _asJson = new("--json") { Description = "Print JSON in place of the table" };

    private IEnumerable<Symbol> Inputs =>
        [_plans, .. _options.All, _chosen, .. _algorithms.All, _detail, _output, _asCsv, _asJson];

    public static Command Create()
    {
        var compare = new CompareCommand();
        var command = CommandLine.Command(
            "compare",
            "Run the schedulers on each plan, and set them beside each other and the bound.",
            "fsw compare small.txt large.txt --network network.toml -o report.html",
            compare.Inputs
        );
        return command.Doing(compare.Run);
    }

    private static string Usual(PlanModel model) => string.Join(',', Algorithms.UsualFor(model));

    private void Run(ParseResult given)
    {
        if (given.GetValue(_asCsv) && given.GetValue(_asJson))
            throw new UsageException("--csv and --json do not go together; give one");
        string[]? chosen = ChosenAlgorithms(given);
        string[] paths = PlanPaths(given);
        _algorithms.CheckOptions(given, chosen ?? Algorithms.Names);

        // A bad plan should be refused before the others have taken their minutes. They share one network file.
        var plans = ReadPlans(given, paths);
        var model = plans[0].Plan.Model;
        string[] algorithms = chosen ?? Algorithms.UsualFor(model);
        Algorithms.CheckModel(model, algorithms);
        _algorithms.CheckOptions(given, algorithms);
        PlanTrials[] compared = [.. plans.Select(plan => Compare(given, algorithms, plan))];
        Console.Write(TextOf(given, compared));
        if (given.GetValue(_output) is { } reportPath)
            OutputFile.Write(reportPath, Encoding.UTF8.GetBytes(HtmlReport.Of(compared)));
    }

    private string[]? ChosenAlgorithms(ParseResult given)
    {
        if (given.GetValue(_chosen) is not { } list)
            return null;

        string[] names = list.Split(',', StringSplitOptions.TrimEntries);
        string? unknown = names.FirstOrDefault(name => !Algorithms.Names.Contains(name));
        if (unknown is not null)
        {
            string known = string.Join(", ", Algorithms.Names);
            throw new UsageException($"--algorithms has \"{unknown}\", expected some of {known}");
        }

        return [.. names.Distinct()];
    }

    private string[] PlanPaths(ParseResult given)
    {
        // The parser takes any word that it does not know for one more plan.
        string[] paths = given.GetRequiredValue(_plans);
        string? stray = paths.FirstOrDefault(path => path.StartsWith('-') && !File.Exists(path));
        if (stray is not null)
            throw new UsageException($"unknown option \"{stray}\"");
        return paths;
    }

    private List<NamedPlan> ReadPlans(ParseResult given, string[] paths)
    {
        bool fileNamesDiffer = paths.DistinctBy(Path.GetFileName).Count() == paths.Length;
        List<NamedPlan> plans = [];
        foreach (string path in paths)
        {
            string name = fileNamesDiffer ? Path.GetFileName(path) : path;
            var contacts = _options.Read(given, path);
            var plan = _options.Build(given, contacts);
            plans.Add(new(name, contacts, plan));
        }

        return plans;
    }

    private PlanTrials Compare(ParseResult given, string[] algorithms, NamedPlan input)
    {
        Messages.Legend = new(_options.Names(given, input.Contacts), input.Plan.Epoch);
        var bounds = BoundCommand.Solve(input.Plan, given.GetValue(_detail));

        List<Trial> trials = [];
        (long Before, long After)? edges = null;
        foreach (string algorithm in algorithms)
        {
            Console.Error.WriteLine($"fsw: {algorithm} on {input.Name}");
            var clock = Stopwatch.StartNew();
            var outcome = _algorithms.Run(given, algorithm, input.Contacts, input.Plan, clock);
            double runTimeS = clock.Elapsed.TotalSeconds;
            trials.Add(new(algorithm, outcome.Schedule, runTimeS) { GapPercent = outcome.Milp?.GapPercent });
            if (outcome.Graph is { } graph)
                edges = (graph.EdgesBefore, graph.EdgesAfter);
        }

        return new(input.Name, input.Plan, bounds.BoundTbit, bounds.DirectTbit, trials)
        {
            TightBoundTbit = bounds.TightBoundTbit,
            NodeNames = Messages.Legend.Names.ById,
            Edges = edges,
        };
    }

    private string TextOf(ParseResult given, PlanTrials[] compared)
    {
        if (given.GetValue(_asCsv))
            return ComparisonText.Csv(compared);
        if (given.GetValue(_asJson))
        {
            byte[] json = Encoding.UTF8.GetBytes(ComparisonText.Json(compared));
            return Encoding.UTF8.GetString(JsonNames.AddedTo(json, Messages.Legend.Names));
        }

        return ComparisonText.Table(compared);
    }

    private sealed record NamedPlan(string Name, ContactPlan Contacts, Plan Plan);
}
