using System.Text.Json;
using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Scheduler.Schedules;

/// <summary>Writes a schedule as the JSON that both the daemon and the ground tool print.</summary>
public static class ScheduleJson
{
    /// <summary>What the key of a second is followed by, to make the key of its date.</summary>
    public const string DateSuffix = "Utc";

    private const int FigureDecimals = 6;
    private const int TimeDecimals = 3;

    // The writer holds all that it has not flushed, and a schedule can have very many links.
    private const int FlushBytes = 16 * 1024;

    /// <param name="writeMore">Adds members to the top-level object.</param>
    public static void Write(Stream output, Schedule schedule, Action<Utf8JsonWriter>? writeMore = null) =>
        WriteScored(output, schedule, new Score(schedule), writeMore);

    /// <summary>For a caller that has the schedule's score already.</summary>
    public static void WriteScored(Stream output, Schedule schedule, Score score, Action<Utf8JsonWriter>? writeMore)
    {
        using (var json = new Utf8JsonWriter(output, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("digest", $"{schedule.Digest():x16}");
            if (schedule.Plan.Epoch is { } epoch)
                json.WriteString("epoch", epoch.ToString());
            WriteFigure(json, "valueTbit", score.ValueTbit);
            WriteFigure(json, "deliveredTbit", score.DeliveredTbit);
            if (score.Traffic is { } traffic)
                WriteTraffic(json, score, traffic, schedule.Plan.Epoch);
            WriteShortfalls(json, score);
            writeMore?.Invoke(json);
            WriteLinks(json, schedule);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    public static void WriteLinks(Utf8JsonWriter json, Schedule schedule)
    {
        json.WriteStartArray("links");
        foreach (var link in schedule.Links)
            WriteLink(json, schedule, link);
        json.WriteEndArray();
    }

    /// <summary>A link's terminals and times, as members of the current object.</summary>
    public static void WriteReservation(Utf8JsonWriter json, Link link, Instant? epoch)
    {
        json.WriteNumber("tx", link.Tx.Node);
        json.WriteNumber("txTerminal", link.Tx.Index);
        json.WriteNumber("rx", link.Rx.Node);
        json.WriteNumber("rxTerminal", link.Rx.Index);
        WriteTime(json, "start", link.StartS, epoch);
        WriteTime(json, "end", link.EndS, epoch);
    }

    /// <summary>In seconds, and as a date too if the plan has a start.</summary>
    public static void WriteTime(Utf8JsonWriter json, string key, double seconds, Instant? epoch)
    {
        json.WriteNumber(key, Math.Round(seconds, TimeDecimals));
        if (epoch is { } start)
            json.WriteString(key + DateSuffix, start.PlusSeconds(seconds).ToString());
    }

    public static void WriteShortfalls(Utf8JsonWriter json, Score score)
    {
        json.WriteStartArray("shortfalls");
        foreach (var shortfall in score.Shortfalls)
        {
            json.WriteStartObject();
            json.WriteString("constraint", shortfall.Constraint);
            json.WriteNumber("node", shortfall.Node);
            WriteFigure(json, "achieved", shortfall.Achieved);
            json.WriteNumber("wanted", shortfall.Wanted);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>Each burst's fate, and what each source sends and loses, of a traffic plan.</summary>
    /// <param name="epoch">The plan's start, if it has one.</param>
    public static void WriteFates(Utf8JsonWriter json, Score score, Instant? epoch)
    {
        if (score.Traffic is not { } traffic)
            return;

        json.WriteStartArray("burstFates");
        foreach (var fate in traffic.Bursts)
            WriteFate(json, fate, epoch);
        json.WriteEndArray();

        json.WriteStartArray("sources");
        foreach (var service in score.Sources)
        {
            json.WriteStartObject();
            json.WriteNumber("node", service.Source.Id);
            WriteFigure(json, "sentTbit", service.SentMbit / Plan.MbitPerTbit);
            json.WriteEndObject();
        }

        json.WriteEndArray();

        json.WriteStartArray("losses");
        foreach (var service in score.Sources.Where(service => service.LostMbit > 0))
        {
            json.WriteStartObject();
            json.WriteNumber("node", service.Source.Id);
            WriteFigure(json, "lostTbit", service.LostMbit / Plan.MbitPerTbit);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteTraffic(Utf8JsonWriter json, Score score, TrafficScore traffic, Instant? epoch)
    {
        WriteFigure(json, "uplinkedTbit", traffic.UplinkedTbit);
        WriteFigure(json, "lostTbit", traffic.LostTbit);
        WriteFigure(json, "meanWaitHours", traffic.MeanWaitHours);
        json.WriteNumber("burstsOnTime", traffic.BurstsOnTime);
        json.WriteNumber("bursts", traffic.Bursts.Count);
        WriteFigure(json, "peakRelayBufferTbit", score.PeakRelayBufferTbit);
        WriteFates(json, score, epoch);
    }

    private static void WriteFate(Utf8JsonWriter json, BurstFate fate, Instant? epoch)
    {
        var burst = fate.Burst;
        json.WriteStartObject();
        if (burst.Parts is [var first, ..])
        {
            json.WriteNumber("node", first.Node);
            WriteTime(json, "at", first.AtS, epoch);
        }

        if (burst.To is { } destination)
            json.WriteNumber("to", destination);
        WriteTime(json, "due", burst.DueS, epoch);
        json.WriteNumber("gbit", burst.Gbit);
        WriteFigure(json, "arrivedGbit", fate.ArrivedGbit);
        if (fate.ArrivalS is { } arrivalS)
            WriteTime(json, "arrival", arrivalS, epoch);
        else
            json.WriteNull("arrival");
        json.WriteBoolean("onTime", fate.IsOnTime);
        json.WriteEndObject();
    }

    private static void WriteFigure(Utf8JsonWriter json, string key, double value) =>
        json.WriteNumber(key, Math.Round(value, FigureDecimals));

    private static void WriteLink(Utf8JsonWriter json, Schedule schedule, TimedLink timed)
    {
        json.WriteStartObject();
        WriteReservation(json, timed.Link, schedule.Plan.Epoch);
        json.WriteNumber("dataStart", Math.Round(timed.DataStartS, TimeDecimals));
        json.WriteNumber("rateMbps", timed.RateMbps);
        if (IsInBeaconMode(schedule.Index, timed.Link) && schedule.BeaconOf(timed) is { } beacon)
            WriteBeacon(json, beacon, schedule.Plan.Epoch);
        json.WriteEndObject();
        if (json.BytesPending > FlushBytes)
            json.Flush();
    }

    private static bool IsInBeaconMode(PlanIndex index, Link link)
    {
        var spec = index.AcquisitionBetween(index.FindNode(link.Tx.Node)!, index.FindNode(link.Rx.Node)!);
        return spec.Mode == AcquisitionMode.Beacon;
    }

    private static void WriteBeacon(Utf8JsonWriter json, LinkBeacon beacon, Instant? epoch)
    {
        json.WriteStartObject("beacon");
        json.WriteNumber("node", beacon.Terminal.Node);
        WriteTime(json, "start", Math.Min(beacon.StartS, beacon.EndS), epoch);
        WriteTime(json, "end", beacon.EndS, epoch);
        json.WriteBoolean("takesTerminal", beacon.TakesTerminal);
        json.WriteEndObject();
    }
}
