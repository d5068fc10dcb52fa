using System.Text.Json;
using Fsw.Ground.Inspecting;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Search;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Release.Tests.Version1Files;

namespace Fsw.Release.Tests;

/// <summary>The right values are the release's, in state.txt, bundles.txt and its schedules.</summary>
public sealed class InspectionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _notes = [];

    public InspectionTests()
    {
        Directory.CreateDirectory(_folder.PathOf("bundles"));
        foreach (string path in Directory.GetFiles(PathOf("state")))
            File.Copy(path, _folder.PathOf(Path.GetFileName(path)));
        foreach (string path in Directory.GetFiles(PathOf("bundles")))
            File.Copy(path, _folder.PathOf($"bundles/{Path.GetFileName(path)}"));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_released_state_folder_is_listed_whole()
    {
        var listed = Inspect(_folder.Path);

        Assert.Equal(
            "45b657e3 f78f4ad7 True [1] near",
            Values(listed, "planInForce planLastLoaded safeMode inhibitedTerminals autonomy")
        );
        Assert.Equal(
            ["479ea591 replaced", "45b657e3 in force", "5990e61b waiting"],
            Rows(listed, "activations", "plan status")
        );
        Assert.Contains("5990e61b 16 3e52a5eff12b2aea", Rows(listed, "plans", "plan links digest"));
        Assert.Equal(["0 1805500822255062"], Rows(listed, "counters", "channel commandCounter"));
        Assert.Equal("7 0", Values(listed.GetProperty("bundleStore"), "bundles damagedRecords"));

        var repairs = listed.GetProperty("repairs")[0];
        Assert.Contains(
            "1001 add booked 12000 2027-03-20T03:20:00Z",
            Rows(repairs, "changes", "origin change state start startUtc")
        );
        Assert.Contains("announced 1002 1 5000 11000", Rows(repairs, "outages", "certainty node terminal start end"));
        Assert.Contains("1001 9003 12000", Rows(repairs, "linksInstead", "tx rx start"));
        Assert.Empty(_notes);
    }

    [Fact]
    public void Damage_is_listed_beside_what_is_whole_and_nothing_is_mended()
    {
        Spoil("state-a", at: 40);
        Spoil("plan-479ea591", at: 40);
        Spoil("bundles/bundles-0000000001.log", at: 1000);
        File.Delete(_folder.PathOf("plan-5990e61b"));
        string[] before = Contents();

        var listed = Inspect(_folder.Path);

        Assert.Equal("45b657e3", Values(listed, "planInForce"));
        Assert.Equal(["state-a", "plan-479ea591", "plan-5990e61b"], Rows(listed, "faults", "file"));
        Assert.Equal("6 1", Values(listed.GetProperty("bundleStore"), "bundles damagedRecords"));
        Assert.Equal(3, _notes.Count);
        Assert.Equal(before, Contents());
    }

    [Theory]
    [InlineData("plans/revision.plan", null)]
    [InlineData("state/plan-45b657e3", null)]
    [InlineData("plans/revision.update", "plans/orbits.plan")]
    [InlineData("plans/revision.update", "state/plan-479ea591")]
    public void A_plan_is_listed_with_the_release_s_links_however_it_is_held(string file, string? basePlan)
    {
        const string Keys = "tx txTerminal rx rxTerminal start end dataStart";
        var released = JsonElement.Parse(Bytes("plans/revision.json"));

        var listed = Inspect(PathOf(file), basePlan is null ? null : PathOf(basePlan));

        Assert.Equal($"45b657e3 1 {Values(released, "digest")}", Values(listed, "id format digest"));
        Assert.Equal(Rows(released, "links", Keys), Rows(listed, "links", Keys));
        Assert.NotEmpty(Rows(listed, "outages", "node startUtc"));
    }

    [Fact]
    public void An_update_alone_names_its_two_plans_and_the_option_for_the_rest()
    {
        Assert.Equal("479ea591 45b657e3 36", Values(Inspect(PathOf("plans/revision.update")), "base id windowCount"));
        Assert.Contains("--base", Assert.Single(_notes));
    }

    [Fact]
    public void A_plan_of_format_2_is_listed_with_its_bursts_and_needs_no_search()
    {
        var plan = SamplePlans.Of(
            [SamplePlans.Source(1), SamplePlans.Station(9)],
            SamplePlans.Window(1, 9, 0, 900)
        ) with
        {
            Model = Scheduler.Plans.PlanModel.Traffic,
            Epoch = SamplePlans.Epoch,
            Bursts = [Scheduler.Plans.Burst.At(node: 1, atS: 60, dueS: 600, gbit: 2)],
            Pins = [new(new(1, 0), new(9, 0), 0, 900)],
        };
        File.WriteAllBytes(_folder.PathOf("p"), PackedFile.PackWithDigest(plan).File.Bytes);

        byte[] json = new Inspection(SamplePlans.Epoch).JsonOf(_folder.PathOf("p"));

        var listed = JsonElement.Parse(json);
        Assert.Equal("2 traffic", Values(listed, "format model"));
        Assert.Equal(["0 900", "0 900"], [.. Rows(listed, "pins", "start end"), .. Rows(listed, "links", "start end")]);
        Assert.Contains(
            """
            bursts: 1
              node  at (s)  at (UTC)              due (s)  due (UTC)             gbit  weight
              1     60      2027-03-20T00:01:00Z  600      2027-03-20T00:10:00Z  2     10
            """,
            ListingText.Of(json)
        );
    }

    [Theory]
    [InlineData("inputs", null, "no daemon has stored anything")]
    [InlineData("inputs/day1.txt", null, "another kind of file")]
    [InlineData("state/state-a", null, "give the folder")]
    [InlineData("plans/revision.update", "plans/plain.plan", "the update is for plan 479ea591")]
    [InlineData("plans/revision.update", "inputs/day1.txt", "day1.txt: not a packed plan")]
    public void Anything_else_is_refused_with_its_cause(string file, string? basePlan, string cause) =>
        Refusal.Says(() => Inspect(PathOf(file), basePlan is null ? null : PathOf(basePlan)), cause);

    private static string Values(JsonElement item, string keys) =>
        string.Join(' ', keys.Split(' ').Select(key => item.GetProperty(key)));

    private static string[] Rows(JsonElement item, string list, string keys) =>
        [.. item.GetProperty(list).EnumerateArray().Select(row => Values(row, keys))];

    private JsonElement Inspect(string path, string? basePath = null)
    {
        var inspection = new Inspection(SamplePlans.Epoch.PlusSeconds(60))
        {
            BasePath = basePath,
            Search = LinkScheduler.Solve,
            Note = _notes.Add,
        };
        return JsonElement.Parse(inspection.JsonOf(path));
    }

    private void Spoil(string name, int at)
    {
        byte[] file = File.ReadAllBytes(_folder.PathOf(name));
        file[at] ^= 1;
        File.WriteAllBytes(_folder.PathOf(name), file);
    }

    private string[] Contents() =>
        [
            .. Directory
                .GetFiles(_folder.Path, "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => $"{path} {Convert.ToHexString(File.ReadAllBytes(path))}"),
        ];
}
