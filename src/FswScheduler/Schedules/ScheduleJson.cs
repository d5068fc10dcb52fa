using System.Text.Json;
using Fsw.Scheduler.Scoring;

namespace Fsw.Scheduler.Schedules;

/// <summary>Writes a schedule as the JSON that both the daemon and the ground tool print.</summary>
public static class ScheduleJson
{
    private const int FigureDecimals = 6;
    private const int TimeDecimals = 3;

    // The writer holds all that it has not flushed, and a schedule can have very many links.
    private const int FlushBytes = 16 * 1024;

    /// <param name="writeMore">Adds members to the top-level object.</param>
    public static void Write(Stream output, Schedule schedule, Action<Utf8JsonWriter>? writeMore = null)
    {
        using (var json = new Utf8JsonWriter(output, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("digest", $"{schedule.Digest():x16}");
            var score = new Score(schedule);
            json.WriteNumber("deliveredTbit", Math.Round(score.DeliveredTbit, FigureDecimals));
            WriteShortfalls(json, score);
            writeMore?.Invoke(json);
            json.WriteStartArray("links");
            foreach (var link in schedule.Links)
                WriteLink(json, link);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    public static void WriteShortfalls(Utf8JsonWriter json, Score score)
    {
        json.WriteStartArray("shortfalls");
        foreach (var shortfall in score.Shortfalls)
        {
            json.WriteStartObject();
            json.WriteString("constraint", shortfall.Constraint);
            json.WriteNumber("node", shortfall.Node);
            json.WriteNumber("achieved", Math.Round(shortfall.Achieved, FigureDecimals));
            json.WriteNumber("wanted", shortfall.Wanted);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteLink(Utf8JsonWriter json, TimedLink timed)
    {
        var (tx, rx, startS, endS) = timed.Link;
        json.WriteStartObject();
        json.WriteNumber("tx", tx.Node);
        json.WriteNumber("txTerminal", tx.Index);
        json.WriteNumber("rx", rx.Node);
        json.WriteNumber("rxTerminal", rx.Index);
        json.WriteNumber("start", startS);
        json.WriteNumber("end", endS);
        json.WriteNumber("dataStart", Math.Round(timed.DataStartS, TimeDecimals));
        json.WriteNumber("rateMbps", timed.RateMbps);
        json.WriteEndObject();
        if (json.BytesPending > FlushBytes)
            json.Flush();
    }
}
