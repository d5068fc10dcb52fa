using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Repair;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Ttc.Dictionary;

namespace Fsw.Fuzz.Tests;

/// <summary>What fuzzing has found.</summary>
public class FindingTests
{
    /// <summary>A plan is refused, and does not end the daemon, if the sum of its terminals overflows.</summary>
    [Fact]
    public void A_plan_whose_terminals_cannot_be_counted_is_refused()
    {
        var good = PackedPlan.Open(SmallFleet.Packed, long.MaxValue);
        var plan = PackedPlan.Unpack(SmallFleet.Packed).Plan;
        plan = plan with { Nodes = [.. plan.Nodes.Select(node => node with { Terminals = int.MaxValue })] };
        byte[] body = new PlanCodec(good.Format).Write(plan);
        byte[] file = PackedPlan.Seal(good with { Id = Checksums.Crc32C(body), Bytes = body }, quality: 0);

        Refusal.Says(() => PackedPlan.Unpack(file), "its header does not match its content");
        Refusal.Says(() => PackedPlan.Pack(plan), "terminals, limit");
    }

    /// <summary>A refused proposal is stored, so what it says must not end the daemon at each status after.</summary>
    [Fact]
    public void A_proposal_that_names_a_negative_node_leaves_the_status_working()
    {
        var change = ChangeAfterProposal(SamplePlans.Link(tx: -1, SmallFleet.Relay, 100, 200));

        Assert.Equal((0UL, "dead"), (change.Whole("from"), change.Show("state")));
    }

    /// <summary>A peer's terminal number is never used as an index before it is checked.</summary>
    [Theory]
    [InlineData(-1)]
    [InlineData(SmallFleet.MaxTerminals)]
    public void A_proposal_for_a_terminal_that_the_node_lacks_is_refused(int terminal)
    {
        var change = ChangeAfterProposal(SamplePlans.Link(SmallFleet.Relay, SmallFleet.Station, 100, 200, terminal));

        Assert.Equal("dead", change.Show("state"));
    }

    /// <summary>What the relay reports, after a restart, of a link that the station has proposed.</summary>
    private static Message ChangeAfterProposal(Link span)
    {
        var node = new FuzzedNode(new(SmallFleet.Relay));
        long peer = SmallFleet.Station;
        var proposal = new PeerMessage(peer, SmallFleet.Relay, 0, Verb.Propose, peer, 1, (byte)ChangeKind.Add, span)
        {
            Plan = (SmallFleet.PlanId, SmallFleet.Epoch.UnixSeconds),
        };

        node.Receive(proposal.Encode(SmallFleet.PeerKey));
        node.Restart();
        return Assert.Single(node.Status(), report => report.Type == RepairMessages.Change);
    }
}
