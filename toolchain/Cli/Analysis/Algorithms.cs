using System.CommandLine;
using System.Diagnostics;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Earliest;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Matching;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

/// <summary>The schedulers by name, with the options that tune them.</summary>
internal sealed class Algorithms
{
    public const string Onboard = "onboard";
    public const string Milp = "milp";

    private const string Earliest = "earliest";
    private const string Greedy = "greedy";
    private const string GreedyZrk = "greedy-zrk";
    private const string Fcp = "fcp";

    private const int MaxSlotS = 86_400;
    private const double MaxTimeLimitS = 1e6;
    private const double DefaultTimeLimitS = 60;

    // This much of the time limit is kept for the solver to wind up, and for writing the schedule.
    private const double WindUpPart = 0.1;
    private const double MaxWindUpS = 3;

    private static readonly string[] WithSlots = [Milp, Greedy, GreedyZrk, Fcp];

    public static readonly string[] Names = [Onboard, .. WithSlots, Earliest];

    private readonly Option<int> _slotS = CommandLine.Number(
        "--slot-s",
        "The length of a slot, for the paper's algorithms",
        1,
        MaxSlotS,
        TimeExtendedGraph.DefaultSlotS
    );
    private readonly Option<double> _limitS = CommandLine.Number(
        "--time-limit-s",
        "How long milp may take for a plan",
        1,
        MaxTimeLimitS,
        DefaultTimeLimitS
    );
    private readonly Option<double?> _fairness = CommandLine.Number(
        "--fairness",
        "The paper's epsilon, in place of the network file's",
        0.0,
        1.0
    );
    private readonly FormatOption _format = new();

    public Option<string> WarmStart { get; } =
        new("--warm-start") { Description = "A schedule (JSON) for milp to start from", HelpName = "file" };

    public IEnumerable<Symbol> All => [_slotS, _limitS, _fairness, _format.Option];

    /// <summary>Those that are compared unless others are asked for.</summary>
    public static string[] UsualFor(PlanModel model) =>
        model == PlanModel.Paper ? [Onboard, .. WithSlots] : [Onboard, Earliest];

    /// <exception cref="InvalidDataException">One of the algorithms cannot schedule a plan of this model.</exception>
    public static void CheckModel(PlanModel model, params string[] names)
    {
        if (model == PlanModel.Paper || names.FirstOrDefault(WithSlots.Contains) is not { } name)
            return;
        throw new InvalidDataException(
            $"the {name} algorithm is only for the paper's model, and the network has model = \"traffic\"; "
                + $"use {Onboard} or {Earliest}"
        );
    }

    /// <exception cref="UsageException">An option is given that none of the algorithms would heed.</exception>
    public void CheckOptions(ParseResult given, params string[] names)
    {
        CheckIsOnlyFor(Milp, _limitS, given, names);
        CheckIsOnlyFor(Milp, WarmStart, given, names);
        CheckIsOnlyFor(Onboard, _format.Option, given, names);
        if (IsGiven(given, _slotS) && !names.Any(WithSlots.Contains))
            throw new UsageException($"{_slotS.Name} is not for the {names[0]} algorithm, which has no slots");
    }

    /// <param name="clock">Has run since the time limit began.</param>
    public Outcome Run(ParseResult given, string name, ContactPlan contacts, Plan plan, Stopwatch clock)
    {
        plan = plan with { Fairness = given.GetValue(_fairness) ?? plan.Fairness };
        using var bar = ProgressBar.Start($"Scheduling ({name})");
        if (name == Onboard)
            return RunOnboard(given, plan);
        if (name == Earliest)
            return new(EarliestScheduler.Solve(new(plan)));

        CheckModel(plan.Model, name);
        var graph = new TimeExtendedGraph(new(plan), given.GetValue(_slotS));
        var size = graph.SizeAgainst(contacts.Contacts);
        Console.Error.WriteLine($"fsw: {size}");
        return name switch
        {
            Greedy => new(MatchingScheduler.Greedy(graph), size),
            GreedyZrk => new(MatchingScheduler.GreedyZrk(graph), size),
            Fcp => new(MatchingScheduler.Fcp(graph), size),
            _ => RunMilp(given, graph, clock) with { Graph = size },
        };
    }

    private static bool IsGiven(ParseResult given, Option option) => given.GetResult(option) is { Implicit: false };

    private static void CheckIsOnlyFor(string algorithm, Option option, ParseResult given, string[] names)
    {
        if (IsGiven(given, option) && !names.Contains(algorithm))
            throw new UsageException($"{option.Name} is only for the {algorithm} algorithm");
    }

    private Outcome RunOnboard(ParseResult given, Plan plan)
    {
        int format = _format.For(given, plan);
        var packed = PackedFile.Pack(PlanFormat.ForFormat(plan, format));
        var schedule = Solving.WithProgress(packed.Index, "Scheduling");
        return new(_format.BetterThan(given, schedule) ?? schedule);
    }

    private Outcome RunMilp(ParseResult given, TimeExtendedGraph graph, Stopwatch clock)
    {
        Schedule? warmStart = null;
        if (given.GetValue(WarmStart) is { } path)
        {
            var links = ScheduleReader.Read(path, Messages.Legend, Messages.Note);
            warmStart = InputFile.Named(path, () => new Schedule(graph.Index, links));
        }

        double limitS = given.GetValue(_limitS);
        double searchS = limitS - Math.Min(MaxWindUpS, WindUpPart * limitS);
        var result = MilpRun.Solve(graph, TimeSpan.FromSeconds(searchS) - clock.Elapsed, warmStart);
        return new(result.Schedule, Milp: result);
    }
}
