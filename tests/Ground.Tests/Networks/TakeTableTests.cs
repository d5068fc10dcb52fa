using System.Text;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Ground.Tests.Networks.TwoFiles;

namespace Fsw.Ground.Tests.Networks;

public sealed class TakeTableTests : IDisposable
{
    private const string Relative = Header + "1,9,0,1000,100,1\n5,9,0,1000,100,1";
    private const string Dated = "from,to,start,end,rate_mbps\n1,9,2027-02-20T06:00:00Z,2027-02-20T06:16:40Z,100";
    private const string Columns = "node,start,end,gbit\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Columns + "1,60,80,8")]
    [InlineData("NODE,START,END,GBIT\nALBA,60,80,8")]
    [InlineData("node,start_s,duration_s,mbps\nipn:1.0,60,20,400")]
    [InlineData("node,start,end,gbit,mbps\n1,60,70,4,\n1,70,80,,400")]
    [InlineData("Week 8\n\nSatellite;Take start (min);Duration (s);Image size (GB)\nAlba;1;20;1,0")]
    [InlineData(
        "Spacecraft\tStart (UTC)\tStop (UTC)\tData rate (MB/s)\nAlba\t2027-02-20 06:01\t2027-02-20 06:01:20\t50"
    )]
    [InlineData("sat,date,start,end,volume\n,,,,(Mbit)\n1,20 Feb 2027,06:01:00,06:01:20,8000")]
    [InlineData("node,start,end,size\n1,60,80,1000 MB")]
    public void A_take_means_the_same_however_it_is_written(string table)
    {
        var files = Read(table, Dated);

        Assert.Equal([new(60, 400), new(80, 0)], files.Node(1).Production!);
        Assert.Empty(files.Notes);
    }

    [Fact]
    public void Takes_add_to_each_other_and_to_the_network_file_s_production()
    {
        string network = With(Traffic, "source", "produces_mbps = 1, produces = [{ start = 0, end = 15, mbps = 2 }]");

        var files = Read(Columns + "1,20,40,2\n1,10,30,1\n5,0,10,1", Relative, network);

        Assert.Equal(
            [new(0, 3), new(10, 53), new(15, 51), new(20, 151), new(30, 101), new(40, 1)],
            files.Node(1).Production!
        );
        Assert.Equal([new(0, 100), new(10, 0)], files.Node(5).Production!);
    }

    [Theory]
    [InlineData("node,start,gbit\n1,60,2", 60, 61, 2000, null)]
    [InlineData("node,Time (UTC),gbit\n1,2027-02-20 06:01,2", 60, 61, 2000, null)]
    [InlineData("node,start,end,mbps\n1,60.2,60.7,1000", 61, 62, 500, ":2: times are rounded up")]
    [InlineData("node,start,end,gbit,mbps\n1,60,80,8,7", 60, 80, 400, ":2: the rate does not give the volume")]
    [InlineData("node,start,end,gbit,target\n1,60,80,8,Oslo", 60, 80, 400, ":1: columns that are ignored: \"target\"")]
    [InlineData(Columns + "1,990,1010,2\n1,90000,90010,1", 990, 1010, 100, ":2: what is taken after the plan's end")]
    [InlineData(Columns + "1,2027-02-20T05:59:50Z,2027-02-20T06:00:10Z,2", 0, 10, 100, ":2: what is taken before")]
    [InlineData(Columns + "1,60,80,8\n2,60,80,8", 60, 80, 400, ":3: a take at a node with no contact is left out")]
    public void A_take_is_fitted_to_the_plan_with_a_note(string table, int startS, int endS, double mbps, string? note)
    {
        var files = Read(table, Dated);

        Assert.Equal([new(startS, mbps), new(endS, 0)], files.Node(1).Production!);
        Assert.Equal(note is null ? 0 : 1, files.Notes.Length);
        Assert.All(files.Notes, found => Assert.Contains($"takes.csv{note}", found, StringComparison.Ordinal));
    }

    [Fact]
    public void One_table_serves_two_plans_and_a_take_between_them_is_carried()
    {
        const string Table = """
            node,start,duration_s,gbit
            1,2027-02-20T06:10:00Z,60,1
            1,2027-02-20T06:30:00Z,60,2
            1,2027-02-20T07:10:00Z,60,6
            """;
        var unused = new Schedule(new(Read(Table, Dated).Plan), []);

        var next = Read(Table, Dated.Replace("T06", "T07"), previous: unused).Node(1);

        Assert.Equal(0.003, next.HeldTbit, precision: 9);
        Assert.Equal([new(600, 100), new(660, 0)], next.Production!);
    }

    [Fact]
    public void A_source_with_no_take_has_no_data()
    {
        var files = Read(Columns, Relative);

        Assert.Equal([], files.Node(1).Production!);
        Assert.Null(files.Node(5).Production);
        Assert.Contains("node 1 makes no data", Assert.Single(files.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1,60,80,8", ":1: found \"1,60,80,8\", expected a table of takes")]
    [InlineData("start,end,gbit\n60,80,8", ":1: found the columns start, end, gbit, expected one called \"node\"")]
    [InlineData(Columns + "3,60,80,8", ":2: node 3 is not in ")]
    [InlineData(Columns + "Cora,60,80,8", ":2: the node \"Cora\" has no number; list it under \"names\"")]
    [InlineData(Columns + "9,60,80,8", ":2: node 9 is a station")]
    [InlineData(Columns + "1,80,60,8", ":2: the end, 60 s, is before the start, 80 s")]
    [InlineData(Columns + "1,60,80,", ":2: the take has no volume and no rate")]
    [InlineData(Columns + "1,60,80,-8", ":2: gbit is \"-8\", expected a number of at least 0")]
    [InlineData(Columns + "1,60,80,1e15", ":2: the take makes ")]
    [InlineData("node,start,end,mbps\n1,60,60,8", ":2: the take has a rate and lasts no time")]
    [InlineData("node,start,end,size_gb\n1,60,80,8", ":2: the heading \"size_gb\" has no unit that is known; give \"")]
    [InlineData("node,start,end,gb\n1,60,80,8", ":2: the heading \"gb\" has no unit that is known")]
    [InlineData("node;start;end;gbit\n1;60;80;1,250", ":2: gbit is \"1,250\", which could be 1250 or 1.25; write it")]
    [InlineData(Columns + "1,03/04/2027 06:00,03/04/2027 06:01,8", "write the year first")]
    [InlineData(Columns + "1,60,2027-02-20T06:00:10Z,8", ":2: line 2 has a time in seconds and line 2 a date")]
    [InlineData(Columns + "1,2027-02-20T06:00:00Z,2027-02-20T06:00:10Z,8", "give the plan's start with --epoch")]
    public void A_mistake_is_refused_with_its_line_and_the_way_out(string table, string cause) =>
        Refusal.Says(() => Read(table, Relative), "takes.csv", cause);

    [Fact]
    public void A_missing_table_is_refused_at_the_line_that_names_it() =>
        Refusal.Says(() => Build(Relative, "takes = \"none.csv\"\n" + Traffic), "n:1: takes names \"none.csv\"");

    [Fact]
    public void A_damaged_table_is_read_or_refused()
    {
        byte[] table = Encoding.UTF8.GetBytes("node,start,duration_s,gbit,mbps\nAlba,60.5,20,8,\n1,70,900,,1e3\n");
        Mutations.Survive([table], bytes => Read(Encoding.Latin1.GetString(bytes), Dated), rounds: 500);
    }

    private TwoFiles Read(string table, string contacts, string network = Traffic, Schedule? previous = null)
    {
        _folder.Write("takes.csv", table);
        return Build(contacts, "takes = \"takes.csv\"\n" + network, _folder.PathOf("network.toml"), previous);
    }
}
