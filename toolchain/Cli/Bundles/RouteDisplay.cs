using System.Text.Json;
using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Routing;
using Fsw.Ground;

namespace Fsw.Cli.Bundles;

/// <summary>Routes as a table or as JSON, with their times in seconds from the plan's start.</summary>
internal static class RouteDisplay
{
    /// <summary>The router works on dates, so it is given a plan that starts at the Unix epoch.</summary>
    public static Instant PlanStart => Instant.FromUnixSeconds(0);

    public static string Table(Route[] routes)
    {
        string[] headings = ["next hop", "arrival (s)", "hops", "contacts"];
        return TextTable.Of([headings, .. routes.Select(Row)]);
    }

    public static void WriteJson(Utf8JsonWriter json, Route[] routes)
    {
        json.WriteStartArray();
        foreach (var route in routes)
            WriteRoute(json, route);
        json.WriteEndArray();
    }

    private static double ArrivalS(Route route) => route.Arrival.SecondsSince(PlanStart);

    private static string[] Row(Route route)
    {
        var hops = route.Hops.Select(hop => $"{hop.From}>{hop.To}[{hop.Start.UnixSeconds},{hop.End.UnixSeconds})");
        return [$"{route.NextHop}", $"{ArrivalS(route)}", $"{route.Hops.Count}", string.Join(' ', hops)];
    }

    private static void WriteRoute(Utf8JsonWriter json, Route route)
    {
        json.WriteStartObject();
        json.WriteNumber("nextHop", route.NextHop);
        json.WriteNumber("arrival", ArrivalS(route));
        json.WriteNumber("hops", route.Hops.Count);
        json.WriteStartArray("contacts");
        foreach (var hop in route.Hops)
            WriteHop(json, hop);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteHop(Utf8JsonWriter json, Contact hop)
    {
        json.WriteStartObject();
        json.WriteNumber("from", hop.From);
        json.WriteNumber("to", hop.To);
        json.WriteNumber("start", hop.Start.UnixSeconds);
        json.WriteNumber("end", hop.End.UnixSeconds);
        json.WriteEndObject();
    }
}
