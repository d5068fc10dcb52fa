using Fsw.Daemon.Plans;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Search;
using Fsw.Support;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Aiming;

/// <summary>A day of each mission, from its network file alone to a real daemon.</summary>
public class OrbitMissionTests
{
    private const int LeadS = 300;

    [TheoryNeeding("shared")]
    [InlineData("geo-relay", 256)]
    [InlineData("geo-crosslink", 256)]
    [InlineData("leo-direct", 512)]
    public void It_packs_small_and_a_daemon_flies_its_first_link(string mission, int limitKib)
    {
        using var folder = new ScratchFolder();
        string network = Repository.Shared($"missions/orbits/{mission}.toml");
        string windows = Repository.Output(
            "fsw",
            "windows",
            network,
            "--start",
            "2025-10-04T00:00:00Z",
            "--hours",
            "24"
        );
        string path = folder.PathOf("day.plan");
        string plan = folder.Write("plan.txt", windows);
        Repository.Output("fsw", "pack", plan, "--network", network, "--budget-steps", "5000", "-o", path);

        var packed = PackedFile.Read(path);
        Assert.NotNull(packed.Index.Plan.Sky);
        Assert.InRange(packed.Bytes.Length, 1, limitKib << 10);
        Assert.InRange(PlanSize.Of(packed.Index.Plan).MemoryBytes, 1, NodeSettings.DefaultMemoryBudgetMib << 20);

        var schedule = LinkScheduler.Solve(packed.Index);
        var first = schedule.Links.MinBy(timed => timed.Link.EndS)!.Link;
        var node = packed.Index.FindNode(first.Tx.Node)!;
        var epoch = schedule.Plan.Epoch!.Value;
        using var daemon = new DaemonProcess(Repository.Programs, folder.Path, new(node.Id, node.Terminals)).Start();
        var leg = new Leg(new(packed.Id, epoch, epoch), schedule);
        var flight = new Flight(leg, [daemon], epoch.PlusSeconds(first.StartS - LeadS), new(), seed: 1);
        flight.Step();
        Repository.Output("fsw", ["uplink", path, "--at", $"{epoch}", .. daemon.LinkArguments]);
        flight.RunUntil(first.EndS + 1);

        var record = flight.Terminals.Single(terminal => terminal.Id == first.Tx).Records[0];
        Assert.True(record.Agrees && record.FlownS > 0, $"it flew {record.FlownS} s of {first}");
    }
}
