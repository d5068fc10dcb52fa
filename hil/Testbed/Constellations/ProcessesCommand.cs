using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class ProcessesCommand
{
    private readonly Figures _figures = new();
    private readonly FaultOptions _faults = new();
    private readonly ProgramOptions _programs = new();
    private readonly Option<int> _sources = CommandLine.Number("--sources", "Orbiters at Mars", 1, 16, 2);
    private readonly Option<double> _hours = CommandLine.Number("--hours", "How long the plan is", 0.1, 48, 6.0);
    private readonly Option<double> _stopAfterS = CommandLine.Number(
        "--stop-after-s",
        "End the run this long after its start",
        1,
        1e6,
        1e6
    );
    private readonly Option<bool> _realTime = new("--real-time")
    {
        Description = "Fly on the wall clock, from now, and not in lockstep",
    };
    private readonly Option<string[]> _hardware = new("--hardware")
    {
        Description = "Put a terminal on a real bench, as NODE/TERMINAL=ADDRESS. It needs --real-time",
        HelpName = "swap",
    };

    public static Command Create()
    {
        var command = new ProcessesCommand();
        return CommandLine
            .Command(
                "processes",
                "Fly a small constellation of real daemons over loopback.",
                "hil/run.sh processes --real-time --hardware 1001/0=127.0.0.1:7001",
                [
                    command._sources,
                    command._hours,
                    command._stopAfterS,
                    command._realTime,
                    command._hardware,
                    .. command._faults.All,
                    .. command._programs.All,
                    .. command._figures.Options,
                ]
            )
            .Doing(command.Run);
    }

    private static KeyValuePair<TerminalId, string> ParseSwap(string text, PlanIndex index) =>
        text.Split('=', 2) is [var terminal, var address]
        && terminal.Split('/') is [var node, var number]
        && long.TryParse(node, out long id)
        && int.TryParse(number, out int at)
        && at >= 0
        && at < index.FindNode(id)?.Terminals
            ? new(new(id, at), address)
            : throw new UsageException(
                $"--hardware is \"{text}\", expected a terminal of the scenario and its bench, such as 1001/0=127.0.0.1:7001"
            );

    private void Run(ParseResult given)
    {
        bool inRealTime = given.GetValue(_realTime);
        if (!inRealTime && given.GetValue(_hardware) is [_, ..])
            throw new UsageException("--hardware needs --real-time");
        var start = inRealTime
            ? Instant.FromUnixSeconds(RealTimeBench.WallClock.UnixSeconds)
            : new ScenarioOptions().Epoch.PlusSeconds(-ConstellationFlight.LeadS);
        var options = new ScenarioOptions
        {
            Sources = given.GetValue(_sources),
            DurationS = (int)(3600 * given.GetValue(_hours)),
            Epoch = start.PlusSeconds(inRealTime ? 300 : ConstellationFlight.LeadS),
        };
        var schedule = PackedFile.Solve(new Scenario(options).Inputs().Build());
        Dictionary<TerminalId, string> hardware = [];
        foreach (
            var (terminal, address) in (given.GetValue(_hardware) ?? []).Select(text => ParseSwap(text, schedule.Index))
        )
        {
            if (!hardware.TryAdd(terminal, address))
                throw new UsageException($"--hardware has terminal {terminal} twice");
        }

        using var folder = new ScratchFolder();
        using var fleet = new ProcessFleet(_programs.Programs(given), folder.Path)
        {
            InRealTime = inRealTime,
            Hardware = hardware,
        };
        fleet.Launch(
            schedule,
            schedule.Plan.Nodes,
            start,
            _faults.Faults(given, schedule.Index, _figures.Seed(given)),
            _figures.Seed(given)
        );
        double endS = Math.Min(
            fleet.Flight.PlanS + given.GetValue(_stopAfterS),
            options.DurationS + schedule.Plan.Windows.Select(window => window.RangeS).DefaultIfEmpty().Max()
        );
        using (var bar = new ProgressBar("flying"))
        {
            for (; fleet.Flight.PlanS < endS; bar.Show(fleet.Flight.PlanS / endS))
                fleet.Step();
        }

        var terminals = fleet.Flight.Terminals;
        (string, double)[] figures =
        [
            ("daemons", schedule.Plan.Nodes.Count),
            ("terminalsDriven", terminals.Count(terminal => terminal.Command.DrivesGimbal)),
            (
                "plannedTerminalSeconds",
                terminals
                    .SelectMany(terminal => terminal.Records)
                    .Sum(record => Math.Max(0, Math.Min(endS, record.EndS) - record.DataStartS))
            ),
            (
                "flownTerminalSeconds",
                terminals.SelectMany(terminal => terminal.FlownSpans).Sum(span => span.ToS - span.FromS)
            ),
            ("repairs", fleet.RepairEvents.Count(each => each.Event.Type == RepairMessages.RepairProposed)),
        ];
        _faults.Report(given, fleet.Flight, fleet.RepairEvents, figures);
        _figures.Print(given, figures);
    }
}
