using System.Net;
using Fsw.Testbed.Flights;
using static Fsw.Testbed.Flights.PlanClock;

namespace Fsw.Testbed.Constellations;

/// <summary>One self-contained page: each terminal's planned and flown links, the faults, and the repairs.</summary>
public static class FlightReport
{
    private const int LabelPx = 70;
    private const int WidthPx = 1100;
    private const int RowPx = 26;

    public static string Html(
        Flight flight,
        IEnumerable<(double PlanS, long Node, Ttc.Dictionary.Message Event)> events,
        IEnumerable<(string Name, double Value)> figures
    ) =>
        $$"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <title>Constellation flight</title>
            <style>
              body { font: 14px system-ui, sans-serif; margin: 2em; color: #222; }
              td { padding: 2px 14px 2px 0; } svg text { font-size: 11px; }
              .planned { fill: #9db4cc; color: #7792ad; } .flown { fill: #1d7a4d; color: #1d7a4d; } .fault { fill: #d9362b; fill-opacity: .22; color: #d9362b; }
              .repair { fill: #e08a00; color: #e08a00; } rect.planned, rect.flown { stroke: #fff; } line { stroke: #ddd; }
            </style>
            <h1>Constellation flight from {{flight.Leg.Activation.Epoch}}</h1>
            {{Table(figures.Select(figure => new[] { figure.Name, $"{Math.Round(figure.Value, 4)}" }))}}
            <h2>Links</h2>
            <p>For each terminal, on its own clock: <b class="planned">planned</b> above, <b class="flown">flown</b> below,
            <b class="fault">faults</b> behind, and a mark where its node <b class="repair">proposed a repair</b>.</p>
            {{Timeline(
                flight,
                [
                    .. events.Where(each => each.Event.Type == Ttc.Dictionary.RepairMessages.RepairProposed).Select(
                        each => (each.PlanS, each.Node)
                    ),
                ]
            )}}
            <h2>Faults</h2>
            {{Table(flight.Faults.Select(fault => new[] { Clock(fault.Outage.StartS), $"{fault}" }))}}
            <h2>Repairs</h2>
            {{Table(
                events.Where(each => IsOwnNews(each.Node, each.Event)).Select(each =>
                    new[] { Clock(each.PlanS), $"{each.Node}", $"{each.Event}" }
                )
            )}}
            </html>

            """;

    /// <summary>Whether an event is first hand, and not what the node has heard from another.</summary>
    public static bool IsOwnNews(long node, Ttc.Dictionary.Message raised) =>
        raised.Values.All(pair => pair.Field.Name != "origin" || (ulong)pair.Value == (ulong)node);

    private static string Table(IEnumerable<string[]> rows) =>
        $"<table>{string.Concat(rows.Select(row => $"<tr>{string.Concat(row.Select(cell => $"<td>{WebUtility.HtmlEncode(cell)}</td>"))}</tr>\n"))}</table>";

    private static string Timeline(Flight flight, (double PlanS, long Node)[] repairs)
    {
        int heightPx = (flight.Terminals.Count + 1) * RowPx,
            hours = (int)(flight.PlanS / 3600);
        double X(double planS) => LabelPx + (WidthPx * Math.Clamp(planS / flight.PlanS, 0, 1));
        string Bar(string kind, double fromS, double toS, int topPx, int tallPx, object title) =>
            $"<rect class=\"{kind}\" x=\"{X(fromS):0.0}\" y=\"{topPx}\" width=\"{Math.Max(2, X(toS) - X(fromS)):0.0}\" height=\"{tallPx}\"><title>{WebUtility.HtmlEncode($"{title}")}</title></rect>";
        var axis = Enumerable
            .Range(0, hours + 1)
            .Where(hour => hour % (1 + (hours / 13)) == 0)
            .Select(hour =>
                $"<line x1=\"{X(hour * 3600):0.0}\" x2=\"{X(hour * 3600):0.0}\" y1=\"14\" y2=\"{heightPx}\"/><text x=\"{X(hour * 3600) - 8:0.0}\" y=\"10\">{hour} h</text>"
            );
        var rows = flight
            .Terminals.Select((terminal, row) => (Terminal: terminal, TopPx: (row + 1) * RowPx))
            .Select(each =>
                string.Concat([
                    $"<text x=\"0\" y=\"{each.TopPx + 14}\">{each.Terminal.Id}</text>",
                    .. flight
                        .Faults.Where(fault => fault.Afflicts(each.Terminal.Id, fault.Outage.StartS))
                        .Select(fault =>
                            Bar("fault", fault.Outage.StartS, fault.Outage.EndS, each.TopPx - 2, RowPx - 2, fault)
                        ),
                    .. each.Terminal.Records.Select(record =>
                        Bar("planned", record.DataStartS, record.EndS, each.TopPx, 10, record.Timed.Link)
                    ),
                    .. each.Terminal.FlownSpans.Select(span =>
                        Bar("flown", span.FromS, span.ToS, each.TopPx + 10, 10, $"with {span.Partner}")
                    ),
                    .. repairs
                        .Where(repair => repair.Node == each.Terminal.Id.Node)
                        .Select(repair => Bar("repair", repair.PlanS, repair.PlanS, each.TopPx - 3, RowPx, "repair")),
                ])
            );
        return $"<svg width=\"{LabelPx + WidthPx + 20}\" height=\"{heightPx}\" role=\"img\" aria-label=\"Planned and flown links\">\n{string.Join('\n', axis.Concat(rows))}\n</svg>";
    }
}
