using System.Text;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Schedules;

/// <summary>A schedule as a table, with a row for each link. A name or a date that is not known is empty.</summary>
public static class ScheduleCsv
{
    private const string Header =
        "tx,tx_name,tx_terminal,rx,rx_name,rx_terminal,start_utc,end_utc,start_s,end_s,data_start_s,rate_mbps";

    public static string Of(Schedule schedule, NodeNames names)
    {
        var legend = new PlanLegend(names, schedule.Plan.Epoch);
        var text = new StringBuilder(Header).Append('\n');
        foreach (var timed in schedule.Links)
            text.Append(Row(timed, legend)).Append('\n');
        return text.ToString();
    }

    private static string Row(TimedLink timed, PlanLegend legend)
    {
        var (tx, rx, startS, endS) = timed.Link;
        string ends = $"{Cells(tx, legend.Names)},{Cells(rx, legend.Names)}";
        string dates = $"{legend.DateOf(startS)},{legend.DateOf(endS)}";
        return $"{ends},{dates},{startS},{endS},{timed.DataStartS:0.###},{timed.RateMbps}";
    }

    private static string Cells(TerminalId terminal, NodeNames names) =>
        $"{terminal.Node},{CsvCell.Text(names.NameOf(terminal.Node) ?? "")},{terminal.Index}";
}
