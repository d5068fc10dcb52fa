using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Constellations;

/// <summary>A flight's events about repairs, each with its time and the node that raised it.</summary>
internal static class RepairLog
{
    /// <summary>Has a flight add them to a list from now on.</summary>
    public static void Record(Flight flight, List<(double PlanS, long Node, Message Event)> log) =>
        flight.EventRaised = (node, raised) =>
        {
            if (RepairMessages.IsRepairEvent(raised.Type))
                log.Add((flight.PlanS, node.Node, raised));
        };

    public static IEnumerable<(double PlanS, long Node, Message Event)> Proposals(
        IEnumerable<(double PlanS, long Node, Message Event)> log
    ) => log.Where(entry => entry.Event.Type == RepairMessages.RepairProposed);

    public static IEnumerable<(double PlanS, long Node, Message Event)> FirstHand(
        IEnumerable<(double PlanS, long Node, Message Event)> log
    ) => log.Where(entry => FlightReport.IsOwnNews(entry.Node, entry.Event));
}
