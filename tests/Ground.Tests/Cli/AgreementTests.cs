using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public sealed class AgreementTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("shared", "qemu-aarch64-static", "out/linux-arm64/fswd")]
    [InlineData("earth-relay-64", "network", 0)]
    [InlineData("earth-relay-32", "network-constrained", 100_000)]
    [InlineData("earth-relay-16", "network-light-time", 100_000)]
    public void Both_processors_and_the_ground_give_the_same_bytes(string plan, string network, int budgetSteps) =>
        AssertAllAgree([
            Repository.Benchmark($"plans/{plan}.txt.gz"),
            "--network",
            Repository.Benchmark($"{network}.toml"),
            .. budgetSteps > 0 ? ["--budget-steps", $"{budgetSteps}"] : Array.Empty<string>(),
        ]);

    [FactNeeding("qemu-aarch64-static", "out/linux-arm64/fswd")]
    public void They_do_with_ephemerides_and_from_one_plan_to_the_next()
    {
        string[] Day(string folder, string epoch)
        {
            Repository.Output("fsw", "scenario", "--hours", "10", "--epoch", epoch, "-o", _folder.PathOf(folder));
            return
            [
                _folder.PathOf($"{folder}/plan.txt"),
                "--network",
                _folder.PathOf($"{folder}/network.toml"),
                "--ephemerides",
                _folder.PathOf($"{folder}/ephemerides.toml"),
                "--budget-steps",
                "100000",
            ];
        }

        Repository.Output("fsw", ["pack", .. Day("first", "2027-04-01T00:00:00Z"), "-o", _folder.PathOf("first.plan")]);
        AssertAllAgree([.. Day("second", "2027-04-01T08:00:00Z"), "--after", _folder.PathOf("first.plan")]);
    }

    private void AssertAllAgree(string[] inputs)
    {
        string packed = _folder.PathOf("packed.plan");
        string ground = Repository.Output("fsw", ["schedule", .. inputs]);
        Repository.Output("fsw", ["pack", .. inputs, "-o", packed]);
        Assert.Contains("\"txTerminal\"", ground, StringComparison.Ordinal);
        Assert.Equal(ground, Repository.Output("fswd", "schedule", packed));
        Assert.Equal(ground, ChildProcess.Run([.. Repository.EmulatedArm64Daemon, "schedule", packed]).Output);
    }
}
