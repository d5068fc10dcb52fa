using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Networks;

public sealed class RoleGuessTests
{
    private const string Header = "from,to,rate_mbps,start_s,end_s\n";

    [TheoryNeeding("shared")]
    [InlineData("12-roles/chain.csv", "Far Relay, Hilltop Ground, Imager Source, Near Relay")]
    [InlineData("12-roles/both-ways.csv", "Hilltop Ground, Imager Source, Island Ground")]
    [InlineData("11-files/stk.txt", "Hilltop Ground, Imager Source")]
    [InlineData("11-files/gmat.txt", "Hilltop Ground, Imager Source, Island Ground")]
    public void The_small_inputs_get_their_roles(string file, string roles) =>
        Assert.Equal(roles, RolesIn(Repository.Output("fsw", "network", Repository.Shared($"inputs/{file}"))));

    [Theory]
    [InlineData("A>B 9, B>A 1", "A Source, B Ground")]
    [InlineData("B>A 9, A>B 1", "A Ground, B Source")]
    [InlineData("C>B 50, B>C 1, B>A 900, A>B 10", "A Ground, B Relay, C Source")]
    [InlineData("A>B 9, B>C 9, C>D 9, D>E 9", "A Source, B Relay, C Relay, D Relay, E Ground")]
    public void Data_takes_the_faster_way_and_needs_no_question(string contacts, string roles)
    {
        var (text, notes) = NetworkDraft.WriteWithNotes(PlanOf(contacts), [], PlanModel.Traffic);

        Assert.Equal(roles, RolesIn(text));
        Assert.Empty(notes);
    }

    [Theory]
    [InlineData("A>B 9, B>A 9", "guesses 1 (A) as source, 2 (B) as ground; give the roles with --sources")]
    [InlineData("A>B 9, B>A 9, A>C 9", "guesses 1 (A) as relay, 2 (B) as source; give the roles with --sources")]
    public void Where_both_ways_are_alike_it_asks_for_the_roles(string contacts, string note) =>
        Assert.Contains(note, Assert.Single(NetworkDraft.WriteWithNotes(PlanOf(contacts), [], null).Notes));

    [Fact]
    public void A_station_that_the_file_names_is_the_ground()
    {
        var plan = PlanOf("A>B 9, B>A 9") with { Stations = new HashSet<long> { 1 } };

        var (text, notes) = NetworkDraft.WriteWithNotes(plan, [], null);

        Assert.Equal("A Ground, B Source", RolesIn(text));
        Assert.Empty(notes);
    }

    [Fact]
    public void The_options_take_names()
    {
        using var folder = new ScratchFolder();
        string plan = folder.Write("p.csv", TextOf("A>B 9, B>A 9, A>C 9"));

        Assert.Equal(
            "A Source, B Ground, C Ground",
            RolesIn(Repository.Output("fsw", "network", plan, "--ground", "b,3"))
        );
    }

    [Fact]
    public void A_chain_is_drafted_in_the_model_that_can_use_it_unless_another_is_asked_for()
    {
        var chain = PlanOf("A>B 9, B>C 9, C>D 9");

        var (text, notes) = NetworkDraft.WriteWithNotes(chain, [], null);

        Assert.Equal(3, new PlanInputs(chain, NetworkReader.Parse(text, "n")).Build().Windows.Count);
        Assert.Contains("model = \"traffic\"", Assert.Single(notes));
        Assert.Contains(
            "--model traffic",
            Assert.Single(NetworkDraft.WriteWithNotes(chain, [], PlanModel.Paper).Notes)
        );
        Assert.DoesNotContain("model =", NetworkDraft.WriteWithNotes(PlanOf("A>B 9, B>C 9"), [], null).Text);
    }

    private static string TextOf(string contacts) =>
        Header
        + string.Join('\n', contacts.Split(", ").Select(each => each.Replace('>', ',').Replace(' ', ',') + ",0,900"));

    private static ContactPlan PlanOf(string contacts) => Plans.Parse(TextOf(contacts));

    private static string RolesIn(string draft)
    {
        var network = NetworkReader.Parse(draft, "n");
        return string.Join(", ", network.Names.Select(node => $"{node.Name} {network.FindNode(node.Id)!.Role}"));
    }
}
