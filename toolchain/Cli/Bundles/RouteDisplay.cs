using System.Text.Json;
using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Routing;
using Fsw.Ground;
using Fsw.Scheduler.Schedules;

namespace Fsw.Cli.Bundles;

/// <summary>Routes as a table or as JSON, with seconds from the plan's start, and any names and dates.</summary>
internal static class RouteDisplay
{
    /// <summary>The router works on dates, so it is given a plan that starts at the Unix epoch.</summary>
    public static Instant PlanStart => Instant.FromUnixSeconds(0);

    public static string Table(Route[] routes, PlanLegend legend)
    {
        List<(string Heading, Func<Route, string> CellOf)> columns =
        [
            ("next hop", route => $"{route.NextHop}"),
            ("arrival (s)", route => $"{ArrivalS(route)}"),
            ("hops", route => $"{route.Hops.Count}"),
            ("contacts", route => string.Join(' ', route.Hops.Select(Show))),
        ];
        if (legend.Epoch is not null)
            columns.Add(("arrival (UTC)", route => $"{legend.DateOf(ArrivalS(route))}"));
        if (legend.Names.All.Count > 0)
            columns.Add(("path", route => string.Join(" > ", NodesOf(route).Select(legend.Names.NameOrNumber))));

        string[] headings = [.. columns.Select(column => column.Heading)];
        var rows = routes.Select(route => columns.Select(column => column.CellOf(route)).ToArray());
        return TextTable.Of([headings, .. rows]);
    }

    public static void WriteJson(Utf8JsonWriter json, Route[] routes, PlanLegend legend)
    {
        json.WriteStartArray();
        foreach (var route in routes)
            WriteRoute(json, route, legend);
        json.WriteEndArray();
    }

    private static double ArrivalS(Route route) => route.Arrival.SecondsSince(PlanStart);

    private static string Show(Contact hop) => $"{hop.From}>{hop.To}[{hop.Start.UnixSeconds},{hop.End.UnixSeconds})";

    private static IEnumerable<long> NodesOf(Route route) =>
        route.Hops.Select(hop => hop.To).Prepend(route.Hops[0].From);

    private static void WriteRoute(Utf8JsonWriter json, Route route, PlanLegend legend)
    {
        json.WriteStartObject();
        json.WriteNumber("nextHop", route.NextHop);
        ScheduleJson.WriteTime(json, "arrival", ArrivalS(route), legend.Epoch);
        json.WriteNumber("hops", route.Hops.Count);
        json.WriteStartArray("contacts");
        foreach (var hop in route.Hops)
            WriteHop(json, hop, legend);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteHop(Utf8JsonWriter json, Contact hop, PlanLegend legend)
    {
        json.WriteStartObject();
        json.WriteNumber("from", hop.From);
        json.WriteNumber("to", hop.To);
        ScheduleJson.WriteTime(json, "start", hop.Start.UnixSeconds, legend.Epoch);
        ScheduleJson.WriteTime(json, "end", hop.End.UnixSeconds, legend.Epoch);
        json.WriteEndObject();
    }
}
