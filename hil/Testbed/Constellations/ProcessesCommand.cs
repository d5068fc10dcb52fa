using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class ProcessesCommand
{
    // On the wall clock, the plan starts this long after the run.
    private const int RealTimeLeadS = 300;

    private readonly Figures _figures = new();
    private readonly FaultOptions _faults = new();
    private readonly ProgramOptions _programs = new();
    private readonly Option<int> _sources = CommandLine.Number(
        "--sources",
        "Orbiters at Mars",
        least: 1,
        most: 16,
        byDefault: 2
    );
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "How long the plan is",
        least: 0.1,
        most: 48,
        byDefault: 6.0
    );
    private readonly Option<double> _stopAfterS = CommandLine.Number(
        "--stop-after-s",
        "End the run this long after its start",
        least: 1,
        most: 1e6,
        byDefault: 1e6
    );
    private readonly Option<bool> _realTime = new("--real-time")
    {
        Description = "Fly on the wall clock, from now, and not in lockstep",
    };
    private readonly HardwareOption _hardware = new();

    public Command Create()
    {
        Symbol[] ownOptions = [_sources, _hours, _stopAfterS, _realTime, _hardware.Option];
        var command = CommandLine.Command(
            "processes",
            "Fly a small constellation of real daemons over loopback.",
            "hil/run.sh processes --real-time --hardware 1001/0=127.0.0.1:7001",
            [.. ownOptions, .. _faults.All, .. _programs.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static Instant EpochOf(bool inRealTime) =>
        inRealTime
            ? Instant.FromUnixSeconds(RealTimeBench.WallClock.UnixSeconds + RealTimeLeadS)
            : new ScenarioOptions().Epoch;

    private static void FlyUntil(ProcessFleet fleet, double endS)
    {
        using var bar = new ProgressBar("flying");
        while (fleet.Flight.PlanS < endS)
        {
            fleet.Step();
            bar.Show(fleet.Flight.PlanS / endS);
        }
    }

    private static (string, double)[] Summarise(Schedule schedule, ProcessFleet fleet, double endS)
    {
        double PlannedS(LinkRecord record) => Math.Max(0, Math.Min(endS, record.EndS) - record.DataStartS);

        var terminals = fleet.Flight.Terminals;
        var records = terminals.SelectMany(terminal => terminal.Records);
        var flownSpans = terminals.SelectMany(terminal => terminal.FlownSpans);
        double earlyS = records.Sum(record => record.EarlyS);
        return
        [
            ("daemons", schedule.Plan.Nodes.Count),
            ("terminalsDriven", terminals.Count(terminal => terminal.Command.DrivesGimbal)),
            ("plannedTerminalSeconds", records.Sum(PlannedS)),
            ("flownTerminalSeconds", flownSpans.Sum(span => span.ToS - span.FromS) - earlyS),
            ("earlyTerminalSeconds", earlyS),
            ("repairs", RepairLog.Proposals(fleet.RepairEvents).Count()),
        ];
    }

    private void Run(ParseResult given)
    {
        bool inRealTime = given.GetValue(_realTime);
        if (!inRealTime && _hardware.IsGiven(given))
            throw new UsageException("--hardware needs --real-time");

        var epoch = EpochOf(inRealTime);
        var options = new ScenarioOptions
        {
            Sources = given.GetValue(_sources),
            DurationS = (int)(Units.SecondsPerHour * given.GetValue(_hours)),
            Epoch = epoch,
        };
        var plan = new Scenario(options).Inputs().Build();
        var schedule = PackedFile.Solve(plan);
        var hardware = _hardware.Benches(given, schedule.Index);
        ulong seed = _figures.Seed(given);
        var faults = _faults.Faults(given, schedule.Index, NodeNames.None, seed);

        using var folder = new ScratchFolder();
        using var fleet = new ProcessFleet(_programs.Programs(given), folder.Path)
        {
            InRealTime = inRealTime,
            Hardware = hardware,
        };
        int leadS = inRealTime ? RealTimeLeadS : Flight.LeadS(schedule, ConstellationFlight.LeadS);
        fleet.Launch(schedule, schedule.Plan.Nodes, epoch.PlusSeconds(-leadS), faults, seed);

        int lastLightS = options.DurationS + Flight.LongestRangeS(schedule.Plan);
        double endS = Math.Min(fleet.Flight.PlanS + given.GetValue(_stopAfterS), lastLightS);
        FlyUntil(fleet, endS);

        var figures = Summarise(schedule, fleet, endS);
        _faults.Report(given, fleet.Flight, fleet.RepairEvents, figures, NodeNames.None);
        _figures.Print(given, figures);
    }
}
