using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class ConstellationCommand
{
    private const int LatencyPercentile = 95;

    private readonly Figures _figures = new();
    private readonly Option<int> _sources = CommandLine.Number(
        "--sources",
        "Orbiters at Mars, with a relay for every eight",
        least: 1,
        most: 200,
        byDefault: 16
    );
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "How long the plan is, or the most of --plan to fly",
        least: 1,
        most: 48,
        byDefault: 24.0
    );
    private readonly Option<string> _schedule = new("--schedule")
    {
        Description = "A schedule (JSON) for the same scenario, to fly in place of the onboard one",
        HelpName = "file",
    };
    private readonly Option<bool> _noRepair = new("--no-repair")
    {
        Description = "Fly the schedule as it is, with no repair on board",
    };
    private readonly PlanOptions _plan = new("A contact plan to fly, in place of the case study");
    private readonly FaultOptions _faults = new();

    public Command Create()
    {
        var command = CommandLine.Command(
            "constellation",
            "Fly every node of a plan on one virtual clock, and count the bundles that reach the ground. "
                + "With faults, it is flown again without repair and with an oracle.",
            "hil/run.sh constellation --seed 1 --faults --report flight.html",
            [_sources, _hours, .. _plan.All, _schedule, _noRepair, .. _faults.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static FlightOutcome Fly(Schedule schedule, Fault[] faults, Response response, ulong seed)
    {
        using var bar = new ProgressBar($"flying ({response.ToString().ToLowerInvariant()})");
        return ConstellationFlight.Fly(schedule, faults, response, seed, bar.Show);
    }

    private static void Note(string note) => Console.Error.WriteLine($"testbed: {note}");

    /// <summary>With the search that the terminals really fly, and with a start if the files give none.</summary>
    private static (Plan Plan, NodeNames Names) OwnPlan(string planPath, string networkPath, int durationS)
    {
        var network = NetworkReader.Read(networkPath);
        var settings = new PlanSettings { Nodes = network.Names.Any() ? [.. network.Names] : null };
        var contacts = ContactPlan.Read(planPath, settings).Until(durationS);
        var inputs = new PlanInputs(contacts, network) { Note = Note };
        var plan = inputs.Build();
        plan = plan with { CoversField = true, Epoch = plan.Epoch ?? new ScenarioOptions().Epoch };
        return (plan, network.NodeNames.With(contacts));
    }

    private static List<(string, double)> Summarise(Schedule schedule, FlightOutcome flown)
    {
        double[] latenciesS = [.. flown.LatenciesS.Order().DefaultIfEmpty(double.NaN)];
        var score = new Score(schedule);
        List<(string, double)> figures =
        [
            ("scheduledTbit", score.DeliveredTbit),
            ("flownTbit", flown.FlownTbit),
            ("earlyTbit", flown.EarlyTbit),
            ("bundlesLost", flown.BundlesLost),
            ("bundlesDelivered", flown.LatenciesS.Count),
            ("meanLatencySeconds", latenciesS.Average()),
            ("p95LatencySeconds", latenciesS[latenciesS.Length * LatencyPercentile / 100]),
            ("repairs", RepairLog.Proposals(flown.RepairEvents).Count()),
            ("rateScale", BundleTraffic.RateScale),
        ];
        if (score.Traffic is { } traffic)
            figures.AddRange(("scheduledUpTbit", traffic.UplinkedTbit), ("flownUpTbit", flown.UplinkedTbit));
        return figures;
    }

    private void Run(ParseResult given)
    {
        ulong seed = _figures.Seed(given);
        var (index, names) = PlanToFly(given, seed);
        var schedule = ScheduleToFly(given, index, names);
        var faults = _faults.Faults(given, index, names, seed);
        var response = given.GetValue(_noRepair) ? Response.Nobody : Response.Repair;

        var flown = Fly(schedule, faults, response, seed);
        var figures = Summarise(schedule, flown);
        if (faults.Length > 0)
        {
            var withoutRepair = Fly(schedule, faults, Response.Nobody, seed);
            figures.Add(("flownWithoutRepairTbit", withoutRepair.FlownTbit));
            var withOracle = Fly(schedule, faults, Response.Oracle, seed);
            figures.Add(("oracleTbit", withOracle.FlownTbit));
        }

        _faults.Report(given, flown.Flight, flown.RepairEvents, figures, names);
        _figures.Print(given, figures);
    }

    /// <summary>The plan as a node has it, after packing.</summary>
    private (PlanIndex Index, NodeNames Names) PlanToFly(ParseResult given, ulong seed)
    {
        int durationS = (int)(Units.SecondsPerHour * given.GetValue(_hours));
        Plan plan;
        var names = NodeNames.None;
        if (_plan.Paths(given) is not var (planPath, networkPath))
            plan = new Scenario(new() { Sources = given.GetValue(_sources), DurationS = durationS }).Inputs().Build();
        else if (given.GetResult(_sources) is { Implicit: false })
            throw new UsageException("--sources shapes the case study, and does not go with --plan");
        else
            (plan, names) = OwnPlan(planPath, networkPath, durationS);
        return (PackedFile.Pack(plan with { Seed = seed }).Index, names);
    }

    private Schedule ScheduleToFly(ParseResult given, PlanIndex index, NodeNames names)
    {
        if (given.GetValue(_schedule) is not { } path)
            return ProgressBar.While("scheduling", () => LinkScheduler.Solve(index));
        var links = ScheduleReader.Read(path, new(names, index.Plan.Epoch), Note);
        return InputFile.Named(path, () => new Schedule(index, links));
    }
}
