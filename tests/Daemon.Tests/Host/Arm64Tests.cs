using Fsw.Support;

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
}
