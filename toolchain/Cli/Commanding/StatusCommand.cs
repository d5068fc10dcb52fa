using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.Ground.Networks;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class StatusCommand
{
    public const int MaxRedrawnEvents = 10;
    public const double WatchPeriodS = 1;
    public const string ClearScreen = "\e[H\e[2J";

    private readonly LinkOptions _link = new();
    private readonly NamesOption _names = new();
    private readonly Option<bool> _asJson = new("--json") { Description = "Print JSON, one line for each report" };
    private readonly Option<bool> _watch = new("--watch")
    {
        Description = "Ask again every second, and show events, until interrupted",
    };

    public static Command Create()
    {
        var status = new StatusCommand();
        var command = CommandLine.Command(
            "status",
            "Show a daemon's plan, terminals and contact table, or a fleet in one table.",
            "fsw status --to 127.0.0.1:10025 --key relay.key --watch",
            [.. status._link.All, status._names.Option, status._asJson, status._watch]
        );
        return command.Doing(status.Run);
    }

    private static string FetchStatus(GroundStation station, bool asJson, NodeNames names)
    {
        var reports = station.Status();
        return asJson ? StatusDisplay.Json(reports, names) : StatusDisplay.Text(reports, names);
    }

    private static void PrintOnce(GroundStation station, bool asJson, NodeNames names)
    {
        string status = FetchStatus(station, asJson, names);
        Console.Write(status);
    }

    /// <summary>On a terminal it redraws the screen, with the latest events. Elsewhere it prints each once.</summary>
    private static void Watch(GroundStation station, bool asJson, NodeNames names)
    {
        bool redraws = !asJson && !Console.IsOutputRedirected;
        var eventOutput = asJson ? Console.Error : Console.Out;
        List<string> events = [];
        station.EventReceived = (time, raised) => events.Add(EventLine.Of(time, raised, names) + "\n");
        while (true)
        {
            string status = FetchStatus(station, asJson, names);
            Console.Write(redraws ? ClearScreen + status : status);
            if (redraws && events.Count > MaxRedrawnEvents)
                events.RemoveRange(0, events.Count - MaxRedrawnEvents);
            eventOutput.Write(string.Concat(events));
            if (!redraws)
                events.Clear();
            station.Watch(WatchPeriodS);
        }
    }

    private int Run(ParseResult given)
    {
        var names = _link.Names(given, _names);
        bool asJson = given.GetValue(_asJson);
        if (_link.Fleet(given) is { } fleet && _link.Chosen(given, fleet) is { Length: not 1 } chosen)
        {
            var view = new FleetStatusView(chosen.Length > 0 ? fleet with { Nodes = chosen } : fleet, names, asJson);
            if (given.GetValue(_watch))
                view.Watch();
            return view.PrintOnce();
        }

        if (given.GetValue(_watch))
            _link.WithStation(given, station => Watch(station, asJson, names));
        else
            _link.WithStation(given, station => PrintOnce(station, asJson, names));
        return 0;
    }
}
