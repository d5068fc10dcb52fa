using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Host;

public class Arm64Tests
{
    [FactNeeding("qemu-aarch64-static", "out/linux-arm64/fswd", "out/arm64-libssl")]
    public void The_arm64_daemon_flies_the_demo() =>
        Assert.Contains(
            "They agree.",
            Repository.Output(
                "testbed",
                "demo",
                "--hours",
                "6",
                "--no-fault",
                "--fswd",
                string.Join(' ', Repository.EmulatedArm64Daemon)
            ),
            StringComparison.Ordinal
        );

    /// <summary>The plan bears the ground's digest, so the daemon refuses any other schedule.</summary>
    [FactNeeding("qemu-aarch64-static", "out/linux-arm64/fswd", "out/arm64-libssl")]
    public void The_arm64_daemon_finds_the_same_schedule_and_score_for_a_chain_with_an_upward_burst()
    {
        using var folder = new ScratchFolder();
        AssertSameOnArm64(
            folder.Write("plan.txt", TrafficFiles.Contacts),
            folder.Write("network.toml", TrafficFiles.Network)
        );
    }

    [TheoryNeeding("shared", "qemu-aarch64-static", "out/linux-arm64/fswd", "out/arm64-libssl")]
    [InlineData("geo-crosslink")]
    [InlineData("mars-uneven")]
    public void The_arm64_daemon_finds_the_same_schedule_and_score_for_a_mission(string mission) =>
        AssertSameOnArm64(
            Repository.Shared($"missions/{mission}.txt.gz"),
            Repository.Shared($"missions/{mission}.toml")
        );

    private static void AssertSameOnArm64(string plan, string network)
    {
        using var folder = new ScratchFolder();
        string packed = folder.PathOf("day.plan");
        Repository.Output("fsw", "pack", plan, "--network", network, "--budget-steps", "50000", "-o", packed);

        string here = Repository.Output("fswd", "schedule", packed);
        var (exitCode, emulated, errors) = ChildProcess.Run([.. Repository.EmulatedArm64Daemon, "schedule", packed]);

        Assert.True(exitCode == 0, errors);
        Assert.Contains("\"txTerminal\"", here, StringComparison.Ordinal);
        Assert.Equal(here, emulated);
    }
}
