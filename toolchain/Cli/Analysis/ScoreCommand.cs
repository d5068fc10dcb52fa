using System.CommandLine;
using System.Text.Json;
using Fsw.Astro;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal sealed class ScoreCommand
{
    private const int LabelColumns = 26;
    private const int Decimals = 4;
    private const int PercentDecimals = 2;
    private const int HourDecimals = 3;
    private const string ValueKey = "valueTbit";

    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument(laterArguments: 1);
    private readonly Argument<string> _schedule = new("schedule") { Description = "A schedule (JSON)" };
    private readonly PlanOptions _options = new();
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var score = new ScoreCommand();
        var command = CommandLine.Command(
            "score",
            "Check a schedule against its plan, and print its metrics.",
            "fsw score plan.txt --network network.toml schedule.json",
            [score._plan, score._schedule, .. score._options.All, score._asJson]
        );
        return command.Doing(score.Run);
    }

    private static Score ScoreOf(Plan plan, string path)
    {
        using var bar = ProgressBar.Start("Scoring");
        var index = new PlanIndex(plan);
        var links = ScheduleReader.Read(path, Messages.Legend, Messages.Note);
        var schedule = InputFile.Named(path, () => new Schedule(index, links));
        RequirePins(schedule, path);
        return new(schedule);
    }

    private static void RequirePins(Schedule schedule, string path)
    {
        foreach (var pin in schedule.Plan.Pins)
        {
            bool isKept = schedule.Links.Any(timed => timed.Link.Covers(pin));
            if (!isKept)
                throw new InvalidDataException($"{path}: the pinned {pin} is missing");
        }
    }

    private static (string Key, string Label, double Value)[] Metrics(Score score) =>
        [
            ("links", "Links", score.LinkCount),
            (ValueKey, "Value (Tbit)", Math.Round(score.ValueTbit, Decimals)),
            ("deliveredTbit", "Delivered (Tbit)", Math.Round(score.DeliveredTbit, Decimals)),
            ("capacityTbit", "Capacity (Tbit)", Math.Round(score.CapacityTbit, Decimals)),
            ("dutyCyclePercent", "Duty cycle (%)", Math.Round(score.DutyCyclePercent, PercentDecimals)),
            ("leastShare", "Least share", Math.Round(score.LeastShare, Decimals)),
            ("jainIndex", "Jain's index", Math.Round(score.JainIndex, Decimals)),
            ("longestWaitSeconds", "Longest wait (s)", Math.Round(score.LongestWaitS)),
            ("peakRelayBufferTbit", "Peak relay buffer (Tbit)", Math.Round(score.PeakRelayBufferTbit, Decimals)),
            .. score.Traffic is { } traffic ? Metrics(traffic) : [],
        ];

    private static (string Key, string Label, double Value)[] Metrics(TrafficScore traffic) =>
        [
            ("uplinkedTbit", "Uplinked (Tbit)", Math.Round(traffic.UplinkedTbit, Decimals)),
            ("lostTbit", "Lost at sources (Tbit)", Math.Round(traffic.LostTbit, Decimals)),
            ("meanWaitHours", "Mean wait (h)", Math.Round(traffic.MeanWaitHours, HourDecimals)),
            ("burstsOnTime", "Bursts on time", traffic.BurstsOnTime),
            ("bursts", "Bursts", traffic.Bursts.Count),
        ];

    private static void PrintText(Score score)
    {
        // A paper plan's value is its delivered data, and its lines keep their places.
        foreach (var metric in Metrics(score).Where(metric => score.Traffic is not null || metric.Key != ValueKey))
            Console.WriteLine($"{metric.Label.PadRight(LabelColumns)}{metric.Value}");
        foreach (var fate in score.Traffic?.Bursts ?? [])
            PrintExplained($"{fate}");
        foreach (var service in score.Sources.Where(service => service.LostMbit > 0))
            PrintExplained($"node {service.Source.Id} loses {service.LostMbit / Plan.MbitPerTbit:0.######} Tbit");
        foreach (var shortfall in score.Shortfalls)
            PrintExplained($"{shortfall}");
    }

    private static void PrintExplained(string line) => Console.WriteLine(Messages.Explain(line));

    private static void WriteJson(Utf8JsonWriter json, Score score, Instant? epoch)
    {
        json.WriteStartObject();
        foreach (var metric in Metrics(score))
            json.WriteNumber(metric.Key, metric.Value);
        ScheduleJson.WriteFates(json, score, epoch);
        ScheduleJson.WriteShortfalls(json, score);
        json.WriteEndObject();
    }

    private void Run(ParseResult given)
    {
        var plan = _options.Build(given, given.GetRequiredValue(_plan));
        var score = ScoreOf(plan, given.GetRequiredValue(_schedule));
        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(Messages.Legend.Names, json => WriteJson(json, score, plan.Epoch));
        else
            PrintText(score);
    }
}
