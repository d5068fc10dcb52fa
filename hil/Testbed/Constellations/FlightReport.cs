using System.Net;
using Fsw.Ground;
using Fsw.Ground.Commanding;
using Fsw.Ground.Networks;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;
using static Fsw.Testbed.Flights.PlanClock;

namespace Fsw.Testbed.Constellations;

/// <summary>One self-contained page: each terminal's planned and flown links, the faults, and the repairs.</summary>
public static class FlightReport
{
    private const string PlannedStyle = ".planned { fill: #9db4cc; color: #7792ad; }";
    private const string FlownStyle = ".flown { fill: #1d7a4d; color: #1d7a4d; }";
    private const string FaultStyle = ".fault { fill: #d9362b; fill-opacity: .22; color: #d9362b; }";
    private const string CloudStyle = ".cloud { fill: #666; fill-opacity: .22; color: #666; }";
    private const string RepairStyle = ".repair { fill: #e08a00; color: #e08a00; }";

    private const string Legend =
        "For each terminal, on its own clock: "
        + "<b class=\"planned\">planned</b> above, <b class=\"flown\">flown</b> below,\n"
        + "<b class=\"fault\">faults</b> and <b class=\"cloud\">cloud</b> behind, "
        + "and a mark where its node <b class=\"repair\">proposed a repair</b>.";

    public static string Html(
        Flight flight,
        IEnumerable<(double PlanS, long Node, Message Event)> events,
        IEnumerable<(string Name, double Value)> figures
    ) => Html(flight, events, figures, NodeNames.None);

    internal static string Html(
        Flight flight,
        IEnumerable<(double PlanS, long Node, Message Event)> events,
        IEnumerable<(string Name, double Value)> figures,
        NodeNames names
    )
    {
        var legend = new PlanLegend(names, flight.Leg.Activation.Epoch);
        var figureRows = figures.Select(figure => Row(figure.Name, Figures.Text(figure.Value)));
        var proposals = RepairLog.Proposals(events).ToLookup(entry => entry.Node, entry => entry.PlanS);
        var chart = new TimelineChart(flight, proposals, names);
        var faultRows = flight.Faults.Select(fault => Row(Clock(fault.Outage.StartS), legend.Explain($"{fault}")));
        var repairs = RepairLog.FirstHand(events);
        var repairRows = repairs.Select(entry =>
            Row(Clock(entry.PlanS), names.Label(entry.Node), MessageText.Of(entry.Event, names))
        );
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <title>Constellation flight</title>
            <style>
              body { font: 14px system-ui, sans-serif; margin: 2em; color: #222; }
              td { padding: 2px 14px 2px 0; } svg text { font-size: 11px; }
              {{PlannedStyle}} {{FlownStyle}} {{FaultStyle}} {{CloudStyle}}
              {{RepairStyle}} rect.planned, rect.flown { stroke: #fff; } line { stroke: #ddd; }
            </style>
            <h1>Constellation flight from {{flight.Leg.Activation.Epoch}}</h1>
            {{Table(figureRows)}}
            <h2>Links</h2>
            <p>{{Legend}}</p>
            {{chart.Svg()}}
            <h2>Faults</h2>
            {{Table(faultRows)}}
            <h2>Repairs</h2>
            {{Table(repairRows)}}
            </html>

            """;
    }

    /// <summary>Whether an event is first hand, and not what the node has heard from another.</summary>
    public static bool IsOwnNews(long node, Message raised)
    {
        var origins = raised.Values.Where(pair => pair.Field.Name == "origin");
        return origins.All(origin => (ulong)origin.Value == (ulong)node);
    }

    private static string Table(IEnumerable<string> rows) => $"<table>{string.Concat(rows)}</table>";

    private static string Row(params string[] texts)
    {
        var cells = texts.Select(text => $"<td>{WebUtility.HtmlEncode(text)}</td>");
        return $"<tr>{string.Concat(cells)}</tr>\n";
    }
}
