using System.IO.Compression;
using System.Text;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Tables;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.Inputs;

/// <summary>The limits are those that docs/limits.md states.</summary>
public sealed class LimitTests : IDisposable
{
    private const int Mib = 1 << 20;
    private const string Header = "from,to,start_s,end_s\n";
    private const string Contact = "a contact +0 +1 1 2 1\n";
    private const string Oem = "CCSDS_OEM_VERS = 2.0\n";
    private const string Nested = "limit of 16 levels";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "a.", 30_000, "a = 1", "f:1: more than the " + Nested)]
    [InlineData("\n[", "\"a\" . ", 30_000, "a]", "f:2: more than the " + Nested)]
    [InlineData("[[", "'a'.", 30_000, "a]]", Nested)]
    [InlineData("a = ", "[", 30_000, "", Nested)]
    [InlineData("a = ", "{ a.a.a.a.a = ", 4, "1", Nested)]
    [InlineData("a = \"\"\"\"\n\"\"\"\"\n", "a.", 30_000, "a = 1", Nested)]
    [InlineData("a = [", "1,", 600_000, "]", "limit of 1,000,000 keys, values")]
    [InlineData("", "\n", 1_100_000, "", "limit of 1,000,000 keys, values")]
    [InlineData("#", "\u0001", 1_100_000, "", "limit of 1,000,000 keys, values")]
    [InlineData("a = \"", "\\q", 1_100_000, "\"", "limit of 1,000,000 keys, values")]
    [InlineData("a = 0x", "_", 30_000, "", "limit of 500 characters")]
    [InlineData("#", "a", 16 * Mib, "", "limit of 16,777,216 bytes")]
    public void TOML_past_a_limit_is_refused_unparsed(string start, string part, int times, string end, string refusal)
    {
        string text = start + Repeat(part, times) + end;
        RefusedWithin(1, () => TomlFile.Parse(text, "f"), refusal);
    }

    [Fact]
    public void Dots_and_brackets_in_TOML_s_strings_comments_and_numbers_are_no_nesting()
    {
        string deep = Repeat("a.[{", 50);
        string text = $""""
            # {deep}
            a = "\"{deep}"
            b = '{deep}\'
            c = """
            "{deep}"""
            d = [{Repeat("[1.5, 2.5], ", 50)}]
            """";
        Assert.Equal(deep + "\\", TomlFile.Parse(text, "f", "a", "b", "c", "d").Text("b"));
    }

    [Theory]
    [InlineData("a = 1\n")]
    [InlineData("[a]\n")]
    [InlineData("[[a]]\n[a]\n")]
    [InlineData("[a]\n[[a]]\n")]
    [InlineData("a = { b = 1 }\n[a]\n")]
    public void A_repeat_in_TOML_is_refused_once_however_often_it_comes(string lines)
    {
        string text = lines.Replace("1", $"\"{Repeat("x", 100_000)}\"") + Repeat(lines, 2000);
        RefusedWithin(20, () => TomlFile.Parse(text, "f"), "f:2: \"a\" is already set on line 1");
    }

    [Theory]
    [InlineData("#\n", "huge.gz: more than the limit of 12,000,000 lines, once it is unpacked")]
    [InlineData("\r", "limit of 12,000,000 lines")]
    [InlineData("#", "huge.gz: more than the limit of 234,881,024 bytes, once it is unpacked")]
    [InlineData("\0", "binary data")]
    public void A_small_file_that_unpacks_to_a_gigabyte_is_refused_in_no_memory(string part, string refusal)
    {
        string path = Gzipped(Repeat(part, Mib / part.Length), members: 1100);
        RefusedWithin(1, () => ContactPlan.Read(path), refusal);
    }

    [Theory]
    [InlineData("fsw", "convert GZ --to hdtn", "huge.gz: more than the limit of 12,000,000 lines")]
    [InlineData("fsw", "schedule GZ --network TOML", "long.toml:1: more than the " + Nested)]
    [InlineData("fsw", "schedule GZ --network /dev/zero", "/dev/zero: more than the limit of 16,777,216 bytes")]
    [InlineData("fsw", "convert /dev/zero --to ion", "/dev/zero: more than the limit of 234,881,024 bytes")]
    [InlineData("fswd", "run --config TOML", "long.toml:1: more than the " + Nested)]
    [InlineData("fswd", "run --config GZ", "huge.gz: more than the limit of 16,777,216 bytes")]
    [InlineData("fswd", "schedule /dev/zero", "/dev/zero: more than the limit of 16,777,216 bytes")]
    public void A_program_exits_1_and_names_the_file_and_the_limit(string program, string command, string refusal)
    {
        string gzip = Gzipped(Repeat("#\n", Mib / 2), members: 1100);
        string toml = _folder.Write("long.toml", Repeat("a.", 30_000) + "a = 1\n");
        var words = command.Split(' ').Select(word => word.Replace("GZ", gzip).Replace("TOML", toml));

        var (exitCode, _, errors) = Repository.Run(program, words);

        Assert.Equal(1, exitCode);
        Assert.Contains(refusal, errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_key_file_has_a_small_limit() =>
        RefusedWithin(8, () => InputFile.ParseKey("/dev/zero", text => text), "limit of 1,048,576 bytes");

    [Fact]
    public void A_pipe_too_large_to_keep_in_memory_is_read_whole()
    {
        string path = _folder.Write("plan.txt", Repeat($"#{new string('x', 1023)}\n", 40 * 1024) + Contact);
        string fsw = Repository.Programs.Fsw[0];

        var (_, output, _) = ChildProcess.Run(["sh", "-c", $"cat '{path}' | '{fsw}' convert /dev/stdin --to ion"]);

        Assert.Equal(Contact, output);
    }

    [Theory]
    [InlineData("utf-8", 0)]
    [InlineData("utf-8", 1)]
    [InlineData("utf-8", 2)]
    [InlineData("utf-16", 0)]
    [InlineData("utf-32", 0)]
    public void Letters_and_line_ends_survive_wherever_a_long_file_is_cut_for_reading(string encoding, int shift)
    {
        string text = new string('x', shift) + Repeat("é\n𝄞\n\n", 40_000);
        File.WriteAllText(_folder.PathOf("f"), text.Replace("\n", "\r\n"), Encoding.GetEncoding(encoding));
        Assert.Equal(text, InputFile.ReadText(_folder.PathOf("f")));
    }

    [Fact]
    public void One_letter_of_Latin_1_at_the_end_of_a_long_file_is_found()
    {
        string text = Repeat("x", 100_000) + "é";
        File.WriteAllText(_folder.PathOf("f"), text, Encoding.Latin1);
        Assert.Equal(text, InputFile.ReadText(_folder.PathOf("f")));
    }

    [Theory]
    [InlineData("", "x", 70_000, "f:1: more than the limit of 65,536 characters in a line")]
    [InlineData(Contact + "m ", "1 ", 70_000, "f:2: more than the limit of 65,536 characters in a line")]
    [InlineData("contact 1 2 0 1 1 0\n", "x", 70_000, "f:2: more than the limit of 65,536 characters in a line")]
    [InlineData(Header, "x\n", 2_000_000, "f: more than the limit of 2,000,000 lines")]
    [InlineData(Header, ",,,,,,,,,,,,,,,,,,,,\n", 1_000_000, "f: more than the limit of 20,000,000 cells")]
    [InlineData(Contact, "a c\n", 2_000_000, "f: more than the limit of 2,000,000 contacts")]
    [InlineData(Contact, "a r\n", 2_000_001, "f: more than the limit of 2,000,000 ranges")]
    [InlineData("{\"a\":", "[", 64, "f:1: more than the limit of 64 levels")]
    [InlineData("{\"a\":[", "0,", 2_000_001, "f:1: more than the limit of 2,000,000 items in a list")]
    [InlineData("{", "\"a\":0,", 10_001, "f:1: more than the limit of 10,000 keys in an object")]
    [InlineData("{", ",", 10_000_000, "f: more than the limit of 10,000,000 JSON values")]
    public void A_plan_past_a_limit_is_refused_before_it_is_taken_apart(
        string start,
        string part,
        int times,
        string refusal
    )
    {
        string text = start + Repeat(part, times);
        RefusedWithin(8, () => ContactPlan.Parse(text, "f"), refusal);
    }

    [Theory]
    [InlineData("start m,", 501, "p:2: more than the limit of 500 columns")]
    [InlineData("#\n", 500_000, "500,000 rows of titles, headers and remarks")]
    public void A_table_may_have_only_so_much_that_is_no_window(string part, int times, string refusal) =>
        Refusal.Says(() => Plans.Parse(Header + Repeat(part, times)), refusal);

    [Fact]
    public void JSON_that_is_never_asked_for_takes_no_more_than_its_bytes()
    {
        string text = $"{{\"other\": [{Repeat("[],", 1_000_000)}], \"contacts\": 0}}";
        RefusedWithin(4, () => ContactPlan.Parse(text, "f"), "contacts is 0, expected a list");
    }

    [Fact]
    public void A_plan_may_name_only_so_many_nodes() =>
        Refusal.Says(
            () => Plans.Parse(Lines(20_000, at => $"a contact +0 +1 {at + 2} 1 1")),
            "p:20000: ",
            "20,000 nodes"
        );

    [Fact]
    public void Many_slices_of_one_pair_each_find_their_range()
    {
        const int Slices = 50_000;
        string text = Lines(Slices, at =>
            $"a contact +{at * 4 + 1} +{at * 4 + 3} 1 2 1\na range +{at * 4} +{at * 4 + 4} 1 2 {at}"
        );

        var rangesS = Plans.Parse(text).Contacts.Select(contact => (int)contact.RangeS!.Value);

        Assert.Equal(Enumerable.Range(0, Slices), rangesS);
    }

    [Fact]
    public void ION_s_edits_may_not_go_through_the_same_contacts_without_end() =>
        Refusal.Says(
            () => Plans.Parse(Repeat(Contact, 6000) + Repeat("d contact +9 1 2\n", 6000)),
            "30,000,000 comparisons"
        );

    [Fact]
    public void Notes_stop_at_a_number_that_can_be_read()
    {
        string keys = Lines(1000, at => $"\"remark{at}\": 0,");
        var plan = Plans.Parse($$"""[{ {{keys}} "source": 1, "dest": 2, "startTime": 0, "endTime": 9, "rate": 1}]""");
        Assert.Equal(201, plan.Notes.Count);
    }

    [Theory]
    [InlineData(Oem, "x", 70_000, "f:2: more than the limit of 65,536 characters in a line")]
    [InlineData(Oem, "x\n", 2_000_000, "f: more than the limit of 2,000,000 lines")]
    [InlineData("1 25544U \n", "x\n", 2_000_000, "f: more than the limit of 2,000,000 lines")]
    [InlineData("CCSDS_OMM_VERS = 2.0\n", "x\n", 2_000_000, "f: more than the limit of 2,000,000 lines")]
    [InlineData("<oem >", "<a>", 100_000, "f: more than the limit of 64 levels")]
    [InlineData("<omm >", "<a>", 100_000, "f: more than the limit of 64 levels")]
    [InlineData("<oem ", "a='' ", 100_000, "f:1: more than the limit of 65,536 characters in a tag")]
    [InlineData("<omm >", "<a", 6_000_000, "f: more than the limit of 6,000,000 XML elements")]
    public void An_orbit_file_past_a_limit_is_refused(string start, string part, int times, string refusal)
    {
        string text = start + Repeat(part, times);
        RefusedWithin(8, () => Orbits().Parse(text, "f"), refusal);
    }

    [Theory]
    [InlineData("oem", "\"x\"")]
    [InlineData("omm", "\"x\"")]
    [InlineData("omm", "SYSTEM \"other.xml\"")]
    public void An_XML_entity_is_never_expanded(string root, string first)
    {
        string entities = Lines(20, at => $"<!ENTITY e{at + 1} \"{Repeat($"&e{at};", 10)}\">");
        string text = $"<!DOCTYPE a [<!ENTITY e0 {first}>{entities}]><{root} >&e20;</{root}>";
        RefusedWithin(1, () => Orbits().Parse(text, "f"), "undeclared entity 'e20'");
    }

    [Fact]
    public void XML_may_have_only_so_many_names() =>
        Refusal.Says(
            () => Orbits().Parse($"<oem >{Lines(10_001, at => $"<a{at}/>")}</oem>", "f"),
            "10,000 different names"
        );

    [Fact]
    public void The_Earth_s_orientation_has_a_limit_of_its_own() =>
        Refusal.Says(() => EarthOrientation.Read(_folder.Write("f", Repeat("x\n", 200_001))), "200,000 lines");

    [Fact]
    public void A_range_of_nodes_is_never_listed_unless_they_have_places()
    {
        const string Keys = "role = \"ground\"\nbody = \"earth\"\nslew_deg_s = 2\n";
        const string Site = "site = { lat_deg = 0, lon_deg = 0 }";
        string placed = Lines(11, at => $"[[nodes]]\nids = \"{at + 1}0001-{at + 1}2000\"\n{Keys}{Site}");

        Assert.NotNull(NetworkReader.Parse($"[[nodes]]\nids = \"1-{long.MaxValue}\"\n{Keys}", "f").FindNode(1L << 60));
        Refusal.Says(() => NetworkReader.Parse(placed, "f"), "20,000 nodes with a place");
        Refusal.Says(
            () => NetworkReader.Parse(Repeat($"[[nodes]]\nids = 1\n{Keys}", 4001), "f"),
            "4,000 [[nodes]] tables"
        );
    }

    private static OrbitFiles Orbits() => new(EarthOrientation.None, SolarSystem.BuiltIn);

    private static string Repeat(string part, int times) => new StringBuilder().Insert(0, part, times).ToString();

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static void RefusedWithin(int allocatedMib, Func<object> read, string refusal)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refusal.Says(read, refusal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, allocatedMib * Mib);
    }

    /// <summary>A gzip file may have many members, which are read as one text.</summary>
    private string Gzipped(string text, int members)
    {
        var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionLevel.SmallestSize, leaveOpen: true))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        using var file = File.Create(_folder.PathOf("huge.gz"));
        for (int count = 0; count < members; count++)
            member.WriteTo(file);
        return file.Name;
    }
}
