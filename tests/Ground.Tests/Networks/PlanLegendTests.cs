using System.Text;
using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Ground.Networks;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Tests.Networks;

public class PlanLegendTests
{
    private const string Pair = "1 = Imager; 9 = Hilltop";
    private const string Span = "[0, 600) = 2027-03-20T06:00:00Z to 2027-03-20T06:10:00Z";
    private const string Terminals = "\"txTerminal\": 0, \"rxTerminal\": 0";

    private static readonly NodeNames Names = new([("Imager", 1), ("Hilltop", 9)]);
    private static readonly PlanLegend Legend = new(Names, Instant.FromUnixSeconds(1_805_522_400));
    private static readonly Link Pass = new(new(1, 0), new(9, 0), 0, 600);

    /// <summary>The scheduler's own texts, so that a change to their wording shows here.</summary>
    public static TheoryData<string, string> Mentions =>
        new()
        {
            { $"{Pass}", $"{Pair}; {Span}" },
            { $"{new Window(1, 9, 0, 600, 0, default)}", $"{Pair}; {Span}" },
            { $"{new Outage(9, null, 0, 600)}", $"9 = Hilltop; {Span}" },
            { $"{new Outage(9, 1, 0, 600)}", $"9 = Hilltop; {Span}" },
            { $"{new Shortfall("fairness", 1, 0.5, 9)}", "1 = Imager" },
            {
                $"{new BurstFate(Burst.At(1, 0, 60, 9), 9, 9.5)}",
                "1 = Imager; second 60 = 2027-03-20T06:01:00Z; second 9.5 = 2027-03-20T06:00:09Z"
            },
            { "the upward window from 1 to 9 is ignored", Pair },
            { "nodes 1 and 9 are at the same place", Pair },
            { "ipn:9.128 has not answered in 1 s", "9 = Hilltop" },
        };

    [Theory]
    [MemberData(nameof(Mentions))]
    public void A_message_keeps_its_words_and_gains_the_names_and_dates(string message, string meanings)
    {
        Assert.Equal($"{message} ({meanings})", Legend.Explain(message));
        Assert.Equal(message, PlanLegend.None.Explain(message));
    }

    [Theory]
    [InlineData("plan.csv:9: terminals is 0, expected a whole number from 1 to 9")]
    [InlineData("no node is called \"relay 1\"")]
    [InlineData("node 19 has no terminal 1")]
    [InlineData("node 9 (Hilltop) is out")]
    [InlineData("ipn:9.5.1 is of another allocator")]
    public void Other_numbers_are_not_taken_for_nodes(string message) => Assert.Equal(message, Legend.Explain(message));

    [Theory]
    [InlineData("""{"tx":1,"end":9,"to":5}""", """{"tx":1,"txName":"<\"í\">","end":9,"to":5}""")]
    [InlineData("{\n  \"to\": \"ipn:1.0\"\n}\n", "{\n  \"to\": \"ipn:1.0\",\n  \"toName\": \"<\\\"í\\\">\"\n}\n")]
    [InlineData("""{"from":{"rx":1}}""", """{"from":{"rx":1,"rxName":"<\"í\">"}}""")]
    public void JSON_gains_names_and_keeps_every_byte(string json, string named)
    {
        byte[] added = JsonNames.AddedTo(Encoding.UTF8.GetBytes(json), new([("<\"í\">", 1)]));

        Assert.Equal(named, Encoding.UTF8.GetString(added));
    }

    [Fact]
    public void An_event_names_the_nodes_in_its_fields_and_in_its_texts()
    {
        var raised = RepairMessages.OutageKnown.With(2, $"{new Outage(9, null, 0, 600)}", 1);

        Assert.Equal(
            "1 (Imager) reports an outage of node 9 [0, 600) (9 = Hilltop): announced",
            MessageText.Of(raised, Names)
        );
        Assert.Equal($"{raised}", MessageText.Of(raised, NodeNames.None));
    }

    [Theory]
    [InlineData("""  "tx": "imager", "rx": "9", "start": "2027-03-20T06:00:00Z", "end": 600  """)]
    [InlineData("""  "txName": "Imager", "rxName": "Hilltop", "start": 0, "endUtc": "2027-03-20 07:10+01:00"  """)]
    [InlineData("""  "tx": 1, "txName": "Imager", "rx": 9, "start": 0, "end": 600, "endUtc": "2027-03-20T06:10Z"  """)]
    public void A_schedule_may_have_names_and_dates(string members) =>
        Assert.Equal([Pass], Read(members, Legend, note => Assert.Fail(note)));

    [Theory]
    [InlineData("\"endUtc\": \"2027-03-20T06:20:00Z\"", "endUtc is 2027-03-20T06:20:00Z, but end is second 600")]
    [InlineData("\"rxName\": \"Imager\"", "rxName is \"Imager\", but rx is node 9")]
    public void A_number_that_a_script_has_edited_counts_and_is_noted(string stale, string note)
    {
        List<string> notes = [];

        Assert.Equal([Pass], Read($"\"tx\": 1, \"rx\": 9, \"start\": 0, \"end\": 600, {stale}", Legend, notes.Add));
        Assert.Contains(note, Assert.Single(notes));
    }

    [Theory]
    [InlineData("""  "tx": "Imagr", "rx": 9, "start": 0, "end": 9  """, true, "did you mean \"Imager\"?")]
    [InlineData("""  "tx": 1, "rx": 9, "start": "2027-03-19", "end": 9  """, true, "starts at 2027-03-20T06:00:00Z")]
    [InlineData("""  "tx": 1, "rx": 9, "start": 0, "endUtc": "2027-03-21"  """, false, "--epoch")]
    public void A_name_or_a_date_that_the_plan_lacks_is_refused(string members, bool hasStart, string cause) =>
        Refusal.Says(() => Read(members, hasStart ? Legend : new(Names, null), _ => { }), "s.json:1:", cause);

    private static Link[] Read(string members, PlanLegend legend, Action<string> note)
    {
        using var folder = new ScratchFolder();
        return ScheduleReader.Read(
            folder.Write("s.json", $"{{\"links\": [{{{Terminals}, {members}}}]}}"),
            legend,
            note
        );
    }
}
