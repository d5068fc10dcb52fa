using System.Globalization;
using System.Text;
using System.Text.Json;
using Fsw.Ground.Metrics;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Reporting;

/// <summary>A comparison for the terminal, for a spreadsheet and for a program.</summary>
public static class ComparisonText
{
    public static string Table(IEnumerable<PlanTrials> plans) =>
        string.Join(
            '\n',
            plans.Select(plan =>
                $"{string.Concat(plan.Name.Select(letter => char.IsControl(letter) ? '?' : letter))}: {Summary(plan)}\n"
                + TextTable.Of([
                    ["Algorithm", .. Metric.All.Select(metric => metric.Heading)],
                    ["", .. Metric.All.Select(metric => metric.Unit)],
                    .. plan.Trials.Select(trial =>
                        (string[])[trial.Algorithm, .. Metric.All.Select(metric => metric.TextOf(trial))]
                    ),
                ])
            )
        );

    public static string Csv(IEnumerable<PlanTrials> plans)
    {
        string[] heading =
        [
            "plan",
            "sources",
            "algorithm",
            .. Metric.All.Select(metric => metric.Key),
            "leastServed",
            "boundTbit",
            "directTbit",
            "edgesBefore",
            "edgesAfter",
        ];
        var rows = plans.SelectMany(plan =>
            plan.Trials.Select(trial =>
                (string[])
                    [
                        TextCell(plan.Name),
                        $"{plan.SourceCount}",
                        trial.Algorithm,
                        .. Metric.All.Select(metric => metric.TextOf(trial)),
                        TextCell(plan.LeastServed(trial)),
                        $"{plan.BoundTbit:F3}",
                        $"{plan.DirectTbit:F3}",
                        $"{plan.Edges?.Before}",
                        $"{plan.Edges?.After}",
                    ]
            )
        );
        return string.Concat(rows.Prepend(heading).Select(row => string.Join(',', row) + "\n"));
    }

    public static string Json(IEnumerable<PlanTrials> plans)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteStartArray("plans");
            foreach (var plan in plans)
                Write(json, plan);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    internal static string Summary(PlanTrials plan) =>
        $"{plan.SourceCount} source{(plan.SourceCount == 1 ? "" : "s")}, upper bound {plan.BoundTbit:F3} Tbit, direct to Earth {plan.DirectTbit:F3} Tbit"
        + (plan.Edges is var (before, after) ? $", {before} edges reduced to {after}" : "");

    /// <summary>A spreadsheet runs even a quoted cell that looks like a formula, and rewrites one that looks like a number. An apostrophe stops both.</summary>
    private static string TextCell(string text)
    {
        bool isNodeNumber =
            long.TryParse(text, CultureInfo.InvariantCulture, out long number) && number > 0 && text == $"{number}";
        bool isSafe = text == "" || char.IsLetter(text[0]) || isNodeNumber;
        return $"\"{(isSafe ? "" : "'")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    private static void Write(Utf8JsonWriter json, PlanTrials plan)
    {
        json.WriteStartObject();
        json.WriteString("plan", plan.Name);
        json.WriteNumber("sources", plan.SourceCount);
        json.WriteNumber("boundTbit", Math.Round(plan.BoundTbit, 6));
        json.WriteNumber("directTbit", Math.Round(plan.DirectTbit, 6));
        if (plan.Edges is var (before, after))
        {
            json.WriteNumber("edgesBefore", before);
            json.WriteNumber("edgesAfter", after);
        }

        json.WriteStartArray("algorithms");
        foreach (var trial in plan.Trials)
        {
            json.WriteStartObject();
            json.WriteString("algorithm", trial.Algorithm);
            foreach (var metric in Metric.All)
            {
                if (metric.Of(trial) is { } value)
                    json.WriteNumber(metric.Key, Math.Round(value, 6));
            }

            json.WriteString("leastServed", plan.LeastServed(trial));
            ScheduleJson.WriteShortfalls(json, trial.Score);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
