using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Demo;

/// <summary>The demo's last part: cloud covers a relay's first downlink, and real daemons agree on another.</summary>
public static class RepairDemo
{
    /// <summary>Says whether the relay went on to fly more downlink time than its plan had left.</summary>
    public static bool Fly(Programs programs, string folder, ulong seed, TextWriter output)
    {
        var schedule = PackedFile.Solve(new Scenario(new() { Sources = 4, DurationS = 5 * 3600 }).Inputs().Build());
        var nodes = schedule.Plan.Nodes;
        long relay = nodes.First(node => node.Role == NodeRole.Relay).Id;
        var downlinks = schedule
            .Links.Where(timed => timed.Link.Tx.Node == relay)
            .OrderBy(timed => timed.Link.StartS)
            .ToArray();
        var lost = downlinks[0].Link;
        output.WriteLine(
            $"\nNow a fault, in a smaller plan with a real daemon for each of its {nodes.Count} nodes. Cloud hides {lost}.\n"
        );
        using var fleet = new ProcessFleet(programs, folder);
        fleet.Launch(
            schedule,
            nodes,
            schedule.Plan.Epoch!.Value.PlusSeconds(-ConstellationFlight.LeadS),
            [new(FaultKind.Cloud, new(lost.Rx.Node, null, lost.StartS, lost.EndS))],
            seed
        );
        while (fleet.Flight.PlanS < schedule.Plan.HorizonS)
            fleet.Step();

        foreach (
            var (planS, node, raised) in fleet.RepairEvents.Where(each => FlightReport.IsOwnNews(each.Node, each.Event))
        )
        {
            output.WriteLine($"{PlanClock.Clock(planS)}  {node}: {raised}");
        }

        double leftS = downlinks[1..].Sum(timed => timed.EffectiveS);
        double flownS = fleet
            .Flight.Terminals.Where(terminal => terminal.Id.Node == relay)
            .SelectMany(terminal => terminal.FlownSpans)
            .Where(span => schedule.Index.FindNode(span.Partner)!.Role == NodeRole.Ground)
            .Sum(span => span.ToS - span.FromS);
        bool isRepaired = flownS > leftS + 60;
        output.WriteLine(
            $"\nThe cloud left the plan {leftS:0} s of downlink, and {flownS:0} s were flown. It was {(isRepaired ? "repaired" : "NOT REPAIRED")}."
        );
        return isRepaired;
    }
}
