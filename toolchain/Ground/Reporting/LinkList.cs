using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A schedule's links as a table, for the times that a chart is too coarse to show.</summary>
internal static class LinkList
{
    // More would make the page slow to open.
    private const int MaxRows = 1000;

    private const int MaxUnfoldedRows = 30;

    public static string Of(PlanTrials plan, Schedule schedule)
    {
        var links = schedule.Links;
        string open = links.Count <= MaxUnfoldedRows ? " open" : "";
        string which = links.Count > MaxRows ? $": the first {MaxRows:N0}. <code>--to csv</code> gives all" : "";
        string unit = plan.Plan.Epoch is null ? "s" : "UTC";
        string[] headings = ["From", "To", $"Start ({unit})", $"End ({unit})", "Data (s)", "Mbit/s"];
        return $"""
            <details{open}><summary>The links{which}</summary><div class="scroll"><table>
            <thead><tr>{Each(headings, heading => $"<th>{heading}</th>")}</tr></thead><tbody>
            {Each(links.Take(MaxRows), Row)}</tbody></table></div></details>
            """;

        string Row(TimedLink timed)
        {
            var (tx, rx, startS, endS) = timed.Link;
            string[] cells =
            [
                NameOf(tx),
                NameOf(rx),
                TimeOf(startS),
                TimeOf(endS),
                $"{timed.EffectiveS:0}",
                $"{timed.RateMbps:0.###}",
            ];
            return $"<tr>{Each(cells, cell => $"<td>{Escape(cell)}</td>")}</tr>\n";
        }

        string NameOf(TerminalId terminal)
        {
            bool hasSeveral = schedule.Index.FindNode(terminal.Node)!.Terminals > 1;
            return hasSeveral ? $"{plan.NameOf(terminal.Node)}/{terminal.Index}" : plan.NameOf(terminal.Node);
        }

        string TimeOf(int seconds) => plan.Plan.Epoch?.PlusSeconds(seconds).ToString() ?? $"{seconds}";
    }
}
