using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Solvers.Tests.Cli;

/// <summary>The ground tool's algorithms and bounds, on plans of the traffic model.</summary>
public sealed class TrafficCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string[] _inputs;

    public TrafficCommandTests()
    {
        Repository.Output("fsw", "scenario", "--sources", "2", "--hours", "3", "-o", _folder.Path);
        string paper = File.ReadAllText(_folder.PathOf("network.toml"));
        string network = _folder.Write("traffic.toml", $"model = \"traffic\"\nwait_price_per_h = 0.05\n{paper}");
        _inputs = [_folder.PathOf("plan.txt"), "--network", network, "--budget-steps", "20000"];
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Compare_runs_the_algorithms_that_suit_the_model_and_gives_their_values_beside_the_bounds()
    {
        string report = _folder.PathOf("report.html");
        var plan = JsonOf("compare", "--json", "-o", report).GetProperty("plans")[0];
        double tightTbit = JsonOf("bound", "--json").GetProperty("tightBoundTbit").GetDouble();
        Assert.Equal(tightTbit, plan.GetProperty("tightBoundTbit").GetDouble());

        var trials = plan.GetProperty("algorithms").EnumerateArray().ToList();
        Assert.Equal(["onboard", "earliest"], trials.Select(trial => trial.GetProperty("algorithm").GetString()));
        foreach (var trial in trials)
        {
            var alone = JsonOf("schedule", "--algorithm", trial.GetProperty("algorithm").GetString()!);
            double valueTbit = trial.GetProperty("valueTbit").GetDouble();
            Assert.Equal(alone.GetProperty("valueTbit").GetDouble(), valueTbit);
            Assert.InRange(valueTbit, tightTbit / 2, tightTbit);
        }

        Assert.Contains("<figcaption>Value (Tbit)", File.ReadAllText(report), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("greedy", "schedule", "--algorithm", "greedy")]
    [InlineData("milp", "schedule", "--algorithm", "milp")]
    [InlineData("fcp", "compare", "--algorithms", "onboard,fcp")]
    public void The_paper_s_algorithms_refuse_a_traffic_plan_by_name(string name, params string[] command)
    {
        var (exitCode, output, errors) = Repository.Run("fsw", [command[0], .. _inputs, .. command[1..]]);
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains($"the {name} algorithm is only for the paper's model", errors, StringComparison.Ordinal);
        Assert.DoesNotContain("onboard on", errors, StringComparison.Ordinal);
    }

    [TheoryNeeding("shared", "python3")]
    [InlineData("leo-direct", 142.27)]
    [InlineData("mars-three-hops", 32.19)]
    public void The_referee_passes_the_greedy_and_the_bound_is_a_little_above_the_best_known(
        string mission,
        double bestTbit
    )
    {
        string plan = Repository.Shared($"missions/{mission}.txt.gz");
        string network = Repository.Shared($"missions/{mission}.toml");
        string json = Repository.Output("fsw", "schedule", plan, "--network", network, "--algorithm", "earliest");
        string referee = Repository.Shared("referee/traffic.py");
        string schedule = _folder.Write("earliest.json", json);
        var (exitCode, verdict, errors) = ChildProcess.Run("python3", "-B", referee, plan, network, schedule);
        Assert.True(exitCode == 0, errors);
        Assert.InRange(JsonElement.Parse(verdict).GetProperty("valueTbit").GetDouble(), 0.9 * bestTbit, bestTbit);

        var bounds = JsonElement.Parse(Repository.Output("fsw", "bound", plan, "--network", network, "--json"));
        Assert.InRange(bounds.GetProperty("tightBoundTbit").GetDouble(), bestTbit, 1.04 * bestTbit);
    }

    private JsonElement JsonOf(string command, params string[] options) =>
        JsonElement.Parse(Repository.Output("fsw", [command, .. _inputs, .. options]));
}
