using System.IO.Compression;
using System.Text;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Schedules;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.Inputs;

/// <summary>Each kind of file, saved again in other ways and damaged at random.</summary>
public sealed class SavedAgainTests : IDisposable
{
    private const string NetworkText = """
        light_time = false
        fairness = 0.9
        [[nodes]]
        ids = "1-2"
        names = ["a", "b"]
        role = "relay"
        body = "mars"
        rate_mbps = 50.5
        slew_deg_s = 2
        gimbal.azimuth = { rate_deg_s = 2, travel_deg = [-270, 270] }
        [[outages]]
        node = 2
        start = 10
        end = 20
        """;

    private const string ScheduleText = """
        {"links": [
          {"tx": 2001, "txTerminal": 0, "rx": 1001, "rxTerminal": 1, "start": 2400, "end": 10800}
        ]}
        """;

    private static readonly Dictionary<string, (string Text, Func<string, string> Read, string Meaning)> Kinds = new()
    {
        ["ion"] = (Plans.Ion, ReadPlan, Plans.Meaning),
        ["hdtn"] = (Plans.Hdtn, ReadPlan, Plans.Meaning),
        ["csv"] = (Plans.Csv, ReadPlan, Plans.Meaning),
        ["a-sabr"] = ("node 0 a\nnode 1 b\ncontact 0 1 5 10 2 3", ReadPlan, "0>1 5-10 16 3"),
        ["network"] = (NetworkText, path => Show(NetworkReader.Read(path)), "False 0.9 Relay mars 50.5 1"),
        ["daemon"] = (
            "node = 1001\n[scheduler]\ncpu_share = 0.25\n[[terminals]]\nbench = \"127.0.0.1:7001\"",
            ReadDaemon,
            "1001 0.25 127.0.0.1:7001"
        ),
        ["schedule"] = (ScheduleText, ReadSchedule, "2001>1001/1 2400-10800"),
    };

    private static readonly Dictionary<string, Func<string, byte[]>> Ways = new()
    {
        ["as it is"] = Encoding.UTF8.GetBytes,
        ["with a byte-order mark"] = text => Encoding.UTF8.GetBytes('\uFEFF' + text),
        ["in UTF-16 with CRLF"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text.Replace("\n", "\r\n")),
        ["in big-endian UTF-16 with no mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["with CR alone"] = text => Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
        ["in capitals"] = text => Encoding.UTF8.GetBytes(text.ToUpperInvariant()),
        ["with blank rows and trailing spaces"] = text => Encoding.UTF8.GetBytes("\n" + text.Replace("\n", "  \n\n")),
        ["in a Markdown fence"] = text => Encoding.UTF8.GetBytes($"```text\n{text}\n```\n"),
        ["gzipped"] = Gzip,
    };

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_file_means_the_same_however_it_is_saved(string kind) =>
        Assert.All(Ways, way => Assert.Equal(Kinds[kind].Meaning, Read(kind, way.Value(Kinds[kind].Text))));

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_damaged_file_is_read_or_refused(string kind) =>
        Mutations.Survive([Encoding.UTF8.GetBytes(Kinds[kind].Text)], bytes => Read(kind, bytes), 1000);

    [Theory]
    [InlineData("ion", "338.5", "338,5")]
    [InlineData("ion", "# Two hops", "Contacts for week 8")]
    [InlineData("ion", "2027/02/20-", "2027-02-20T")]
    [InlineData("hdtn", "\n]}", ",\n]} // the end")]
    [InlineData("network", "50.5", "50,5")]
    [InlineData("network", "50.5", "\"50.5\"")]
    [InlineData("network", " = ", "\u00A0= ")]
    [InlineData("schedule", "2400", "\"2400.0\"")]
    public void A_value_means_the_same_however_it_is_spelt(string kind, string usual, string other) =>
        Assert.Equal(Kinds[kind].Meaning, Read(kind, Encoding.UTF8.GetBytes(Kinds[kind].Text.Replace(usual, other))));

    [Theory]
    [InlineData("network", "50.5", "1,200", ":8: not valid TOML at \"rate_mbps = 1,200\"")]
    [InlineData("network", "\"b\"", "\"A\"", "nodes 1 and 2 are both called \"a\"")]
    [InlineData(
        "daemon",
        "cpu_share",
        "cpu_shear",
        ":3: unknown key \"cpu_shear\" in [scheduler]; did you mean \"cpu_share\"?"
    )]
    [InlineData("csv", "from,", "PK\u0003\u0004", "save a sheet as CSV")]
    [InlineData("schedule", "2400", "2400.5", ":2: start is 2400.5, expected a whole number")]
    [InlineData("schedule", "\"end\"", "\"stop\"", ":2: \"end\" is missing")]
    public void A_mistake_is_refused_with_its_line(string kind, string right, string wrong, string cause) =>
        Refusal.Says(() => Read(kind, Encoding.UTF8.GetBytes(Kinds[kind].Text.Replace(right, wrong))), cause);

    [Theory]
    [InlineData("2027-02-20T18:30:00Z")]
    [InlineData("20270220T183000z")]
    [InlineData("2027-051/18:30:00")]
    [InlineData("Sat, 20 Feb 2027 18:30:00 GMT")]
    [InlineData("20-Feb-27 18:30")]
    [InlineData("February 20, 2027 6:30 pm")]
    [InlineData("2027/2/20 13:30:00.000 -0500")]
    public void A_time_means_the_same_however_it_is_spelt(string text) =>
        Assert.Equal(1_803_148_200, Assert.Single(DateText.Readings(text)).UnixSeconds);

    [Theory]
    [InlineData("2027-02-29")]
    [InlineData("2027-366")]
    [InlineData("2027-02-20 25:00")]
    [InlineData("2027-02-20 13:00 PM")]
    [InlineData("2027-02-20 06:30 EST")]
    [InlineData("03/04/2027")]
    [InlineData("20/02/27")]
    public void A_time_that_is_impossible_or_in_doubt_is_not_read(string text) =>
        Assert.False(UtcText.TryParse(text, out _));

    private static string ReadPlan(string path) => Plans.Show(ContactPlan.Read(path));

    private static string ReadDaemon(string path)
    {
        var file = TomlFile.Read(path, "node", "scheduler", "terminals");
        var benches = file.Sections("terminals", "bench")
            .Select(terminal => terminal.Parsed("bench", Addresses.Parse, Addresses.Expected));
        long node = file.Whole("node", 1, long.MaxValue);
        double cpuShare = file.Section("scheduler", "cpu_share").Number("cpu_share", 0, 1);
        return $"{node} {cpuShare} {string.Concat(benches)}";
    }

    private static string ReadSchedule(string path)
    {
        static string Show(Link link) => $"{link.Tx.Node}>{link.Rx.Node}/{link.Rx.Index} {link.StartS}-{link.EndS}";

        return string.Concat(ScheduleReader.Read(path).Select(Show));
    }

    private static string Show(Network network)
    {
        var rules = network.Rules;
        var node = network.FindNode(2);
        return $"{rules.LightTime} {rules.Fairness} {node?.Role} {node?.Body} {node?.RateMbps} {rules.Outages.Count}";
    }

    private static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }

    private string Read(string kind, byte[] content)
    {
        File.WriteAllBytes(_folder.PathOf(kind), content);
        return Kinds[kind].Read(_folder.PathOf(kind));
    }
}
