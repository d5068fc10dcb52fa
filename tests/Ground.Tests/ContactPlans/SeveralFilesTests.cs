using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.ContactPlans;

public sealed class SeveralFilesTests : IDisposable
{
    private const string Header = "from,to,start,end\n";
    private const string Rated = "from,to,start,end,rate_bps\n";
    private const string Dated = $"{Header}1,2,2031-05-06T07:00Z,2031-05-06T07:01Z";
    private const string Scenario = "# Simulation starting time: 2031-05-06T06:00:00 UTC\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData($"{Header}Owl,Mast,0,9", $"{Header}OWL,Dish,20,29", "3>2 0-9; 3>1 20-29")]
    [InlineData($"{Header}1,2,0,-1", "a contact +5 +70 2 3 1", "1>2 0-70; 2>3 5-70 8")]
    [InlineData(
        Dated,
        "a contact 2031/05/06-06:59:00 2031/05/06-07:00:00 2 3 1",
        "2031-05-06T06:59:00Z: 1>2 60-120; 2>3 0-60 8"
    )]
    [InlineData(Dated, $"{Scenario}{Header}2,3,5,9", "2031-05-06T06:00:00Z: 1>2 3600-3660; 2>3 5-9")]
    [InlineData("Owl-To-Dish\nNo Access Found", $"{Header}1,2,0,9", "1>2 0-9")]
    public void Files_share_their_nodes_their_start_and_their_end(string one, string other, string meaning) =>
        Assert.Equal(meaning, Plans.Show(Read(new(), one, other)));

    [Theory]
    [InlineData("1,2,0,60,8\n1,2,90,99,8", "1,2,0,60,8", "1>2 0-60 8; 1>2 90-99 8", 1)]
    [InlineData("1,2,0,40,8", "1,2,30,60,8", "1>2 0-60 8", 1)]
    [InlineData("1,2,0,40,8", "1,2,30,60,16\n2,1,0,40,8", "1>2 0-40 8; 1>2 30-60 16; 2>1 0-40 8", 0)]
    [InlineData("1,2,0,40,8\n1,2,30,60,8", "1,2,70,80,8", "1>2 0-40 8; 1>2 30-60 8; 1>2 70-80 8", 0)]
    public void Only_what_two_files_both_have_is_joined(string one, string other, string meaning, int notes)
    {
        var plan = Read(new(), Rated + one, Rated + other);
        Assert.Equal(meaning, Plans.Show(plan));
        Assert.Equal(notes, plan.Notes.Count);
    }

    [Fact]
    public void Seconds_in_one_file_and_dates_in_another_need_the_start()
    {
        Refusal.Says(() => Read(new(), Dated, $"{Header}2,3,5,9"), "1.txt has seconds", "--epoch");
        var settings = new PlanSettings { Epoch = Instant.FromUnixSeconds(1_935_817_140) };
        Assert.Equal(
            "2031-05-06T06:59:00Z: 1>2 60-120; 2>3 5-9",
            Plans.Show(Read(settings, Dated, $"{Header}2,3,5,9"))
        );
    }

    [Theory]
    [InlineData($"{Header}1,2,0,9")]
    [InlineData("a contact +0 +9 1 2 1")]
    public void Names_get_no_numbers_of_their_own_beside_a_file_of_numbers(string numbered) =>
        Refusal.Says(() => Read(new(), numbered, $"{Header}Owl,Dish,0,9"), "1.txt:2: ", "--node \"Owl=NUMBER\"");

    [Fact]
    public void A_dialect_of_ion_is_for_the_files_that_have_its_lines() =>
        Assert.Equal(
            "1>2 0-9 8 3; 2>3 0-9",
            Plans.Show(Read(new() { Dialect = PlanDialect.PyCgr }, "a contact +0 +9 1 2 1 3", $"{Header}2,3,0,9"))
        );

    [Fact]
    public void A_later_refusal_names_the_file_of_its_contact()
    {
        var plan = Read(new(), $"{Rated}1,2,0,9,8", $"{Header}2,3,0,9");
        var error = Assert.Throws<InvalidDataException>(() => AgentFormats.Write(plan, AgentFormat.Ion));
        Assert.StartsWith($"{_folder.PathOf("1.txt")}:2: ", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_starting_time_leaves_a_table_of_dates_as_it_is() =>
        Assert.Equal("2031-05-06T07:00:00Z: 1>2 0-60", Plans.Show(Scenario + Dated));

    [Fact]
    public void A_list_of_nodes_beside_a_table_that_is_of_no_scenario_is_only_offered()
    {
        const string List = """[{"node_label": "Owl", "node_id": 50}, {"node_label": "Dish", "node_id": 7}]""";
        _folder.Write("nodes.json", List);

        var plan = Read(new(), $"{Header}Owl,Dish,0,9");
        Assert.Equal("2>1 0-9", Plans.Show(plan));
        Assert.Contains(plan.Notes, note => note.Contains("--nodes-file", StringComparison.Ordinal));
    }

    private ContactPlan Read(PlanSettings settings, params string[] texts) =>
        ContactPlan.ReadAll([.. texts.Select((text, at) => _folder.Write($"{at}.txt", text))], settings);
}
