using System.CommandLine;
using System.Diagnostics;
using Fsw.Ground;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Endurance;

internal sealed class RestartCommand
{
    private const int Restarts = 10;

    private readonly Figures _figures = new();
    private readonly ProgramOptions _programs = new();

    public Command Create()
    {
        var command = CommandLine.Command(
            "restart",
            "Kill a real daemon that holds a 64-source plan, "
                + "and time it from its start until it drives its gimbal again.",
            "hil/run.sh restart --json",
            [.. _programs.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static double TimeRestartS(LiveTerminal live)
    {
        var clock = Stopwatch.StartNew();
        live.Start();
        live.Bench.Await(command => command.DrivesGimbal);
        return clock.Elapsed.TotalSeconds;
    }

    private void Run(ParseResult given)
    {
        using var bar = ProgressBar.Start("restarting");
        using var live = new LiveTerminal(_programs.Programs(given)).Start();
        live.Uplink(LiveTerminal.LargePlan() with { BudgetSteps = 50_000 });
        double[] restartsS = new double[Restarts];
        for (int restart = 0; restart < Restarts; restart++)
        {
            bar.Show((double)restart / Restarts);
            restartsS[restart] = TimeRestartS(live);
        }

        _figures.Print(
            given,
            ("restarts", Restarts),
            ("meanSeconds", restartsS.Average()),
            ("longestSeconds", restartsS.Max())
        );
    }
}
