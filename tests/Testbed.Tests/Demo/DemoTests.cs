using System.Text.RegularExpressions;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Demo;

public class DemoTests
{
    [FactNeeding("shared")]
    public void A_relay_of_the_authors_64_source_plan_is_flown_as_planned_and_relays_a_file()
    {
        string plan = Repository.Benchmark("plans/earth-relay-64.txt.gz");
        string network = Repository.Benchmark("network.toml");
        string output = Repository.Output("testbed", "demo", "--plan", plan, "--network", network);
        Assert.Matches(
            @"outside a locked contact: 0\n(.*\n){2}The file has arrived with the same hash\.\n\n"
                + @"The flight without faults had \d+ links in 2[34]\.\d h: "
                + @"planned \d{6} s, flown \d{6} s \(99\.\d\d%\)\. They agree\.",
            output
        );
    }

    [Fact]
    public void The_demo_fails_when_the_gimbals_are_further_off_than_the_search_reaches()
    {
        var (exitCode, output, _) = Repository.Run(
            "testbed",
            "demo",
            "--hours",
            "1",
            "--no-fault",
            "--misalignment-deg",
            "5"
        );
        Assert.Equal(1, exitCode);
        Assert.Contains("They DISAGREE", output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_real_daemon_refuses_a_damaged_plan_and_keeps_the_one_in_force()
    {
        using var folder = new ScratchFolder();
        using var daemon = new DaemonProcess(Repository.Programs, folder.Path, new(1001, 2)).Start();
        byte[] packed = Scheduler.Packing.PackedPlan.Pack(
            SamplePlans.Scenario(new() { Sources = 2, DurationS = 9000 })
        );
        File.WriteAllBytes(folder.PathOf("good.plan"), packed);
        File.WriteAllBytes(folder.PathOf("cut.plan"), packed[..200]);
        string uplinked = Repository.Output("fsw", ["uplink", folder.PathOf("good.plan"), .. daemon.LinkArguments]);
        string id = Regex.Match(uplinked, "[0-9a-f]{8}").Value;
        var (exitCode, _, errors) = Repository.Run(
            "fsw",
            ["uplink", folder.PathOf("cut.plan"), .. daemon.LinkArguments]
        );
        Assert.Equal(1, exitCode);
        Assert.Contains(
            $"cut.plan refused: the packed plan is truncated: 200 bytes, expected {packed.Length:N0}",
            errors,
            StringComparison.Ordinal
        );
        Assert.Contains(
            $"\"plan\":\"{id}\"",
            Repository.Output("fsw", ["status", "--json", .. daemon.LinkArguments]),
            StringComparison.Ordinal
        );
    }
}
