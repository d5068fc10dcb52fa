using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Matching;
using Fsw.Solvers.Milp;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

/// <summary>A schedule, with what its algorithm has to say about it.</summary>
internal sealed record Outcome(Schedule Schedule, GraphSize? Graph = null, MilpResult? Milp = null)
{
    /// <summary>Writes nothing for the onboard scheduler, whose output must be the daemon's.</summary>
    public void WriteDetails(Utf8JsonWriter json)
    {
        if (Graph is not { } graph)
            return;
        json.WriteNumber("slotS", graph.SlotS);
        json.WriteNumber("edgesBefore", graph.EdgesBefore);
        json.WriteNumber("edgesAfter", graph.EdgesAfter);
        if (Milp is null)
            return;
        json.WriteNumber("incumbentTbit", Math.Round(Milp.IncumbentTbit, 6));
        json.WriteNumber("boundTbit", Math.Round(Milp.BoundTbit, 6));
        json.WriteNumber("gapPercent", Math.Round(Milp.GapPercent, 4));
    }
}

/// <summary>The schedulers by name, with the options that tune them.</summary>
internal sealed class Algorithms
{
    public const string Onboard = "onboard";
    public const string Milp = "milp";

    public static readonly string[] Names = [Onboard, Milp, "greedy", "greedy-zrk", "fcp"];

    private readonly Option<int> _slotS = CommandLine.Number(
        "--slot-s",
        "The length of a slot, for the paper's algorithms",
        1,
        86400,
        TimeExtendedGraph.DefaultSlotS
    );
    private readonly Option<double> _limitS = CommandLine.Number(
        "--time-limit-s",
        "How long milp may take for a plan",
        1,
        1e6,
        60.0
    );
    private readonly Option<double?> _fairness = CommandLine.Number(
        "--fairness",
        "The paper's epsilon, in place of the network file's",
        0.0,
        1.0
    );

    public Option<string> WarmStart { get; } =
        new("--warm-start") { Description = "A schedule (JSON) for milp to start from", HelpName = "file" };

    public IEnumerable<Symbol> All => [_slotS, _limitS, _fairness];

    /// <exception cref="UsageException">An option is given that none of the algorithms would heed.</exception>
    public void CheckOptions(ParseResult given, params string[] names)
    {
        foreach (var option in (Option[])[_limitS, WarmStart])
        {
            if (IsGiven(given, option) && !names.Contains(Milp))
                throw new UsageException($"{option.Name} is only for the milp algorithm");
        }

        if (IsGiven(given, _slotS) && names.All(name => name == Onboard))
            throw new UsageException($"{_slotS.Name} is not for the onboard algorithm, which has no slots");
    }

    /// <param name="clock">Has run since the time limit began.</param>
    public Outcome Run(ParseResult given, string name, ContactPlan contacts, Plan plan, Stopwatch clock)
    {
        plan = plan with { Fairness = given.GetValue(_fairness) ?? plan.Fairness };
        if (name == Onboard)
            return new(Solving.WithProgress(PackedFile.Pack(plan).Index, "Scheduling"));
        var graph = new TimeExtendedGraph(new(plan), given.GetValue(_slotS));
        var size = graph.SizeAgainst(contacts.Contacts);
        Console.Error.WriteLine($"fsw: {size}");
        switch (name)
        {
            case "greedy":
                return new(MatchingScheduler.Greedy(graph), size);
            case "greedy-zrk":
                return new(MatchingScheduler.GreedyZrk(graph), size);
            case "fcp":
                return new(MatchingScheduler.Fcp(graph), size);
        }

        var warmStart = given.GetValue(WarmStart) is { } path
            ? InputFile.Named(path, () => new Schedule(graph.Index, ScheduleReader.Read(path)))
            : null;

        // The rest is for the solver to wind up and for writing the schedule.
        double limitS = given.GetValue(_limitS),
            searchS = limitS - Math.Min(3, 0.1 * limitS);
        var result = MilpRun.Solve(graph, TimeSpan.FromSeconds(searchS) - clock.Elapsed, warmStart);
        return new(result.Schedule, size, result);
    }

    private static bool IsGiven(ParseResult given, Option option) => given.GetResult(option) is { Implicit: false };
}
