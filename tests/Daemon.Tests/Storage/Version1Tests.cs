using System.Text;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Search;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Storage;

/// <summary>The files in Version1 are as the first release wrote them, and are never made again.</summary>
public class Version1Tests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Daemon.Tests", "Storage", "Version1");

    [Fact]
    public void The_packed_plan_opens_and_can_be_scheduled()
    {
        var index = PackedPlan.Unpack(Read("day.plan"));
        Assert.Equal((Epoch, 7200, true), (index.Plan.Epoch, index.Plan.HorizonS, index.Plan.HasTrajectories));
        Assert.Equal([1001, 2001, 2002, 9001, 9002], index.Plan.Nodes.Select(node => node.Id));
        Assert.Equal([new(2001, 1001, 25)], index.Plan.RateLimits);
        Assert.NotEmpty(LinkScheduler.Solve(index).Links);
    }

    [Fact]
    public void The_update_applies_to_it()
    {
        var plan = PackedPlan.Unpack(PlanUpdate.Apply(Read("day.plan"), Read("day.update"), memoryBudgetBytes: 1 << 26)).Plan;
        Assert.Equal((3000, new(9001, null, 6000, 7000)), (plan.FrozenUntilS, Assert.Single(plan.Outages)));
    }

    [Fact]
    public void The_stored_state_opens_with_its_plan_its_repair_and_its_switches()
    {
        var board = new Board();
        CopyTo(board.Node.Disk, "state");
        board.Restart();
        Assert.DoesNotContain(board.Node.TakeEvents(), raised => raised.Type == Events.FileCorrupt);
        var node = board.Node.Flight;
        Assert.Equal((AutonomyLevel.Near, false, true), (node.State.Autonomy, node.State.IsInhibited(0), node.State.IsInhibited(1)));
        Assert.Equal([(1, 5), (5, 9)], node.Contacts.All.OrderBy(contact => contact.From).Select(contact => (contact.From, contact.To)));
        Assert.Equal(Epoch.PlusSeconds(4000), node.Contacts.All.Single(contact => contact.From == 1).End);
    }

    [Fact]
    public void The_bundle_store_gives_the_bundles_that_it_had_not_released()
    {
        var disk = new SimulatedDisk();
        CopyTo(disk, "bundles");
        using var agent = new Agent(new(), new(5), disk, Epoch.PlusSeconds(10));
        agent.Tick(Epoch.PlusSeconds(11), (_, _, _) => Assert.Fail("it has no neighbour"));
        List<string> payloads = [];
        while (agent.TryDeliver(new(5, 1), out var delivery)) payloads.Add(Encoding.ASCII.GetString(delivery.Payload.Span));
        Assert.Equal(["second", "third"], payloads);
    }

    private static byte[] Read(string name) => File.ReadAllBytes(Path.Combine(Folder, name));

    private static void CopyTo(IDisk disk, string name)
    {
        foreach (string path in Directory.GetFiles(Path.Combine(Folder, name))) disk.Replace(Path.GetFileName(path), File.ReadAllBytes(path));
    }
}
