using System.Text.Json;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.FswScheduler.Tests.Scoring;

/// <summary>Has the independent referee judge a traffic schedule, and holds our score to its verdict.</summary>
internal static class TrafficReferee
{
    // The referee steps by whole seconds, and prints four decimals, or three of the wait.
    private const double TolerancePart = 5e-4;
    private const double PrintedTbit = 1e-4;
    private const double PrintedHours = 1e-3;
    private const double BytesPerMbit = 125_000;

    /// <summary>For a plan of <see cref="TrafficDays"/>.</summary>
    public static void AssertAgrees(Schedule schedule)
    {
        using var folder = new ScratchFolder();
        string plan = folder.Write("plan.txt", ContactsOf(schedule.Plan));
        string network = folder.Write("network.toml", NetworkOf(schedule.Plan));
        AssertAgrees(schedule, plan, network);
    }

    public static void AssertAgrees(Schedule schedule, string planPath, string networkPath)
    {
        using var folder = new ScratchFolder();
        string schedulePath = folder.PathOf("schedule.json");
        using (var file = File.Create(schedulePath))
            ScheduleJson.Write(file, schedule);
        string[] command = ["python3", "-B", Repository.Shared("referee/traffic.py")];
        var (exitCode, verdict, errors) = ChildProcess.Run([.. command, planPath, networkPath, schedulePath]);
        Assert.True(exitCode == 0, errors);

        using var theirs = JsonDocument.Parse(verdict);
        var score = new Score(schedule);
        var traffic = score.Traffic!;
        Assert.True(score.DeliveredTbit > 0);
        AssertNear("bursts", traffic.Bursts.Count, 0);
        AssertNear("burstsOnTime", traffic.BurstsOnTime, 0);
        AssertNear("valueTbit", score.ValueTbit, PrintedTbit);
        AssertNear("deliveredTbit", score.DeliveredTbit, PrintedTbit);
        AssertNear("lostTbit", traffic.LostTbit, PrintedTbit);
        AssertNear("peakRelayBufferTbit", score.PeakRelayBufferTbit, 10 * PrintedTbit);
        AssertNear("meanWaitHours", traffic.MeanWaitHours, PrintedHours);

        void AssertNear(string key, double ours, double slack)
        {
            double expected = theirs.RootElement.GetProperty(key).GetDouble();
            bool isNear = Math.Abs(ours - expected) <= slack + (TolerancePart * Math.Abs(expected));
            Assert.True(isNear, $"{key} is {ours}, and the referee says {verdict}");
        }
    }

    private static string ContactsOf(Plan plan)
    {
        List<string> lines = [];
        foreach (var window in plan.Windows)
        {
            string span = $"+{window.StartS} +{window.EndS} {window.Tx} {window.Rx}";
            lines.Add($"a contact {span} {window.RateMbps * BytesPerMbit} {window.Confidence}");
            lines.Add($"a range {span} {window.RangeS}");
        }

        return string.Join('\n', lines);
    }

    private static string NetworkOf(Plan plan)
    {
        const string NoStares =
            "uncertainty_radius_deg = 0, beam_width_deg = 1, fsm_tip_mrad_s = 1, fsm_tilt_mrad_s = 1, dwell_s = 0";
        string[] lines =
        [
            $"light_time = {(plan.LightTime ? "true" : "false")}",
            $"locked_at_start = {(plan.LockedAtStart ? "true" : "false")}",
            $"wait_price_per_h = {plan.WaitPricePerH}",
            $"acquisition.near = {{ {NoStares}, handover_s = {plan.NearAcquisition.HandoverS} }}",
            $"acquisition.deep_space = {{ {NoStares}, handover_s = {plan.DeepSpaceAcquisition.HandoverS} }}",
            .. plan.Nodes.SelectMany(LinesOf),
            .. plan.Bursts.SelectMany(LinesOf),
        ];
        return string.Join('\n', lines);
    }

    private static IEnumerable<string> LinesOf(Node node)
    {
        yield return $"[[nodes]]\nids = {node.Id}\nrole = \"{node.Role.ToString().ToLowerInvariant()}\"";
        yield return $"body = \"{node.Body}\"\nterminals = {node.Terminals}";
        yield return $"slew_deg_s = {node.SlewDegPerS}\nrate_mbps = {node.RateMbps}";
        if (node.Production is [var step])
            yield return $"produces_mbps = {step.RateMbps}";
        if (double.IsFinite(node.BufferTbit))
            yield return $"buffer_tbit = {node.BufferTbit}";
        if (node.Laser is { } laser)
            yield return $"laser = {{ on_s = {laser.OnS}, in_s = {laser.InS} }}";
    }

    private static IEnumerable<string> LinesOf(Burst burst)
    {
        yield return $"[[bursts]]\nnode = {burst.Parts[0].Node}\nat = {burst.Parts[0].AtS}";
        yield return $"due = {burst.DueS}\ngbit = {burst.Gbit}\nweight = {burst.Weight}";
    }
}
