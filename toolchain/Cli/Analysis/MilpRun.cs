using System.Diagnostics;
using System.Runtime.InteropServices;
using Fsw.Ground;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Milp;

namespace Fsw.Cli.Analysis;

/// <summary>
/// The MILP as an operator runs it: with progress on standard error, and with Ctrl-C to take the best so far.
/// </summary>
internal static class MilpRun
{
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(5);

    public static MilpResult Solve(TimeExtendedGraph graph, TimeSpan limit, Schedule? warmStart)
    {
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            // A second Ctrl-C ends the program as usual.
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        });

        var clock = Stopwatch.StartNew();
        var nextLine = TimeSpan.Zero;
        void ShowProgress(MilpResult state)
        {
            ProgressBar.Report(clock.Elapsed / limit);
            if (clock.Elapsed < nextLine)
                return;
            nextLine = clock.Elapsed + BetweenLines;
            Console.Error.WriteLine($"fsw: milp at {clock.Elapsed.TotalSeconds:0} s: {state}");
        }

        var result = MilpScheduler.Solve(graph, limit, warmStart, ShowProgress, stop.Token);
        string ending = stop.IsCancellationRequested ? "interrupted" : "ended";
        Console.Error.WriteLine($"fsw: milp {ending} at {clock.Elapsed.TotalSeconds:0} s: {result}");
        return result;
    }
}
