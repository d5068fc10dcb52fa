using System.Text.Json;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Ground.Tests.Cli;

public sealed class TrafficOutputTests : IDisposable
{
    private static readonly string[] Keys =
    [
        "valueTbit",
        "deliveredTbit",
        "uplinkedTbit",
        "lostTbit",
        "meanWaitHours",
        "burstsOnTime",
        "bursts",
        "peakRelayBufferTbit",
    ];

    private readonly ScratchFolder _folder = new();
    private readonly string[] _inputs;
    private readonly string _schedule;

    public TrafficOutputTests()
    {
        string network = _folder.Write("network.toml", TrafficFiles.Network);
        _inputs = [_folder.Write("plan.txt", TrafficFiles.Contacts), "--network", network];
        _schedule = _folder.Write("schedule.json", TrafficFiles.Schedule);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_daemon_and_the_score_give_the_same_traffic_metrics_and_fates()
    {
        string packed = _folder.PathOf("day.plan");
        Repository.Output("fsw", ["pack", .. _inputs, "--schedule", _schedule, "--fly-as-is", "-o", packed]);
        var flown = JsonElement.Parse(Repository.Output("fswd", "schedule", packed));
        var scored = JsonElement.Parse(Repository.Output("fsw", ["score", .. _inputs, _schedule, "--json"]));

        // All that the imager makes until 3000 comes down, and so does its burst.
        Assert.Equal(0.068, flown.GetProperty("deliveredTbit").GetDouble());
        Assert.Equal(0.004, flown.GetProperty("uplinkedTbit").GetDouble());
        Assert.All(Keys, key =>
            Assert.Equal(flown.GetProperty(key).GetDouble(), scored.GetProperty(key).GetDouble(), tolerance: 1e-3)
        );
        Assert.True(JsonElement.DeepEquals(flown.GetProperty("burstFates"), scored.GetProperty("burstFates")));
        Assert.Equal(2, flown.GetProperty("burstFates").EnumerateArray().Count(IsOnTime));

        static bool IsOnTime(JsonElement fate) => fate.GetProperty("onTime").GetBoolean();
    }

    [Fact]
    public void The_score_s_text_tells_what_became_of_each_burst_and_who_loses_data()
    {
        _folder.Write("network.toml", TrafficFiles.Network.Replace("= 0.5\n\n[[nodes]]", "= 0.05\n\n[[nodes]]"));
        _folder.Write("schedule.json", TrafficFiles.Schedule.Replace("2800, \"end\": 3400", "3500, \"end\": 3900"));
        string text = Repository.Output("fsw", ["score", .. _inputs, _schedule]);

        Assert.Matches(@"Bursts on time +1\n", text);
        Assert.Matches(@"burst of 8 Gbit from node 1, due at 3500: \d+ s late, arrives at 35\d\d\n", text);
        Assert.Matches(@"burst of 4 Gbit from node 9 to node 1, due at 2500: on time, arrives at", text);
        Assert.Contains("node 1 loses 0.01 Tbit", text, StringComparison.Ordinal);
    }

    [Fact]
    public void Another_agent_gets_each_stretch_and_the_way_back_with_their_own_rates()
    {
        Window[] windows =
        [
            At(40, Window(5, 6, 0, 100, rangeS: 5)),
            At(0, Window(5, 6, 100, 200, rangeS: 5)),
            At(16, Window(5, 6, 200, 300, rangeS: 5)) with
            {
                Confidence = 0.5,
            },
            At(8, Window(6, 5, 0, 300, rangeS: 5)),
        ];
        var plan = Traffic([Relay(5), Relay(6)], windows) with { NearAcquisition = Taking(9.5) };
        var contacts = ScheduledContacts.Of(Flown(plan, Link(5, 6, 0, 300)), "plan");
        var lines = AgentFormats.Write(contacts, AgentFormat.Ion).Text.Split('\n');

        Assert.Equal(
            ["a contact +10 +100 5 6 5000000", "a contact +200 +300 5 6 2000000 0.5", "a contact +15 +295 6 5 1000000"],
            lines.Where(line => line.StartsWith("a contact", StringComparison.Ordinal))
        );
    }
}
