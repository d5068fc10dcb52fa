using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal static class StatusCommand
{
    private const int ShownEvents = 10;
    private const string ClearScreen = "\e[H\e[2J";

    public static Command Create()
    {
        var link = new LinkOptions();
        var asJson = new Option<bool>("--json") { Description = "Print JSON, one line for each report" };
        var watch = new Option<bool>("--watch")
        {
            Description = "Ask again every second, and show events, until interrupted",
        };
        return CommandLine
            .Command(
                "status",
                "Show a daemon's plan, terminals and contact table.",
                "fsw status --to 127.0.0.1:10025 --key relay.key --watch",
                [.. link.All, asJson, watch]
            )
            .Doing(given => link.Talk(given, station =>
                {
                    bool redraws = given.GetValue(watch) && !given.GetValue(asJson) && !Console.IsOutputRedirected;
                    List<string> events = [];
                    if (given.GetValue(watch))
                    {
                        station.EventReceived = (time, raised) =>
                            events.Add(LinkOptions.EventLine(time, raised) + "\n");
                    }

                    do
                    {
                        var reports = station.Run(Commands.ReportStatus.With(1, 0));
                        Console.Write(
                            (redraws ? ClearScreen : "")
                                + (given.GetValue(asJson) ? StatusDisplay.Json(reports) : StatusDisplay.Text(reports))
                        );
                        if (redraws)
                            events.RemoveRange(0, Math.Max(0, events.Count - ShownEvents));
                        (given.GetValue(asJson) ? Console.Error : Console.Out).Write(string.Concat(events));
                        if (!redraws)
                            events.Clear();
                        if (given.GetValue(watch))
                            station.Watch(1);
                    } while (given.GetValue(watch));
                }));
    }
}
