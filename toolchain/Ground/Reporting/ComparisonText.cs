using System.Globalization;
using System.Text;
using System.Text.Json;
using Fsw.Ground.Metrics;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Reporting;

/// <summary>A comparison for the terminal, for a spreadsheet and for a program.</summary>
public static class ComparisonText
{
    private const int JsonDecimals = 6;

    public static string Table(IEnumerable<PlanTrials> plans) => string.Join('\n', plans.Select(TableOfPlan));

    public static string Csv(IEnumerable<PlanTrials> plans)
    {
        PlanTrials[] all = [.. plans];
        Metric[] metrics =
        [
            .. all.Select(plan => plan.Metrics).DefaultIfEmpty(Metric.All).SelectMany(each => each).Distinct(),
        ];
        var rows = all.SelectMany(plan => plan.Trials.Select(trial => CsvCells(plan, trial, metrics)));
        var lines = rows.Prepend(CsvHeadings(metrics)).Select(cells => string.Join(',', cells) + "\n");
        return string.Concat(lines);
    }

    public static string Json(IEnumerable<PlanTrials> plans)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteStartArray("plans");
            foreach (var plan in plans)
                WritePlan(json, plan);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    internal static string Summary(PlanTrials plan)
    {
        string sources = Counted(plan.SourceCount, "source");
        string summary = $"{sources}, upper bound {plan.BoundTbit:F3} Tbit, direct to Earth {plan.DirectTbit:F3} Tbit";
        if (plan.Edges is { } edges)
            summary += $", {edges.Before} edges reduced to {edges.After}";
        if (plan.TightBoundTbit is { } tightTbit)
            summary += $", bound with acquisition {tightTbit:F3} Tbit";
        return summary;
    }

    /// <summary>Such as "1 node" or "2 nodes".</summary>
    internal static string Counted(int count, string noun) => count == 1 ? $"{count} {noun}" : $"{count} {noun}s";

    private static string TableOfPlan(PlanTrials plan)
    {
        List<string[]> rows =
        [
            ["Algorithm", .. plan.Metrics.Select(metric => metric.Heading)],
            ["", .. plan.Metrics.Select(metric => metric.Unit)],
        ];
        foreach (var trial in plan.Trials)
            rows.Add([trial.Algorithm, .. MetricCells(trial, plan.Metrics)]);

        string printableName = string.Concat(plan.Name.Select(letter => char.IsControl(letter) ? '?' : letter));
        return $"{printableName}: {Summary(plan)}\n{TextTable.Of(rows)}";
    }

    private static IEnumerable<string> MetricCells(Trial trial, IEnumerable<Metric> metrics) =>
        metrics.Select(metric => metric.TextOf(trial));

    private static string[] CsvHeadings(Metric[] metrics) =>
        [
            "plan",
            "sources",
            "algorithm",
            .. metrics.Select(metric => metric.Key),
            "leastServed",
            "boundTbit",
            "directTbit",
            "edgesBefore",
            "edgesAfter",
            "tightBoundTbit",
        ];

    private static string[] CsvCells(PlanTrials plan, Trial trial, Metric[] metrics) =>
        [
            TextCell(plan.Name),
            $"{plan.SourceCount}",
            trial.Algorithm,
            .. MetricCells(trial, metrics),
            TextCell(plan.LeastServed(trial)),
            $"{plan.BoundTbit:F3}",
            $"{plan.DirectTbit:F3}",
            $"{plan.Edges?.Before}",
            $"{plan.Edges?.After}",
            $"{plan.TightBoundTbit:F3}",
        ];

    /// <summary>
    /// A spreadsheet runs even a quoted cell that looks like a formula, and rewrites one that looks like a number. An
    /// apostrophe stops both.
    /// </summary>
    private static string TextCell(string text)
    {
        bool isSafe = text == "" || char.IsLetter(text[0]) || IsNodeNumber(text);
        string guard = isSafe ? "" : "'";
        string escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{guard}{escaped}\"";
    }

    private static bool IsNodeNumber(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long number) && number > 0 && text == $"{number}";

    private static void WritePlan(Utf8JsonWriter json, PlanTrials plan)
    {
        json.WriteStartObject();
        json.WriteString("plan", plan.Name);
        json.WriteNumber("sources", plan.SourceCount);
        json.WriteNumber("boundTbit", Math.Round(plan.BoundTbit, JsonDecimals));
        json.WriteNumber("directTbit", Math.Round(plan.DirectTbit, JsonDecimals));
        if (plan.TightBoundTbit is { } tightTbit)
            json.WriteNumber("tightBoundTbit", Math.Round(tightTbit, JsonDecimals));
        if (plan.Edges is { } edges)
        {
            json.WriteNumber("edgesBefore", edges.Before);
            json.WriteNumber("edgesAfter", edges.After);
        }

        json.WriteStartArray("algorithms");
        foreach (var trial in plan.Trials)
            WriteTrial(json, plan, trial);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteTrial(Utf8JsonWriter json, PlanTrials plan, Trial trial)
    {
        json.WriteStartObject();
        json.WriteString("algorithm", trial.Algorithm);
        foreach (var metric in plan.Metrics)
        {
            if (metric.Of(trial) is { } value)
                json.WriteNumber(metric.Key, Math.Round(value, JsonDecimals));
        }

        json.WriteString("leastServed", plan.LeastServed(trial));
        ScheduleJson.WriteShortfalls(json, trial.Score);
        json.WriteEndObject();
    }
}
