using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Solvers.Tests.Cli;

/// <summary>The native ground tool, with OR-Tools beside it.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public CommandTests() =>
        Repository.Output("fsw", "scenario", "--sources", "4", "--hours", "12", "-o", _folder.Path);

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("shared", "python3")]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(48)]
    [InlineData(64)]
    public void The_referee_passes_each_of_the_paper_s_algorithms(int sources)
    {
        string plan = Repository.Benchmark($"plans/earth-relay-{sources}.txt.gz");
        string network = Repository.Benchmark("network.toml");
        string referee = Repository.Shared("referee/referee.py");
        string[][] runs =
        [
            ["greedy-zrk"],
            ["fcp"],
            ["greedy"],
            ["milp", "--time-limit-s", "1", "--warm-start", _folder.PathOf("greedy.json")],
        ];
        foreach (string[] run in runs)
        {
            string json = Repository.Output("fsw", ["schedule", plan, "--network", network, "--algorithm", .. run]);
            string schedule = _folder.Write($"{run[0]}.json", json);
            var (exitCode, verdict, errors) = ChildProcess.Run("python3", "-B", referee, plan, network, schedule);
            Assert.True(exitCode == 0, errors);
            Assert.Equal(Number(verdict, "deliveredTbit"), Number(File.ReadAllText(schedule), "deliveredTbit"), 1e-3);

            // Direct to Earth gives 7.44 Tbit on all these plans.
            Assert.True(Number(verdict, "deliveredTbit") > 7.44, verdict);
        }
    }

    [Fact]
    public void Ctrl_C_ends_the_milp_with_its_best_schedule_and_its_gap()
    {
        string warmStart = _folder.Write("fcp.json", OutputOf("schedule @plan.txt --algorithm fcp"));

        // A test host that was started in the background would hand SIGINT on as ignored.
        using var fsw = new ChildProcess([
            "env",
            "--default-signal=INT",
            .. Repository.Programs.Fsw,
            .. Words($"schedule @plan.txt --algorithm milp --fairness 0 --time-limit-s 3600 --warm-start {warmStart}"),
        ]);
        fsw.AwaitErrorLine("incumbent");
        ChildProcess.Run("bash", "-c", $"kill -INT {fsw.Id}");
        var (exitCode, output, errors) = fsw.Finish(TimeSpan.FromMinutes(2));
        Assert.True(exitCode == 0 && errors.Contains("milp interrupted", StringComparison.Ordinal), errors);
        string schedule = _folder.Write("milp.json", output);
        double capacityTbit = Number(OutputOf($"score @plan.txt {schedule} --json"), "capacityTbit");
        Assert.True(capacityTbit > 0);
        Assert.Equal(capacityTbit, Number(output, "incumbentTbit"), 1e-4);
        Assert.Equal(100 * (1 - (capacityTbit / Number(output, "boundTbit"))), Number(output, "gapPercent"), 0.01);
    }

    [Fact]
    public void Compare_prints_the_scores_of_the_schedules_and_writes_the_report()
    {
        string json = OutputOf(
            "compare @plan.txt --algorithms onboard,fcp --budget-steps 20000 --json -o @report.html"
        );
        using var compared = JsonDocument.Parse(json);
        var plan = Assert.Single(compared.RootElement.GetProperty("plans").EnumerateArray());
        string bounds = OutputOf("bound @plan.txt --json");
        foreach (string key in new[] { "boundTbit", "directTbit", "tightBoundTbit" })
            Assert.Equal(Number(bounds, key), plan.GetProperty(key).GetDouble());
        Assert.True(Number(bounds, "tightBoundTbit") < Number(bounds, "boundTbit"));

        double DeliveredTbit(string algorithm) =>
            Number(OutputOf($"schedule @plan.txt --algorithm {algorithm} --budget-steps 20000"), "deliveredTbit");
        var trials = plan.GetProperty("algorithms").EnumerateArray();
        Assert.Equal(
            [DeliveredTbit("onboard"), DeliveredTbit("fcp")],
            trials.Select(trial => trial.GetProperty("deliveredTbit").GetDouble())
        );
        Assert.Contains("relay 1001/1", File.ReadAllText(_folder.PathOf("report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void Without_the_solvers_libraries_the_onboard_algorithm_runs_and_the_others_name_them()
    {
        string alone = _folder.PathOf("fsw");
        File.Copy(Repository.Programs.Fsw[0], alone);
        Assert.Equal(0, ChildProcess.Run([alone, .. Words("schedule @plan.txt --budget-steps 1000")]).ExitCode);
        var (exitCode, output, errors) = ChildProcess.Run([alone, .. Words("bound @plan.txt")]);
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains("cannot load google-ortools-native.so", errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "'best' not recognized", "schedule @plan.txt --algorithm best")]
    [InlineData(2, "--warm-start is only for the milp", "schedule @plan.txt --algorithm greedy --warm-start @x")]
    [InlineData(2, "--slot-s is not for the onboard", "schedule @plan.txt --slot-s 300")]
    [InlineData(2, "--slot-s is not for the earliest", "schedule @plan.txt --algorithm earliest --slot-s 300")]
    [InlineData(2, "--detail is \"0\", expected 1 to 100", "bound @plan.txt --detail 0")]
    [InlineData(2, "--fairness is \"2\", expected 0 to 1", "schedule @plan.txt --fairness 2")]
    [InlineData(2, "--algorithms has \"best\"", "compare @plan.txt --algorithms fcp,best")]
    [InlineData(2, "--csv and --json", "compare @plan.txt --csv --json")]
    [InlineData(2, "unknown option \"--cvs\"", "compare @plan.txt --cvs")]
    [InlineData(1, "absent.txt: no such file", "compare @plan.txt @absent.txt")]
    [InlineData(1, "not valid JSON", "schedule @plan.txt --algorithm milp --warm-start @plan.txt")]
    public void A_mistake_is_refused_by_name(int expectedCode, string cause, string command)
    {
        var (exitCode, output, errors) = Repository.Run("fsw", Words(command));
        Assert.True(
            exitCode == expectedCode && output == "" && errors.Contains(cause, StringComparison.Ordinal),
            $"{exitCode}: {errors}"
        );
    }

    private static double Number(string json, string key)
    {
        using var document = JsonDocument.Parse(json);
        return document.RootElement.GetProperty(key).GetDouble();
    }

    private string OutputOf(string command) => Repository.Output("fsw", Words(command));

    /// <summary>A command's words, with the network file. One that starts with @ is a file in the folder.</summary>
    private string[] Words(string command)
    {
        string[] words = $"{command} --network @network.toml".Split(' ');
        return [.. words.Select(word => word is ['@', .. var name] ? _folder.PathOf(name) : word)];
    }
}
