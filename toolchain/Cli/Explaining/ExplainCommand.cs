using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Explaining;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.UserInput;

namespace Fsw.Cli.Explaining;

/// <summary>fsw explain: why a node, a window or a burst has no link.</summary>
internal sealed class ExplainCommand
{
    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanOptions _options = PlanOptions.ForQuestions();
    private readonly QuestionOptions _question;
    private readonly FormatOption _format = new();
    private readonly Option<string> _schedule = new("--schedule")
    {
        Description = "The schedule to explain (JSON), in place of the one that the plan gives",
        HelpName = "file",
    };
    private readonly Option<bool> _quick = new("--quick")
    {
        Description = "Give the cost of a pin only with all other links as they are, and do not schedule again",
    };
    private readonly Option<bool> _all = new("--all") { Description = "List every link and cause, however many" };
    private readonly Option<bool> _asJson = JsonOutput.Option();

    private ExplainCommand()
    {
        _question = new(_options.AskedNode);
        _plan.Description = "A contact plan, in one file or several, or a packed plan, which needs no --network";
    }

    private IEnumerable<Symbol> Inputs =>
        [_plan, .. _question.All, _schedule, _quick, _all, _asJson, .. _options.All, _format.Option];

    public static Command Create()
    {
        var explain = new ExplainCommand();
        var command = CommandLine.Command(
            "explain",
            "Say why a node, a window or a burst has no link, and what it would cost to force one. "
                + "With no question, list every node and burst that got nothing.",
            "fsw explain plan.csv --network network.toml --from Imager --to Hilltop --at 2027-03-20T06:05:00Z",
            explain.Inputs
        );
        return command.Doing(explain.Run);
    }

    /// <summary>A pipe can be read only once, so it is taken for a contact plan.</summary>
    private static bool IsPacked(string path)
    {
        if (!File.Exists(path))
            return false;

        using var file = File.OpenRead(path);
        return file.CanSeek && PackedFile.IsPacked(file);
    }

    private void Run(ParseResult given)
    {
        _question.Check(given);
        string[] paths = given.GetRequiredValue(_plan);
        var subject = paths is [var only] && IsPacked(only) ? ReadPacked(given, only) : ReadInputs(given, paths);

        var schedule = given.GetValue(_schedule) is { } path
            ? ReadSchedule(subject.Plan, path)
            : subject.Solve(subject.Plan);
        var explainer = new Explainer(schedule, subject.Names, subject.Network, subject.Contacts);
        var explanations = _question.Ask(given, explainer, subject.Names);
        var answers = new Answers(explainer, explanations, given.GetValue(_quick) ? null : subject.Solve);
        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(subject.Names, answers.WriteJson);
        else
            Console.Out.Write(answers.ToText(given.GetValue(_all)));
    }

    private static Schedule ReadSchedule(Plan plan, string path)
    {
        var index = new PlanIndex(plan);
        return InputFile.Named(path, () =>
            new Schedule(index, ScheduleReader.Read(path, Messages.Legend, Messages.Note))
        );
    }

    private Subject ReadPacked(ParseResult given, string path)
    {
        var others = _options
            .All.OfType<Option>()
            .Append(_format.Option)
            .Where(option => option.Name is not ("--network" or "--node"));
        if (others.FirstOrDefault(option => given.GetResult(option) is { Implicit: false }) is { } unused)
            throw new UsageException($"{unused.Name} is for a contact plan, and {path} is packed already");

        var plan = PackedFile.Read(path).Index.Plan;
        var network = _options.NetworkIfGiven(given);
        var names = network?.NodeNames ?? NodeNames.None;
        Messages.Legend = new(names, plan.Epoch);
        return new(plan, names, network, Contacts: null, changed => Solving.WithProgress(new(changed), "Scheduling"));
    }

    private Subject ReadInputs(ParseResult given, string[] paths)
    {
        var network = _options.NetworkIfGiven(given)
            ?? throw new UsageException($"{paths[0]} is not a packed plan, so it needs --network");
        var contacts = _options.Read(given, paths);
        var plan = _options.Build(given, contacts);
        return new(plan, _options.Names(given, contacts), network, contacts, Solve);

        // Only the pins are taken over, so that this is just what fsw schedule makes of the file with them added.
        Schedule Solve(Plan changed)
        {
            var pinned = plan with { Pins = changed.Pins };
            var packed = PackedFile.Pack(PlanFormat.ForFormat(pinned, _format.For(given, pinned)));
            var searched = Solving.WithProgress(packed.Index, "Scheduling");
            return _format.BetterThan(given, searched) ?? searched;
        }
    }

    /// <summary>A plan, what is known around it, and how to schedule it, as it is or with more pins.</summary>
    private sealed record Subject(
        Plan Plan,
        NodeNames Names,
        Network? Network,
        ContactPlan? Contacts,
        Func<Plan, Schedule> Solve
    );
}
