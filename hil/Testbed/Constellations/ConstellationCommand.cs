using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class ConstellationCommand
{
    private const int LatencyPercentile = 95;

    private readonly Figures _figures = new();
    private readonly MissionOptions _mission = new();
    private readonly Option<string> _schedule = new("--schedule")
    {
        Description = "A schedule (JSON) for the same scenario, to fly in place of the onboard one",
        HelpName = "file",
    };
    private readonly Option<bool> _noRepair = new("--no-repair")
    {
        Description = "Fly the schedule as it is, with no repair on board",
    };
    private readonly Option<bool> _clearSky = new("--clear-sky")
    {
        Description = "Make every window clear, in the plan and in flight, whatever its confidence",
    };
    private readonly Option<bool> _unplannedBursts = new("--unplanned-bursts")
    {
        Description = "Hide the network's bursts from the plan, so that they come as a surprise",
    };
    private readonly Option<bool> _noDemand = new("--no-demand")
    {
        Description = "Switch links on demand off at every node",
    };
    private readonly Option<bool> _compare = new("--compare")
    {
        Description = "Fly it again without repair and with an oracle, as is always done with faults",
    };
    private readonly Option<double?> _rateScale = CommandLine.Number(
        "--rate-scale",
        "By how much the rates are scaled down [default: 10000, or a power of ten that suits the traffic]",
        least: 1.0,
        most: 1e12
    );
    private readonly FaultOptions _faults = new();

    public Command Create()
    {
        Symbol[] flightOptions = [_schedule, _noRepair, _clearSky, _unplannedBursts, _noDemand, _compare, _rateScale];
        var command = CommandLine.Command(
            "constellation",
            "Fly every node of a plan on one virtual clock, and count the bundles that arrive. "
                + "With faults, it is flown again without repair and with an oracle.",
            "hil/run.sh constellation --seed 1 --faults --report flight.html",
            [.. _mission.All, .. flightOptions, .. _faults.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static FlightOutcome Fly(Schedule schedule, FlightConditions conditions, Response response)
    {
        using var bar = new ProgressBar($"flying ({response.ToString().ToLowerInvariant()})");
        return ConstellationFlight.Fly(schedule, conditions, response, bar.Show);
    }

    private static List<(string, double)> Summarise(Score score, FlightOutcome flown, FlightConditions conditions)
    {
        double[] latenciesS = [.. flown.LatenciesS.Order().DefaultIfEmpty(double.NaN)];
        var demands = flown.RepairEvents.Where(entry => entry.Event.Type == RepairMessages.LinkDemanded).ToArray();
        int plannedBursts = score.Traffic?.Bursts.Count ?? 0;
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
            ("rateScale", conditions.RateScale),
            ("scheduledValueTbit", score.ValueTbit),
            ("flownValueTbit", flown.ValueTbit),
            ("bursts", plannedBursts + conditions.UnplannedBursts.Count),
            ("burstsScheduled", score.Traffic?.BurstsOnTime ?? 0),
            ("burstsOnTime", flown.BurstsOnTime),
            ("demands", demands.Length),
            ("demandCostTbit", demands.Sum(entry => entry.Event.Number("cost_tbit"))),
        ];
        if (score.Traffic is { } traffic)
            figures.AddRange(("scheduledUpTbit", traffic.UplinkedTbit), ("flownUpTbit", flown.UplinkedTbit));
        return figures;
    }

    private static (string, double)[] Compare(Schedule schedule, FlightConditions conditions)
    {
        var withoutRepair = Fly(schedule, conditions, Response.Nobody);
        var withOracle = Fly(schedule, conditions, Response.Oracle);
        return
        [
            ("flownWithoutRepairTbit", withoutRepair.FlownTbit),
            ("oracleTbit", withOracle.FlownTbit),
            ("flownWithoutRepairValueTbit", withoutRepair.ValueTbit),
            ("oracleValueTbit", withOracle.ValueTbit),
        ];
    }

    private void Run(ParseResult given)
    {
        ulong seed = _figures.Seed(given);
        var (plan, names) = _mission.Build(given);
        var index = PlanAsNodesHaveIt(given, plan with { Seed = seed });
        var schedule = ScheduleToFly(given, index, names);
        if (schedule.Links.Count == 0)
            throw new InvalidDataException("the schedule has no link, so the run would move no data");

        var score = new Score(schedule);
        var conditions = new FlightConditions(_faults.Faults(given, index, names, seed), seed)
        {
            Weather = Weather.Draw(index, seed),
            UnplannedBursts = given.GetValue(_unplannedBursts) ? plan.Bursts : [],
            Commands = given.GetValue(_noDemand) ? [Commands.SetDemand.With(false, 0.0)] : [],
            RateScale = given.GetValue(_rateScale) ?? RateScales.For(score, plan.Bursts),
        };

        var flown = Fly(schedule, conditions, given.GetValue(_noRepair) ? Response.Nobody : Response.Repair);
        var figures = Summarise(score, flown, conditions);
        if (conditions.Faults.Count > 0 || given.GetValue(_compare))
            figures.AddRange(Compare(schedule, conditions));

        _faults.Report(given, flown.Flight, flown.RepairEvents, figures, names);
        _figures.Print(given, figures);
    }

    private PlanIndex PlanAsNodesHaveIt(ParseResult given, Plan plan)
    {
        if (given.GetValue(_clearSky))
            plan = plan with { Windows = [.. plan.Windows.Select(window => window with { Confidence = 1 })] };
        if (given.GetValue(_unplannedBursts))
            plan = plan with { Bursts = [] };
        return PackedFile.Pack(plan).Index;
    }

    private Schedule ScheduleToFly(ParseResult given, PlanIndex index, NodeNames names)
    {
        if (given.GetValue(_schedule) is not { } path)
            return ProgressBar.While("scheduling", () => LinkScheduler.Solve(index));
        var links = ScheduleReader.Read(path, new(names, index.Plan.Epoch), MissionOptions.Tell);
        return InputFile.Named(path, () => new Schedule(index, links));
    }
}
