using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Fsw.BundleAgent.Feeds;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Reporting;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

/// <summary>fsw schedule: one algorithm's schedule for a plan.</summary>
internal sealed class ScheduleCommand
{
    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanOptions _options = new();
    private readonly Algorithms _algorithms = new();
    private readonly Option<string> _algorithm = new Option<string>("--algorithm")
    {
        Description = "The scheduler",
        DefaultValueFactory = _ => Algorithms.Onboard,
    }.AcceptOnlyFromAmong(Algorithms.Names);
    private readonly Option<Form?> _form = CommandLine.Choice<Form>(
        "--to",
        "Print the links as a table (csv), or their times with data as a bundle agent's contacts [default: json]"
    );
    private readonly Option<bool> _noNames = new("--no-names")
    {
        Description = "Leave the nodes' names out of the JSON, which is then as a daemon gives it",
    };
    private readonly Option<double?> _reverseMbps = CommandLine.Number(
        "--reverse-mbps",
        "For an agent, the rate of the contacts back for reports, or 0 for none "
            + "[default: the plan's own for that way, or a hundredth of the link's]",
        least: 0,
        most: ReverseContacts.MaxMbps
    );

    private readonly Option<string> _report = new("--report")
    {
        Description = "Also draw the passes, the chosen links and each station's sky, as a page (HTML)",
        HelpName = "file",
    };

    private enum Form
    {
        Json,
        Csv,
        Ion,
        Hdtn,
    }

    private IEnumerable<Symbol> Inputs =>
        [
            _plan,
            .. _options.All,
            _algorithm,
            _form,
            _noNames,
            _reverseMbps,
            _report,
            .. _algorithms.All,
            _algorithms.WarmStart,
        ];

    public static Command Create()
    {
        var schedule = new ScheduleCommand();
        var command = CommandLine.Command(
            "schedule",
            "Schedule a contact plan, and print the schedule as JSON.",
            "fsw schedule plan.txt --network network.toml",
            schedule.Inputs
        );
        return command.Doing(schedule.Run);
    }

    private static AgentFormat? AgentOf(Form form) =>
        form switch
        {
            Form.Ion => AgentFormat.Ion,
            Form.Hdtn => AgentFormat.Hdtn,
            _ => null,
        };

    private static void PrintJson(Outcome outcome, Score score, NodeNames names)
    {
        using var json = new MemoryStream();
        ScheduleJson.WriteScored(json, outcome.Schedule, score, outcome.WriteDetails);
        JsonOutput.Print(names, json.ToArray());
    }

    private void Run(ParseResult given)
    {
        var clock = Stopwatch.StartNew();
        string algorithm = given.GetRequiredValue(_algorithm);
        _algorithms.CheckOptions(given, algorithm);
        double? reverseMbps = given.GetValue(_reverseMbps);
        var form = given.GetValue(_form) ?? Form.Json;
        if (reverseMbps is not null && AgentOf(form) is null)
            throw new UsageException("--reverse-mbps needs --to ion or --to hdtn");

        var contacts = _options.Read(given, given.GetRequiredValue(_plan));
        var plan = _options.Build(given, contacts);
        var outcome = _algorithms.Run(given, algorithm, contacts, plan, clock);
        var score = new Score(outcome.Schedule);
        foreach (var shortfall in score.Shortfalls)
            Messages.Note($"{shortfall}");
        foreach (string shortfall in BeaconShortfalls.Of(outcome.Schedule))
            Messages.Note(shortfall);

        var names = _options.Names(given, contacts);
        if (given.GetValue(_report) is { } reportPath)
        {
            string page = ScheduleReport.Of(Path.GetFileName(contacts.Path), outcome.Schedule, score, names.ById);
            OutputFile.Write(reportPath, Encoding.UTF8.GetBytes(page));
        }

        if (AgentOf(form) is { } agent)
        {
            ConvertCommand.Print(ScheduledContacts.ForAgent(outcome.Schedule, contacts, reverseMbps), agent);
            return;
        }

        if (form == Form.Csv)
            Console.Out.Write(ScheduleCsv.Of(outcome.Schedule, names));
        else
            PrintJson(outcome, score, given.GetValue(_noNames) ? NodeNames.None : names);
    }
}
