using System.CommandLine;
using System.Text.Json;
using Fsw.Cli.Inputs;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal static class ScoreCommand
{
    public static Command Create()
    {
        var planPath = PlanOptions.PlanArgument();
        var schedulePath = new Argument<string>("schedule") { Description = "A schedule (JSON)" };
        var options = new PlanOptions();
        var asJson = new Option<bool>("--json") { Description = "Print JSON" };
        return CommandLine
            .Command(
                "score",
                "Check a schedule against its plan, and print its metrics.",
                "fsw score plan.txt --network network.toml schedule.json",
                [planPath, schedulePath, .. options.All, asJson]
            )
            .Doing(given =>
            {
                var index = new PlanIndex(options.Build(given, given.GetRequiredValue(planPath)));
                string path = given.GetRequiredValue(schedulePath);
                var schedule = InputFile.Named(path, () => new Schedule(index, ScheduleReader.Read(path)));
                if (
                    index.Plan.Pins.Where(pin => !schedule.Links.Any(timed => timed.Link.Covers(pin))).ToArray()
                    is [var missing, ..]
                )
                {
                    throw new InvalidDataException($"{path}: the pinned {missing} is missing");
                }

                var score = new Score(schedule);
                if (given.GetValue(asJson))
                    PrintJson(score);
                else
                    PrintText(score);
            });
    }

    private static (string Key, string Label, double Value)[] Metrics(Score score) =>
        [
            ("links", "Links", score.LinkCount),
            ("deliveredTbit", "Delivered (Tbit)", Math.Round(score.DeliveredTbit, 4)),
            ("capacityTbit", "Capacity (Tbit)", Math.Round(score.CapacityTbit, 4)),
            ("dutyCyclePercent", "Duty cycle (%)", Math.Round(score.DutyCyclePercent, 2)),
            ("leastShare", "Least share", Math.Round(score.LeastShare, 4)),
            ("jainIndex", "Jain's index", Math.Round(score.JainIndex, 4)),
            ("longestWaitSeconds", "Longest wait (s)", Math.Round(score.LongestWaitS)),
            ("peakRelayBufferTbit", "Peak relay buffer (Tbit)", Math.Round(score.PeakRelayBufferTbit, 4)),
        ];

    private static void PrintText(Score score)
    {
        foreach (var (_, label, value) in Metrics(score))
            Console.WriteLine($"{label, -26}{value}");
        foreach (var shortfall in score.Shortfalls)
            Console.WriteLine(shortfall);
    }

    private static void PrintJson(Score score)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (var (key, _, value) in Metrics(score))
                json.WriteNumber(key, value);
            ScheduleJson.WriteShortfalls(json, score);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }
}
