using Fsw.Support;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Tests.Endurance;

public class EnduranceTests
{
    [Fact]
    public void Power_cuts_lose_no_plan_and_no_bundle()
    {
        var figures = Scenarios.Figures("power-cuts");
        Assert.Equal((0, 0), (figures["plansLost"], figures["bundlesLost"]));
        Assert.All(
            ["cutsInUplink", "cutsInActivation", "cutsInForwarding", "plansAcknowledged", "bundlesAcknowledged"],
            name => Assert.True(figures[name] > 200, name)
        );
        Assert.All(["cutsInCompaction", "cutsDamagingASector", "cutsAfterAFailedSync", "cutsInASlowSync"], name =>
            Assert.True(figures[name] > 50, name)
        );
        Assert.InRange(figures["peakStoreShare"], 0.5, 3);
    }

    [Fact]
    public void The_simulated_disk_keeps_what_is_synced_and_drops_or_tears_what_is_not()
    {
        static string FoundAfterCut(int seed)
        {
            var disk = new SimulatedDisk((ulong)seed);
            using var file = disk.Open("file");
            file.Write(0, "aaaa"u8);
            file.Sync();
            disk.SyncFolder();
            file.Write(0, "bbbb"u8);
            disk.Open("new");
            disk.CutPower();
            byte[] bytes = new byte[4];
            file.Read(0, bytes);
            return $"{System.Text.Encoding.ASCII.GetString(bytes)} {disk.List().Count}";
        }

        string[] found = [.. Enumerable.Range(0, 100).Select(FoundAfterCut)];
        Assert.All(["aaaa 1", "bbbb 2", "ab", "ba"], kind =>
            Assert.Contains(found, each => each.Contains(kind, StringComparison.Ordinal))
        );
        Assert.All(found, each => Assert.Matches("^[ab]{4} [12]$", each));
    }

    [FactNeeding("shared")]
    public void The_daemon_flies_the_64_source_plan_day_after_day_in_48_MiB_with_no_more_handles()
    {
        var figures = Scenarios.Figures(
            "soak",
            "--days",
            "3",
            "--plan",
            Repository.Benchmark("plans/earth-relay-64.txt.gz"),
            "--network",
            Repository.Benchmark("network.toml")
        );
        Assert.InRange(figures["peakResidentMib"], 5, 48);
        Assert.Equal(figures["firstDayHandles"], figures["lastDayHandles"]);
        Assert.InRange(figures["leastFlownPercent"], 99, 101);
    }
}
