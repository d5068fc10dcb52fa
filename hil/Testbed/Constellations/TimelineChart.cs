using System.Net;
using Fsw.Ground.Networks;
using Fsw.Testbed.Flights;

namespace Fsw.Testbed.Constellations;

/// <summary>A flight's chart, with time across it and a row for each terminal.</summary>
/// <param name="proposalsS">By node, the times at which it proposed a repair.</param>
internal sealed class TimelineChart(Flight flight, ILookup<long, double> proposalsS, NodeNames names)
{
    private const int LabelWidthPx = 110;
    private const int PlotWidthPx = 1100;
    private const int RightMarginPx = 20;

    // The hours are marked in a row of their own, above the terminals'.
    private const int MaxHourMarks = 13;
    private const int HourLabelLeftPx = 8;
    private const int HourLabelBaselinePx = 10;
    private const int HourLineTopPx = 14;

    private const int RowPx = 26;
    private const int RowLabelBaselinePx = 14;
    private const int LinkBarPx = 10;
    private const int MinBarWidthPx = 2;

    // How far these stand out above a row's links.
    private const int FaultRisePx = 2;
    private const int RepairRisePx = 3;

    private int HeightPx => (flight.Terminals.Count + 1) * RowPx;

    public string Svg()
    {
        var rows = flight.Terminals.Select((terminal, row) => Row(terminal, topPx: (row + 1) * RowPx));
        string content = string.Join('\n', HourMarks().Concat(rows));
        string size = $"width=\"{LabelWidthPx + PlotWidthPx + RightMarginPx}\" height=\"{HeightPx}\"";
        return $"<svg {size} role=\"img\" aria-label=\"Planned and flown links\">\n{content}\n</svg>";
    }

    private IEnumerable<string> HourMarks()
    {
        int hours = (int)(flight.PlanS / Units.SecondsPerHour);
        int hoursPerMark = 1 + (hours / MaxHourMarks);
        for (int hour = 0; hour <= hours; hour += hoursPerMark)
        {
            double x = X(hour * Units.SecondsPerHour);
            string line = $"<line x1=\"{x:0.0}\" x2=\"{x:0.0}\" y1=\"{HourLineTopPx}\" y2=\"{HeightPx}\"/>";
            string label = $"<text x=\"{x - HourLabelLeftPx:0.0}\" y=\"{HourLabelBaselinePx}\">{hour} h</text>";
            yield return line + label;
        }
    }

    // Later shapes are drawn over earlier ones.
    private string Row(SimulatedTerminal terminal, int topPx)
    {
        string label = WebUtility.HtmlEncode($"{names.NameOrNumber(terminal.Id.Node)}/{terminal.Id.Index}");
        List<string> shapes = [$"<text x=\"0\" y=\"{topPx + RowLabelBaselinePx}\">{label}</text>"];
        foreach (var fault in flight.Faults)
        {
            var (_, _, startS, endS) = fault.Outage;
            if (fault.Afflicts(terminal.Id, startS))
                shapes.Add(Bar("fault", startS, endS, topPx - FaultRisePx, RowPx - FaultRisePx, $"{fault}"));
        }

        foreach (var (startS, endS) in flight.Weather?.CloudsAt(terminal.Id.Node) ?? [])
            shapes.Add(Bar("cloud", startS, endS, topPx - FaultRisePx, RowPx - FaultRisePx, "cloud"));
        foreach (var record in terminal.Records)
            shapes.Add(Bar("planned", record.DataStartS, record.EndS, topPx, LinkBarPx, $"{record.Timed.Link}"));
        foreach (var (partner, fromS, toS) in terminal.FlownSpans)
            shapes.Add(Bar("flown", fromS, toS, topPx + LinkBarPx, LinkBarPx, $"with {partner}"));
        foreach (double proposedS in proposalsS[terminal.Id.Node])
            shapes.Add(Bar("repair", proposedS, proposedS, topPx - RepairRisePx, RowPx, "repair"));
        return string.Concat(shapes);
    }

    private string Bar(string kind, double fromS, double toS, int topPx, int heightPx, string title)
    {
        double widthPx = Math.Max(MinBarWidthPx, X(toS) - X(fromS));
        string place = $"x=\"{X(fromS):0.0}\" y=\"{topPx}\" width=\"{widthPx:0.0}\" height=\"{heightPx}\"";
        return $"<rect class=\"{kind}\" {place}><title>{WebUtility.HtmlEncode(title)}</title></rect>";
    }

    private double X(double planS) => LabelWidthPx + (PlotWidthPx * Math.Clamp(planS / flight.PlanS, 0, 1));
}
