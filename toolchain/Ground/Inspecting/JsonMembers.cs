using System.Text.Json;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Inspecting;

/// <summary>Writes the members that all listings share, under the keys that a schedule has for them.</summary>
internal static class JsonMembers
{
    /// <summary>An array with an object for each item.</summary>
    public static void WriteRows<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>Null stands for no plan.</summary>
    public static void WritePlanId(this Utf8JsonWriter json, string key, uint? id) =>
        json.WriteString(key, id is null or 0 ? null : $"{id:x8}");

    /// <summary>Null stands for no value, and for no limit.</summary>
    public static void WriteAmount(this Utf8JsonWriter json, string key, double? amount)
    {
        if (amount is { } number && double.IsFinite(number))
            json.WriteNumber(key, number);
        else
            json.WriteNull(key);
    }

    public static void WriteSpan(this Utf8JsonWriter json, int startS, int endS, Instant? epoch)
    {
        ScheduleJson.WriteTime(json, "start", startS, epoch);
        ScheduleJson.WriteTime(json, "end", endS, epoch);
    }

    public static void WriteLink(this Utf8JsonWriter json, Link link, Instant? epoch) =>
        ScheduleJson.WriteReservation(json, link, epoch);

    public static void WriteOutage(this Utf8JsonWriter json, Outage outage, Instant? epoch)
    {
        json.WriteNumber("node", outage.Node);
        json.WriteAmount("terminal", outage.Terminal);
        json.WriteSpan(outage.StartS, outage.EndS, epoch);
    }
}
