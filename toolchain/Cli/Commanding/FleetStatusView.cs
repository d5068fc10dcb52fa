using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ground.Networks;

namespace Fsw.Cli.Commanding;

/// <summary>fsw status --fleet.</summary>
internal sealed class FleetStatusView(Fleet fleet, NodeNames names, bool asJson)
{
    /// <summary>Gives the exit code: 1 if a node has not answered.</summary>
    public int PrintOnce()
    {
        FleetNotes.WarnOfWait(fleet.Nodes);
        using var session = new FleetSession(fleet.Nodes);
        var views = session.CallRoll();
        Print(views, lead: "");
        return views.Any(view => view.IsStale) ? 1 : 0;
    }

    /// <summary>On a terminal it redraws the screen, with the latest events. Elsewhere it prints each once.</summary>
    public void Watch()
    {
        bool redraws = !asJson && !Console.IsOutputRedirected;
        var eventOutput = asJson ? Console.Error : Console.Out;
        using var watcher = FleetWatcher.StartForStatus(fleet, StatusCommand.WatchPeriodS);
        long lastShown = 0;
        while (true)
        {
            Thread.Sleep(TimeSpan.FromSeconds(StatusCommand.WatchPeriodS));
            var snapshot = watcher.Snapshot();
            Print(snapshot.Nodes, redraws ? StatusCommand.ClearScreen : "");
            FleetEvent[] shown = redraws
                ? [.. snapshot.Events.TakeLast(StatusCommand.MaxRedrawnEvents)]
                : [.. snapshot.Events.Where(raised => raised.Number > lastShown)];
            foreach (var raised in shown)
            {
                eventOutput.WriteLine(
                    $"{fleet.NodeOf(raised.Node)}: {EventLine.Of(raised.Time, raised.Message, names)}"
                );
                lastShown = Math.Max(lastShown, raised.Number);
            }
        }
    }

    private void Print(IReadOnlyList<NodeView> views, string lead)
    {
        if (asJson)
            JsonOutput.PrintLine(json => FleetDisplay.WriteJson(json, views, names));
        else
            Console.Write(lead + FleetDisplay.Text(views, names));
    }
}
