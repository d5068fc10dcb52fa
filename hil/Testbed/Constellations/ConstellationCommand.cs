using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class ConstellationCommand
{
    private readonly Figures _figures = new();
    private readonly Option<int> _sources = CommandLine.Number(
        "--sources",
        "Orbiters at Mars, with a relay for every eight",
        1,
        200,
        16
    );
    private readonly Option<double> _hours = CommandLine.Number("--hours", "How long the plan is", 1, 48, 24.0);
    private readonly Option<string> _schedule = new("--schedule")
    {
        Description = "A schedule (JSON) for the same scenario, to fly in place of the onboard one",
        HelpName = "file",
    };
    private readonly Option<bool> _noRepair = new("--no-repair")
    {
        Description = "Fly the schedule as it is, with no repair on board",
    };
    private readonly FaultOptions _faults = new();

    public static Command Create()
    {
        var command = new ConstellationCommand();
        return CommandLine
            .Command(
                "constellation",
                "Fly every node of the case study on one virtual clock, and count the bundles that reach the ground. With faults, it is flown again without repair and with an oracle.",
                "hil/run.sh constellation --seed 1 --faults --report flight.html",
                [
                    command._sources,
                    command._hours,
                    command._schedule,
                    command._noRepair,
                    .. command._faults.All,
                    .. command._figures.Options,
                ]
            )
            .Doing(command.Run);
    }

    private void Run(ParseResult given)
    {
        ulong seed = _figures.Seed(given);
        var index = PackedFile
            .Pack(
                new Scenario(
                    new() { Sources = given.GetValue(_sources), DurationS = (int)(3600 * given.GetValue(_hours)) }
                )
                    .Inputs()
                    .Build() with
                {
                    Seed = seed,
                }
            )
            .Index;
        var schedule = given.GetValue(_schedule) is { } path
            ? InputFile.Named(path, () => new Schedule(index, ScheduleReader.Read(path)))
            : LinkScheduler.Solve(index);
        var faults = _faults.Faults(given, index, seed);
        FlightOutcome Fly(Response response)
        {
            using var bar = new ProgressBar($"flying ({response.ToString().ToLowerInvariant()})");
            return ConstellationFlight.Fly(schedule, faults, response, seed, bar.Show);
        }

        var flown = Fly(given.GetValue(_noRepair) ? Response.Nobody : Response.Repair);
        double[] latenciesS = [.. flown.LatenciesS.Order().DefaultIfEmpty(double.NaN)];
        List<(string, double)> figures =
        [
            ("scheduledTbit", new Score(schedule).DeliveredTbit),
            ("flownTbit", flown.FlownTbit),
            ("bundlesLost", flown.BundlesLost),
            ("bundlesDelivered", flown.LatenciesS.Count),
            ("meanLatencySeconds", latenciesS.Average()),
            ("p95LatencySeconds", latenciesS[latenciesS.Length * 95 / 100]),
            (
                "repairs",
                flown.RepairEvents.Count(each => each.Event.Type == Ttc.Dictionary.RepairMessages.RepairProposed)
            ),
            ("rateScale", BundleTraffic.RateScale),
        ];
        if (faults.Length > 0)
        {
            figures.AddRange(
                ("flownWithoutRepairTbit", Fly(Response.Nobody).FlownTbit),
                ("oracleTbit", Fly(Response.Oracle).FlownTbit)
            );
        }

        _faults.Report(given, flown.Flight, flown.RepairEvents, figures);
        _figures.Print(given, figures);
    }
}
