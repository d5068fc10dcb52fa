using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Metrics;
using Fsw.Ground.Reporting;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal static class CompareCommand
{
    public static Command Create()
    {
        var planPaths = new Argument<string[]>("plan")
        {
            Description = "Contact plans, such as one for each size of network",
            Arity = ArgumentArity.OneOrMore,
        };
        var options = new PlanOptions();
        var algorithms = new Algorithms();
        var chosen = new Option<string>("--algorithms")
        {
            Description = "The schedulers to run",
            HelpName = "name,...",
            DefaultValueFactory = _ => string.Join(',', Algorithms.Names),
        };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The report to write (HTML)",
            HelpName = "file",
        };
        var asCsv = new Option<bool>("--csv") { Description = "Print CSV in place of the table" };
        var asJson = new Option<bool>("--json") { Description = "Print JSON in place of the table" };
        return CommandLine
            .Command(
                "compare",
                "Run the schedulers on each plan, and set them beside each other and the bound.",
                "fsw compare small.txt large.txt --network network.toml -o report.html",
                [planPaths, .. options.All, chosen, .. algorithms.All, output, asCsv, asJson]
            )
            .Doing(given =>
            {
                if (given.GetValue(asCsv) && given.GetValue(asJson))
                    throw new UsageException("--csv and --json do not go together; give one");
                string[] names =
                    [.. given.GetRequiredValue(chosen).Split(',', StringSplitOptions.TrimEntries).Distinct()],
                    paths = given.GetRequiredValue(planPaths);
                if (names.FirstOrDefault(name => !Algorithms.Names.Contains(name)) is { } unknown)
                {
                    throw new UsageException(
                        $"--algorithms has \"{unknown}\", expected some of {string.Join(", ", Algorithms.Names)}"
                    );
                }

                if (paths.FirstOrDefault(path => path.StartsWith('-') && !File.Exists(path)) is { } stray)
                    throw new UsageException($"unknown option \"{stray}\"");
                algorithms.CheckOptions(given, names);

                // A bad plan should be refused before the others have taken their minutes.
                var inputs = paths
                    .Select(path => options.Read(given, path))
                    .Select(contacts => (contacts, plan: options.Build(given, contacts)))
                    .ToArray();
                bool namesDiffer = paths.DistinctBy(Path.GetFileName).Count() == paths.Length;
                PlanTrials[] plans =
                [
                    .. inputs.Zip(paths, (input, path) =>
                        Try(
                            given,
                            algorithms,
                            names,
                            namesDiffer ? Path.GetFileName(path) : path,
                            input.contacts,
                            input.plan
                        )
                    ),
                ];
                Console.Write(
                    given.GetValue(asCsv) ? ComparisonText.Csv(plans)
                    : given.GetValue(asJson) ? ComparisonText.Json(plans)
                    : ComparisonText.Table(plans)
                );
                if (given.GetValue(output) is { } report)
                    OutputFile.Write(report, Encoding.UTF8.GetBytes(HtmlReport.Of(plans)));
            });
    }

    private static PlanTrials Try(
        ParseResult given,
        Algorithms algorithms,
        string[] names,
        string planName,
        ContactPlan contacts,
        Plan plan
    )
    {
        var index = new PlanIndex(plan);
        List<Trial> trials = [];
        var compared = new PlanTrials(
            planName,
            plan,
            FlowBound.DeliveredTbit(index),
            FlowBound.DirectTbit(index),
            trials
        )
        {
            NodeNames = contacts.Names,
        };
        foreach (string name in names)
        {
            Console.Error.WriteLine($"fsw: {name} on {planName}");
            var clock = Stopwatch.StartNew();
            var outcome = algorithms.Run(given, name, contacts, plan, clock);
            trials.Add(
                new(name, outcome.Schedule, clock.Elapsed.TotalSeconds) { GapPercent = outcome.Milp?.GapPercent }
            );
            if (outcome.Graph is { } graph)
                compared = compared with { Edges = (graph.EdgesBefore, graph.EdgesAfter) };
        }

        return compared;
    }
}
